# The French of this folder's warnings and controls, by their English. Each {} stands for what varies.
? "these scenarios have no formula to compare with"
: "ces scénarios n'ont pas de formule à laquelle les comparer"
? "worst of {}: {}, {} from the paths and {} by formula, a gap of {} of the limit"
: "pire des {} : {}, {} sur les trajectoires et {} par formule, soit un écart de {} de la limite"
? "The martingale tests could miss a drift of {} bp a year. More paths sharpen them."
: "Les tests de martingalité pourraient manquer une dérive de {} pb par an. Davantage de trajectoires les affinent."
