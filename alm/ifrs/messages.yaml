# The French of this folder's warnings and controls, by their English. Each {} stands for what varies.
? "worst balance sheet"
: "pire bilan"
? "Without ifrs.previous, ifrs.opening_csm or ifrs.transition, the CSM is an estimate: the assets behind each group less its fulfilment cash flows. That is none of the standard's approaches to transition."
: "Sans ifrs.previous, ifrs.opening_csm ni ifrs.transition, la CSM est une estimation : l'actif en représentation de chaque groupe, moins ses flux d'exécution. Ce n'est aucune des approches de transition de la norme."
? "The coverage units future_profits are no quantity of benefits: IFRS 17 does not allow them (B119)."
: "Les unités de couverture future_profits ne sont pas un volume de prestations : IFRS 17 ne les admet pas (B119)."
? "Under IFRS 17, the reinsurance held is shown at its expected value, with no risk adjustment and no CSM of its own (paragraphs 63 to 66)."
: "Sous IFRS 17, la réassurance détenue figure pour sa valeur attendue, sans ajustement pour risque ni CSM propres (paragraphes 63 à 66)."
