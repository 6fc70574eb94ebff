# The French of this study's report, by its English.
Sensitivities: Sensibilités
Grid: Grille
Effect of each key: Effet de chaque paramètre
Each key's effect, averaged over the values of the others, about the mean of the grid.: Effet de chaque paramètre, en moyenne sur les valeurs des autres, par rapport à la moyenne de la grille.
Each point against the base case: Chaque point face au cas de base
Mean over the other keys.: Moyenne sur les autres paramètres.
By value: Par valeur
curve shift: translation de la courbe
curve twist: rotation de la courbe
equity fall: baisse des actions
property fall: baisse de l'immobilier
mortality multiplier: coefficient de mortalité
lapse multiplier: coefficient de rachat
expense multiplier: coefficient de frais
age shift: décalage d'âge
guaranteed rate shift: décalage des taux garantis
