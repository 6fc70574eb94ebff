# For each figure: its English and French labels, and its kind (amount by default; ratio, number or error).
assets: {en: Assets at market value, fr: Actifs en valeur de marché}
best_estimate: {en: Best estimate, fr: Meilleure estimation}
best_estimate.deaths: {en: deaths, fr: décès}
best_estimate.lapses: {en: surrenders, fr: rachats}
best_estimate.maturities: {en: maturities, fr: échéances}
best_estimate.annuities: {en: annuities, fr: rentes}
best_estimate.expenses: {en: expenses, fr: frais}
best_estimate.terminal_payout: {en: paid at the horizon, fr: versé en fin de projection}
best_estimate_ce: {en: "Best estimate, certainty equivalent", fr: "Meilleure estimation, équivalent certain"}
tvog: {en: Time value of options and guarantees, fr: Valeur temps des options et garanties}
tax: {en: Tax, fr: Impôt}
shareholder_value: {en: Shareholders' value, fr: Valeur pour les actionnaires}
pvfp: {en: PVFP, fr: PVFP}
pvfp_ce: {en: "PVFP, certainty equivalent", fr: "PVFP, équivalent certain"}
leak: {en: "Leak, on plain means", fr: "Écart de convergence, moyennes simples"}
identity_error: {en: "Identity error, worst path", fr: "Erreur d'identité, pire trajectoire", kind: error}
