# The French of this study's report, by its English.
Solvency on {day}, from the last closing: Solvabilité au {day}, à partir de la dernière clôture
Since the closing: Depuis la clôture
Own funds and SCR: Fonds propres et SCR
Series: Série
