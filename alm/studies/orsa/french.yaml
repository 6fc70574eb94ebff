# The French of this study's report, by its English.
Own risk and solvency assessment: Évaluation interne des risques et de la solvabilité
Cover over the plan: Couverture sur le plan
"Solvency ratio, path: {path}": "Ratio de solvabilité, trajectoire : {path}"
On the central path, in euros: Sur la trajectoire centrale, en euros
Decisions: Décisions
rules: règles
breach: dépassement
sovereign: souverain
