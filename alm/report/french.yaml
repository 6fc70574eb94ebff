# The French of the reports, by their English. A study's own words are in its folder, and those of figures in
# each figures.yaml.

# The page and the workbook
EUR million: M€
EUR thousand: k€
EUR: €
"Own management rules: {rules}": "Règles de gestion propres : {rules}"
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

# Words that several studies use
Bonds: Obligations
Martingale tests: Tests de martingalité
Each asset's mean deflated gain, as a share of what sampling noise can explain.: Gain moyen déflaté de chaque actif, en part de ce que le bruit d'échantillonnage peut expliquer.
value: valeur
step: étape
kind: nature
expected: attendu
premiums: primes
deaths: décès
lapses: rachats
maturities: échéances
annuities: rentes
expenses: frais
new premiums: primes nouvelles
Risk appetite: Appétence au risque
Plan: Plan
path: trajectoire
current: actuelles
rates up: hausse des taux
low rates: taux bas
equity crash: krach actions
spread shock: choc de spread
Distribution: Distribution
Scenario number: Numéro du scénario
Margin: Marge
central: central
years: ans
decision: décision
Target: Cible
SCR: SCR
deflator: déflateur
rates: taux
Years since the valuation date: Années depuis la date d'évaluation
Time to maturity: Maturité
templates: états réglementaires
points: points
flexing: flexing
surprises: surprises
benefits: prestations
profit sharing: participation aux bénéfices
accounts: comptes
Mean deflated gain so far, which should be zero: Gain déflaté moyen cumulé, qui doit être nul
Standard error of that mean: Erreur type de cette moyenne
Lowest mean that passes: Plus basse moyenne admise
Highest mean that passes: Plus haute moyenne admise
What is held and tested: Actif détenu et testé
Asset bought today: Actif acheté aujourd'hui
Source of risk: Facteur de risque
Simulated quantity: Grandeur simulée
Share of the paths below: Part des trajectoires en dessous
Number of paths taken: Nombre de trajectoires retenues
