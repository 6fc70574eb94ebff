# The French of the reports, by their English. The names of figures are in figures/.

# The page and the workbook
EUR million: M€
EUR thousand: k€
EUR: €
"No control failed. Passed: {count}.": "Aucun contrôle en échec. Réussis : {count}."
"Not run: {count}.": "Non exécutés : {count}."
"Do not rely on these figures. Controls failed: {names}.": "Ne pas se fier à ces chiffres. Contrôles en échec : {names}."
A control failed. Do not rely on these figures.: Un contrôle a échoué. Ne pas se fier à ces chiffres.
± is one standard error from sampling the scenarios. It says nothing of the error in the model or its assumptions.: ± désigne une erreur type due au tirage des scénarios. Elle ne dit rien de l'erreur de modèle ou d'hypothèses.
Run started on {day} at {time} UTC, with canton-alm {release} (code {code}) and the seed {seed}.: Calcul lancé le {day} à {time} UTC, avec canton-alm {release} (code {code}) et la graine {seed}.
The workbook has {count} more rows.: Le classeur compte {count} lignes de plus.
This sheet is cut short. The run's folder has the whole table.: Cette feuille est tronquée. Le dossier du calcul contient la table entière.
Warnings: Avertissements
Warning: Avertissement
Controls: Contrôles
Control: Contrôle
State: État
Detail: Détail
passed: réussi
FAILED: ÉCHEC
not run: non exécuté
All figures: Tous les chiffres
Figures: Chiffres
Amounts in euros: Montants en euros
Value: Valeur
Name: Nom
Key: Clé
Standard error: Erreur type
standard error: erreur type
difference: écart
standard error of the difference: erreur type de l'écart
Assumptions: Hypothèses
Inputs: Données
File: Fichier
File or package: Fichier ou paquet
SHA-256 or version: SHA-256 ou version
Under the rules of 2027: Sous les règles de 2027
Change in 2027: Variation en 2027
Opening: Ouverture
Closing: Clôture
Year: Année
Year {year}: Année {year}
year: année
Total: Total
axis cut: axe tronqué
Share of the paths: Part des trajectoires
Paths: Trajectoires
Median: Médiane
5% to 95%: 5 % à 95 %
25% to 75%: 25 % à 75 %
95% interval: Intervalle à 95 %
Mean so far: Moyenne courante
Limits: Limites

# Controls
balance sheet: bilan
bond prices: prix des obligations
consistency: cohérence
explained: explication
finite: valeurs finies
identity: identité
ifrs comparison: comparaison IFRS
ifrs statements: comptes IFRS
inner finite: valeurs secondaires finies
inner identity: identité secondaire
lives: têtes
martingale: martingalité
option prices: prix des options
policies: contrats
roll forward: vieillissement
statements: comptes sociaux
statutory result: résultat statutaire
technical margin: marge technique

# Parts of figures
market: marché
life: vie
default: contrepartie
health: santé
non life: non-vie
intangibles: incorporels
operational: opérationnel
interest: taux
equity: actions
property: immobilier
currency: change
mortality: mortalité
longevity: longévité
disability: invalidité
expense: frais
revision: révision
lapse: rachats
mass: massifs
up: hausse
down: baisse
type1: type 1
type2: type 2
tier1: niveau 1
restricted tier1: niveau 1 restreint
tier2: niveau 2
tier3: niveau 3
guaranteed: garanties
discretionary: discrétionnaires
unit linked: unités de compte
other: autres
capital at risk: capitaux sous risque
required capital: capital requis
free surplus: capital libre
tax and expenses: impôt et frais
cost of capital: coût du capital
capital costs: coûts du capital
risk margin: marge de risque
tax: impôt
net worth: actif net
leak: écart de convergence
eligibility: éligibilité

# A closing
Balance sheet: Bilan
At market value: En valeur de marché
Assets: Actif
Liabilities: Passif
Bonds: Obligations
Equities: Actions
Property: Immobilier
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
Martingale tests: Tests de martingalité
Each asset's mean deflated gain, as a share of what sampling noise can explain.: Gain moyen déflaté de chaque actif, en part de ce que le bruit d'échantillonnage peut expliquer.
Cash flows: Flux
French accounts: Comptes sociaux
French accounts, mean: Comptes sociaux, moyenne
Central path: Trajectoire centrale
Breakdown: Ventilation
column: colonne
value: valeur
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
"Income statement: investment income and realised gains, net of expenses": "Résultat : produits financiers et plus-values réalisées, nets de frais"
"Income statement: return on units, net of charges and financing": "Résultat : ajustement des unités de compte"
"Income statement: benefits and social levies": "Résultat : prestations et prélèvements sociaux"
"Income statement: change in euro and unit-linked reserves": "Résultat : variation des provisions"
"Income statement: change in the PPE": "Résultat : variation de la PPE"
"Income statement: change in the PRE": "Résultat : variation de la PRE"
"Income statement: expenses and commissions": "Résultat : frais et commissions"
"Income statement: result before tax": "Résultat : résultat avant impôt"
"Income statement: tax": "Résultat : impôt"
"Income statement: net result": "Résultat : résultat net"

# IFRS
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

