# The French of this study's report, by its English.
Balance sheet: Bilan
At market value: En valeur de marché
Assets: Actif
Liabilities: Passif
Equities: Actions
Property: Immobilier
Investment funds: Fonds d'investissement
Derivatives: Dérivés
Cash: Trésorerie
Units: Unités de compte
Debt: Dettes
Excess of assets: Excédent d'actif
From assets to own funds: De l'actif aux fonds propres
From assets to the shareholders' value: De l'actif à la valeur pour les actionnaires
Debt, dividends and limits: Dettes, dividendes et plafonds
Sampling noise: Bruit d'échantillonnage
Capital requirement: Exigence de capital
From the modules to the SCR: Des modules au SCR
Modules are gross of profit sharing.: Les modules sont bruts de participation aux bénéfices.
Market risk, net of profit sharing: Risque de marché, net de participation aux bénéfices
Life risk, net of profit sharing: Risque vie, net de participation aux bénéfices
Diversification: Diversification
Operational: Opérationnel
Absorbed by profit sharing: Absorption par la participation aux bénéfices
Absorbed by deferred tax: Absorption par les impôts différés
Projection: Projection
Expected cash flows by year: Flux attendus par année
"Outflows are positive. Not shown: {amount} ({unit}) paid at the horizon.": "Les sorties sont positives. Hors graphique : {amount} ({unit}) versés en fin de projection."
Rate served on savings: Taux servi sur l'épargne
Median target rate: Taux cible médian
Lapse rate: Taux de rachat
Profit-sharing reserve (PPE): Provision pour participation aux excédents (PPE)
French result before tax: Résultat social avant impôt
Quality of the simulation: Qualité de la simulation
Convergence of the best estimate: Convergence de la meilleure estimation
Convergence of the PVFP: Convergence de la PVFP
Convergence of the cost of required capital: Convergence du coût du capital requis
Cash flows: Flux
French accounts: Comptes sociaux
French accounts, mean: Comptes sociaux, moyenne
Central path: Trajectoire centrale
Breakdown: Ventilation
column: colonne
Curve: Courbe
Maturity: Maturité
Zero rate: Taux zéro-coupon
"Balance sheet: investments and cash, at book value": "Bilan : placements et trésorerie, en valeur comptable"
"Balance sheet: units, at market value": "Bilan : unités de compte, en valeur de marché"
"Balance sheet: total assets": "Bilan : total de l'actif"
"Balance sheet: equity, after the year's dividend": "Bilan : capitaux propres, après dividende"
"Balance sheet: capitalisation reserve": "Bilan : réserve de capitalisation"
"Balance sheet: euro reserves": "Bilan : provisions mathématiques en euros"
"Balance sheet: unit-linked reserves": "Bilan : provisions en unités de compte"
"Balance sheet: profit-sharing reserve": "Bilan : provision pour participation aux excédents"
"Balance sheet: reserve for unrealised losses": "Bilan : provision pour risque d'exigibilité"
"Balance sheet: total liabilities and equity": "Bilan : total du passif"
"Income statement: premiums": "Résultat : primes"
"Income statement: investment income and realised gains, net of expenses and write-downs": "Résultat : produits financiers et plus-values réalisées, nets de frais et de dépréciations"
"Income statement: theoretical tax taken from the capitalisation reserve": "Résultat : impôt théorique prélevé sur la réserve de capitalisation"
"Income statement: investment income and realised gains, net of expenses": "Résultat : produits financiers et plus-values réalisées, nets de frais" # in runs of the first release
"Income statement: return on units, net of charges and financing": "Résultat : ajustement des unités de compte"
"Income statement: benefits and social levies": "Résultat : prestations et prélèvements sociaux"
"Income statement: change in euro and unit-linked reserves": "Résultat : variation des provisions"
"Income statement: change in the PPE": "Résultat : variation de la PPE"
"Income statement: change in the PRE": "Résultat : variation de la PRE"
"Income statement: expenses and commissions": "Résultat : frais et commissions"
"Income statement: result before tax": "Résultat : résultat avant impôt"
"Income statement: tax": "Résultat : impôt"
"Income statement: net result": "Résultat : résultat net"
CSM: CSM
TVOG: TVOG
Risk adjustment: Ajustement pour risque
Run-off of the margins: Écoulement des marges
Result before tax, on the central path: Résultat avant impôt, sur la trajectoire centrale
Result before tax after the shock: Résultat avant impôt après le choc
French GAAP: Normes françaises
TVOG to the CSM: TVOG en CSM
TVOG to the result: TVOG en résultat
TVOG to OCI: TVOG en OCI
IFRS accounts: Comptes IFRS
IFRS groups: Groupes IFRS
TVOG in closed form: TVOG en formule fermée
CSM since the last closing: CSM depuis la dernière clôture
Treatments of the TVOG: Traitements de la TVOG
Own life charge at the valuation date: Charge de souscription vie propre, à la date d'évaluation
Measure of the coverage units: Mesure des unités de couverture
"Balance sheet: investments, cash and units, at fair value": "Bilan : placements, trésorerie et unités de compte, en juste valeur"
"Balance sheet: best estimate, without its TVOG": "Bilan : meilleure estimation, hors TVOG"
"Balance sheet: time value of options and guarantees": "Bilan : valeur temps des options et garanties"
"Balance sheet: risk adjustment": "Bilan : ajustement pour risque"
"Balance sheet: contractual service margin": "Bilan : marge sur services contractuels"
"Balance sheet: debt and other liabilities": "Bilan : dettes et autres passifs"
"Balance sheet: capital and retained earnings": "Bilan : capital et réserves"
"Balance sheet: accumulated other comprehensive income": "Bilan : cumul des autres éléments du résultat global"
"Income statement: insurance revenue": "Résultat : produits des activités d'assurance"
"Income statement: insurance service expense": "Résultat : charges afférentes aux activités d'assurance"
"Income statement: insurance service result": "Résultat : résultat des activités d'assurance"
"Income statement: investment result": "Résultat : produits des placements"
"Income statement: insurance finance expense": "Résultat : charges financières d'assurance"
"Income statement: net finance result": "Résultat : résultat financier net"
"Income statement: current tax": "Résultat : impôt exigible"
"Comprehensive income: from the assets": "Résultat global : au titre de l'actif"
"Comprehensive income: from the liabilities": "Résultat global : au titre du passif"
"Comprehensive income: total": "Résultat global : total"
Paid to shareholders, or by them when negative: Versé aux actionnaires, ou par eux si négatif
Assets against liabilities: Adossement actif-passif
Flows of the opening assets and of the liabilities: Flux de l'actif initial et du passif
Gap: Impasse
Cash, bonds and derivatives held directly, with no sale and no reinvestment.: Trésorerie, obligations et dérivés détenus en direct, sans vente ni réinvestissement.
Durations, in years: Sensibilités, en années
Own funds: Fonds propres
Reinsurance: Réassurance
Ring-fencing: Fonds cantonnés
From statutory to eligible own funds: Des capitaux propres sociaux aux fonds propres éligibles
As filed: Tel que déclaré
Without surplus funds: Hors fonds excédentaires
Without the transitional: Hors mesure transitoire
Without the VA or the transitional: Hors VA et mesure transitoire
Without the VA: Hors VA
"Balance sheet: reinsurers' share of the euro provisions": "Bilan : part des réassureurs dans les provisions en euros"
"Balance sheet: reinsurers' deposit on euro provisions": "Bilan : dépôts des réassureurs sur les provisions en euros"
"Income statement: result of reinsurance": "Compte de résultat : solde de réassurance"
"Balance sheet: of those assets, the reinsurance held less its deposits": "Bilan : dont réassurance détenue, nette des dépôts"
"Income statement: result of the reinsurance held": "Compte de résultat : résultat de la réassurance détenue"
product: produit
