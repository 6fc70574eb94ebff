# The French of this folder's labels, by their English.
Floorlets at the guaranteed rate: Floorlets au taux garanti
Caplets from where profit sharing starts: Caplets au seuil de la participation
Caplets at the guaranteed rate, less the profit sharing: Caplets au taux garanti, moins la participation
Time value of the profit-sharing caplets: Valeur temps des caplets de participation
Guaranteed rate, net of fees: Taux garanti, net de frais
'CSM: interest at the locked-in rate': 'CSM : désactualisation au taux d''origine'
'CSM: variable fee and changes that relate to future service': 'CSM : honoraires variables et variations liées aux services futurs'
'CSM: released to revenue': 'CSM : relâchement en produits'
Contractual service margin: Marge sur services contractuels
'Loss component: losses, or their reversal when negative': 'Élément de perte : pertes, ou leur reprise si négatif'
'Loss component: run off': 'Élément de perte : écoulement'
Loss component: Élément de perte
Insurance revenue: Produits des activités d'assurance
Insurance service expense: Charges afférentes aux activités d'assurance
Insurance finance expense in the result: Charges financières d'assurance en résultat
Other comprehensive income from the liabilities: Autres éléments du résultat global issus du passif
'Best estimate: unwinding': 'Meilleure estimation : désactualisation'
'Best estimate: net outflows': 'Meilleure estimation : sorties nettes'
Best estimate, without its TVOG: Meilleure estimation, hors TVOG
'TVOG: run off': 'TVOG : écoulement'
Time value of options and guarantees: Valeur temps des options et garanties
'Risk adjustment: unwinding': 'Ajustement pour risque : désactualisation'
'Risk adjustment: released to revenue': 'Ajustement pour risque : relâchement en produits'
Coverage units: Unités de couverture
Underlying items, at fair value: Éléments sous-jacents, à la juste valeur
Group of contracts: Groupe de contrats
Measurement model: Modèle d'évaluation
Without and with the shock: Sans et avec le choc
Where movements of the TVOG go: Affectation des variations de la TVOG
general: modèle général
variable_fee: honoraires variables
reserves: provisions
average_account: encours moyen
future_profits: bénéfices futurs
planned: prévue
shocked: choquée
result: résultat