# Grids and movements
Sensitivities: Sensibilités
Grid: Grille
Effect of each key: Effet de chaque paramètre
Each key's effect, averaged over the values of the others, about the mean of the grid.: Effet de chaque paramètre, en moyenne sur les valeurs des autres, par rapport à la moyenne de la grille.
Each point against the base case: Chaque point face au cas de base
Mean over the other keys.: Moyenne sur les autres paramètres.
By value: Par valeur
Movement between two closings: Analyse de mouvement entre deux clôtures
Movement: Mouvement
Bridges: Passages
Flows of the period: Flux de la période
step: étape
kind: nature
expected: attendu
actual: réel
premiums: primes
deaths: décès
lapses: rachats
maturities: échéances
annuities: rentes
expenses: frais
new premiums: primes nouvelles

# ORSA, monitoring and nested runs
Own risk and solvency assessment: Évaluation interne des risques et de la solvabilité
Cover over the plan: Couverture sur le plan
Risk appetite: Appétence au risque
"Solvency ratio, path: {path}": "Ratio de solvabilité, trajectoire : {path}"
On the central path, in euros: Sur la trajectoire centrale, en euros
Decisions: Décisions
Plan: Plan
path: trajectoire
rules: règles
current: actuelles
breach: dépassement
rates up: hausse des taux
low rates: taux bas
equity crash: krach actions
spread shock: choc de spread
Solvency on {day}, from the last closing: Solvabilité au {day}, à partir de la dernière clôture
Since the closing: Depuis la clôture
Own funds and SCR: Fonds propres et SCR
Series: Série
Nested value at risk at {level}: Valeur en risque à {level}, par simulations imbriquées
Distribution: Distribution
Loss of value over one year: Perte de valeur à un an
"Loss against: {factor}": "Perte selon : {factor}"
Outer paths: Trajectoires primaires
The worst paths: Les pires trajectoires
Scenario number: Numéro du scénario
Fall in value from today: Perte de valeur
10-year zero rate a year on: Taux à 10 ans dans un an
Total return of equities over the year: Rendement des actions sur l'année
Total return of property over the year: Rendement de l'immobilier sur l'année

# Pricing
Quote for a group retirement plan: Tarification d'un contrat de retraite collective
accept: accepter
refer: soumettre au comité
decline: refuser
Margin: Marge
From income and charges to the NBV: Des produits et charges à la NBV
Net result by year: Résultat net par année
Net result, cumulated: Résultat net cumulé
Margin over the paths: Marge selon les trajectoires
Central: Central
Real world: Monde réel
Risk neutral: Risque neutre
central: central
real world: monde réel
risk neutral: risque neutre
Levers: Leviers
"Points of margin: {basis}": "Points de marge : {basis}"
to: à
by: de
years: ans
Offers: Offres
Tariffs and their margins: Les tarifs et leurs marges
(as quoted): (tarif coté)
offer: offre
decision: décision
premium loading: chargement sur cotisations
annuity loading: chargement sur rentes
asset fee: chargement sur encours
distribution: taux de distribution
Accounts: Comptes
Target: Cible
SCR: SCR
Members: Affiliés

# Ruin
Ruin of an annuity book: Ruine d'un portefeuille de rentes
Ruin: Ruine
"Margin: assets less liabilities": "Marge : actif moins passif"
Assets, year by year: Actif, année par année
Chance of being ruined by each year: Probabilité de ruine cumulée
Own funds and allocation: Fonds propres et allocation
Ruin against own funds: Ruine selon les fonds propres
Own funds over reserves: Fonds propres sur provisions
Own funds needed against the allocation: Fonds propres nécessaires selon l'allocation
Share of bonds: Part obligataire
On present values: En valeurs actuelles
Year by year: Année par année
"T3: the margin by rate and fall of equities": "T3 : la marge selon le taux et la baisse des actions"
Rate: Taux
Fall of equities: Baisse des actions
By own funds: Par fonds propres
By allocation: Par allocation
By year: Par année
T3: T3

# Scenarios
Risk-neutral scenarios: Scénarios risque neutre
Real-world scenarios: Scénarios monde réel
Validation: Validation
Mean deflator of year {year}: Déflateur moyen de l'année {year}
Realised correlations: Corrélations réalisées
Options repriced from the paths: Options revalorisées sur les trajectoires
Deflated prices: Prix déflatés
Options: Options
Correlations: Corrélations
Quantiles: Quantiles
Convergence: Convergence
deflator: déflateur
rates: taux
1-year rate: taux à 1 an
10-year rate: taux à 10 ans
10-year bonds: obligations à 10 ans
30-year bonds: obligations à 30 ans
At-the-money option: Option à la monnaie
Expiry: Échéance
Length of the swap; 0 for a call: Durée du swap ; 0 pour un call
Price from the paths: Prix sur les trajectoires
Standard error of that price: Erreur type de ce prix
Price by the model's formula, where it has one: Prix par la formule du modèle
"Implied volatility from the paths: normal for swaptions, Black for calls": Volatilité implicite sur les trajectoires
Implied volatility by formula: Volatilité implicite par la formule
"Share of the band taken: it fails above 1": "Part de la bande utilisée : échec au-delà de 1"
