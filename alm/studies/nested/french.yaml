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
Value of the shareholders' later flows, a year on: Valeur à un an des flux ultérieurs des actionnaires
The year's flow to the shareholders: Flux de l'année vers les actionnaires
That value and that dividend, deflated to today: Cette valeur et ce dividende, déflatés à aujourd'hui
Inner standard error of the discounted value: Erreur type secondaire de la valeur actualisée
Identity error of the worst inner path: Erreur d'identité de la pire trajectoire secondaire
1 if valued again: 1 si réévaluée
One-year rate a year on: Taux à un an, dans un an
Rise in prices over the year: Inflation de l'année
