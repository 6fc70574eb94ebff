# The French of this study's report, by its English.
Quote for a group retirement plan: Tarification d'un contrat de retraite collective
accept: accepter
refer: soumettre au comité
decline: refuser
From income and charges to the NBV: Des produits et charges à la NBV
Net result by year: Résultat net par année
Net result, cumulated: Résultat net cumulé
Margin over the paths: Marge selon les trajectoires
Central: Central
Real world: Monde réel
Risk neutral: Risque neutre
real world: monde réel
risk neutral: risque neutre
Levers: Leviers
"Points of margin: {basis}": "Points de marge : {basis}"
by: de
Offers: Offres
Tariffs and their margins: Les tarifs et leurs marges
(as quoted): (tarif coté)
offer: offre
premium loading: chargement sur cotisations
annuity loading: chargement sur rentes
asset fee: chargement sur encours
distribution: taux de distribution
Accounts: Comptes
Members: Affiliés
Loading on premiums: Chargement sur primes
Loading on annuities: Chargement sur arrérages
Fee on euro savings: Chargement sur l'épargne en euros
Fee on units: Chargement sur les unités de compte
Fee on annuity reserves: Chargement sur les provisions de rentes
Annuitants' mortality, against the tariff: Mortalité des rentiers, par rapport au tarif
Premiums of riders: Primes des garanties annexes
Claims of riders: Sinistres des garanties annexes
Return that is not distributed: Rendement non distribué
Paid to meet the guaranteed rates: Versé pour servir les taux garantis
Rebate on units: Rétrocessions sur unités de compte
Commissions on premiums: Commissions sur primes
Commissions on reserves: Commissions sur encours
Acquisition cost: Coût d'acquisition
Administration: Frais d'administration
Levy on premiums: Taxe sur les primes
Cost of the table guarantee: Coût de la garantie de table
Result ceded: Résultat cédé
Return on the capital held: Rendement du capital immobilisé
Return that shareholders ask of the capital: Rendement du capital exigé par les actionnaires
Premiums: Primes
Benefits: Prestations
Opening reserves: Provisions d'ouverture
Closing reserves: Provisions de clôture
Technical interest: Intérêts techniques
Profit sharing credited, before fees, and the change in the value of units: Participation créditée, avant chargements, et ajustement des unités de compte
1. Technical margin before expenses: 1. Marge technique avant frais
Expenses and commissions, less the rebate: Frais et commissions, nets des rétrocessions
2. Technical margin after expenses and commissions: 2. Marge technique après frais et commissions
Investment income: Produits financiers
3. Financial margin: 3. Marge financière
4. Gross result: 4. Résultat brut
5. Reinsurance result: 5. Solde de réassurance
6. Operating result: 6. Résultat d'exploitation
7. Net result: 7. Résultat net
Result after tax and the charge for capital: Résultat après impôt et coût du capital
Its present value: Sa valeur actuelle
Euro savings invested over the year: Épargne en euros investie sur l'année
Units held over the year: Unités de compte détenues sur l'année
Annuity reserves invested over the year: Provisions de rentes investies sur l'année
Contracts in force: Contrats en vigueur
Discount factor of the year's start: Facteur d'actualisation du début d'année
Solvency I margin: Marge de solvabilité I
Solvency II capital held: Capital Solvabilité II immobilisé
Lever: Levier
What the lever changes: Ce que change le levier
Basis: Base
