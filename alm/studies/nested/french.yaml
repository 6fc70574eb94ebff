# The French of this study's report, by its English.
Nested value at risk at {level}: Valeur en risque à {level}, par simulations imbriquées
Loss of value over one year: Perte de valeur à un an
"Loss against: {factor}": "Perte selon : {factor}"
Outer paths: Trajectoires primaires
The worst paths: Les pires trajectoires
Fall in value from today: Perte de valeur
10-year zero rate a year on: Taux à 10 ans dans un an
Total return of equities over the year: Rendement des actions sur l'année
Total return of property over the year: Rendement de l'immobilier sur l'année
