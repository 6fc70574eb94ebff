# The French of the labels of the fund's accounts, by their English.
Premiums of savings: Primes d'épargne
Premiums of covers: Primes de prévoyance
Death benefits of savings: Décès de l'épargne
Surrenders, net of penalties: Rachats, nets de pénalités
Surrenders and transfers of covers and deferred annuities: Rachats et transferts de prévoyance et de rentes différées
Paid at once to those who leave in a mass lapse: Versé aussitôt lors d'un rachat massif
Expenses: Frais
Commissions: Commissions
Investment expenses: Frais de placement
Annuities counted at the start of the year: Arrérages comptés en début d'année
Annuities counted at the year end: Arrérages comptés en fin d'année
Death capital of covers and annuities: Capitaux décès de la prévoyance et des rentes
Savings and capital paid at their term: Épargne et capitaux versés au terme
Social levies withheld from savings: Prélèvements sociaux retenus sur l'épargne
'Paid to policyholders at the end: savings, later benefits, PPE and gains': 'Versé aux assurés en fin de projection : épargne, prestations ultérieures, PPE et plus-values'
Corporate tax: Impôt sur les sociétés
Tax on the reserves that later benefits do not need, at the end: Impôt sur l'excédent des provisions sur les prestations ultérieures, en fin de projection
The part of the shareholders' flow that their own funds earn: Part du flux des actionnaires que rapportent leurs fonds propres
The part of the tax that falls on the income of the own funds: Part de l'impôt qui porte sur les produits des fonds propres
Premiums paid into units: Primes versées en unités de compte
Units paid on death: Unités de compte versées au décès
Units surrendered: Unités de compte rachetées
Units surrendered at once in a mass lapse: Unités de compte rachetées lors d'un rachat massif
Units paid at their term: Unités de compte versées au terme
Units paid at the horizon: Unités de compte versées à l'horizon
Cost of death floors: Coût des planchers en cas de décès
Cost of maturity floors: Coût des planchers au terme
Expenses of unit-linked contracts: Frais des contrats en unités de compte
Commissions on unit-linked contracts: Commissions des contrats en unités de compte
Charges kept by the managers of the units: Frais conservés par les gérants des supports
Fees and rebates on units: Frais de gestion et rétrocessions sur unités de compte
Loadings on the premiums paid into units: Chargements sur les primes en unités de compte
Return on units and their premiums, less interest on costs advanced: Rendement des unités de compte et de leurs primes, net des intérêts sur les frais avancés
Result on unit-linked contracts: Résultat des contrats en unités de compte
'From reinsurers at the start of the year: benefits less premiums': 'Reçu des réassureurs en début d''année : prestations moins primes'
'From reinsurers at mid-year: benefits and commissions, less premiums': 'Reçu des réassureurs en milieu d''année : prestations et commissions, moins primes'
'From reinsurers at the year end: benefits, and the deposit''s account': 'Reçu des réassureurs en fin d''année : prestations, et compte du dépôt'
'From reinsurers of units: floors and commissions, less fees': 'Reçu des réassureurs des unités de compte : planchers et commissions, moins frais de gestion'
From reinsurers at the horizon, less the deposit: Reçu des réassureurs à l'horizon, net du dépôt
Of those, the commissions on euro policies: Dont commissions sur les contrats en euros
Ceded benefits less premiums that are charged to the deposit: Prestations moins primes cédées, imputées sur le dépôt
Paid to reinsurers on their deposit: Intérêts versés aux réassureurs sur leur dépôt
The reinsurers' share of the mortality result: Part des réassureurs dans le résultat de mortalité
Result of all the treaties: Solde de tous les traités
Coupons, amortisation, dividends, rents and interest, with all of derivatives: Coupons, surcotes et décotes, dividendes, loyers et intérêts, dérivés compris
Of that, received on derivatives: Dont reçu sur les dérivés
Realised gains that the capitalisation reserve does not take: Plus-values réalisées hors réserve de capitalisation
Of those, the gains realised to serve the target rate: Dont plus-values réalisées pour servir le taux cible
Theoretical tax taken from the capitalisation reserve: Impôt théorique prélevé sur la réserve de capitalisation
Fees on reserves: Frais de gestion sur encours
Loadings on premiums and conversions, and surrender penalties: Chargements sur primes et conversions, et pénalités de rachat
Gain on mortality and lapses against the reserves, less death riders: Gain de mortalité et de rachats sur les provisions, net des garanties décès complémentaires
Put into the PDD: Dotation à la PDD
Put into the PRE: Dotation à la PRE
Interest and profit sharing credited, net of fees: Intérêts et participation crédités, nets de frais
Taken from the PPE: Reprise de PPE
Of that, paid in cash for want of an account to credit: Dont versé en espèces, faute de contrat à créditer
Put into the PPE: Dotation à la PPE
Margin given up to serve the target rate: Marge abandonnée pour servir le taux cible
Result before tax: Résultat avant impôt
Assets sold because cash fell short: Actifs vendus faute de trésorerie
Book yield, before gains realised for the target rate: Rendement comptable, avant plus-values réalisées pour le taux cible
Target rate, 0 without one: Taux cible, 0 s'il n'y en a pas
Mean rate served on savings, 0 when none are left: Taux servi moyen sur l'épargne, 0 s'il n'en reste pas
Mean lapse rate on savings, 0 when none are left: Taux de rachat moyen de l'épargne, 0 s'il n'en reste pas
Reserve of savings: Provision mathématique de l'épargne
Reserve of annuities and covers: Provision mathématique des rentes et de la prévoyance
Units held for unit-linked contracts: Placements en représentation des unités de compte
Reinsurers' share of the euro reserves and of the PPE: Part des réassureurs dans les provisions en euros et la PPE
Deposit owed to reinsurers of euro policies: Dépôt dû aux réassureurs des contrats en euros
Write-downs for lasting losses (PDD), already taken off the book assets: Provision pour dépréciation durable (PDD), déjà déduite de l'actif comptable
Reserve for unrealised losses (PRE): Provision pour risque d'exigibilité (PRE)
Debit balance of the legal profit-sharing account: Solde débiteur du compte de participation aux résultats
Capitalisation reserve: Réserve de capitalisation
Book equity: Capitaux propres
Bonds at market value: Obligations en valeur de marché
Equities at market value: Actions en valeur de marché
Property at market value: Immobilier en valeur de marché
Investment funds at market value: Fonds d'investissement en valeur de marché
Derivatives, at the value that the valuation date expects of them: Dérivés, à leur valeur attendue à la date d'évaluation
Assets of the euro fund at book value: Actif du fonds en euros, en valeur comptable
Deflated surprise on bonds and cash: Surprise déflatée sur les obligations et la trésorerie
Deflated surprise on equities: Surprise déflatée sur les actions
Deflated surprise on property: Surprise déflatée sur l'immobilier
Deflated surprise on units: Surprise déflatée sur les unités de compte
Deflated surprise on derivatives: Surprise déflatée sur les dérivés
Balance of the legal profit-sharing account, 0 without the legal minimum: Solde du compte de participation légal, nul sans le minimum légal
Mean of the first paths: Moyenne des premières trajectoires
Lower end of its 95% bootstrap interval: Borne basse de son intervalle bootstrap à 95 %
Upper end of its 95% bootstrap interval: Borne haute de son intervalle bootstrap à 95 %
