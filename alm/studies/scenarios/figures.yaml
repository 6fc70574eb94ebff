scenario_count: {en: Scenarios, fr: Scénarios, kind: number}
martingale_score: {en: "Worst martingale test, as a share of its limit", fr: "Pire test de martingalité, en part de sa limite", kind: ratio}
detectable_drift: {en: Yearly drift that would reach the limit, fr: Dérive annuelle qui atteindrait la limite, kind: ratio}
deflator_error: {en: Largest gap between the mean deflator and the curve, fr: Plus grand écart entre le déflateur moyen et la courbe, kind: ratio}
option_score: {en: "Worst option price, as a share of its limit", fr: "Pire prix d'option, en part de sa limite", kind: ratio}
