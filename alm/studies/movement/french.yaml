# The French of this study's report, by its English.
Movement between two closings: Analyse de mouvement entre deux clôtures
Movement: Mouvement
Bridges: Passages
Flows of the period: Flux de la période
actual: réel
