# The French of this study's report, by its English.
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
