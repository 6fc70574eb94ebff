overall_need: {en: Overall solvency need, fr: Besoin global de solvabilité}
overall_need.calibrated: {en: standard formula on own calibrations, fr: formule standard aux calibrages propres}
overall_need_ratio: {en: Cover of the overall need, fr: Couverture du besoin global, kind: ratio}
lowest_solvency_ratio: {en: Lowest solvency ratio, fr: Ratio de solvabilité le plus bas, kind: ratio}
final_solvency_ratio: {en: Solvency ratio at the end of the plan, fr: Ratio de solvabilité en fin de plan, kind: ratio}
breaches: {en: Breaches of the risk appetite, fr: Arrêtés sous l'appétence au risque, kind: number}
net_result: {en: Result after tax, fr: Résultat net}
dividend: {en: Dividend, fr: Dividende}
injection: {en: Capital injection, fr: Apport de capital}
new_premiums: {en: Premiums of new business, fr: Primes des affaires nouvelles}
