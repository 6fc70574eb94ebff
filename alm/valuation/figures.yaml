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
tax.own_funds: {en: on the return of the own funds, fr: sur le rendement des fonds propres}
shareholder_value: {en: Shareholders' value, fr: Valeur pour les actionnaires}
pvfp: {en: PVFP, fr: PVFP}
pvfp_ce: {en: "PVFP, certainty equivalent", fr: "PVFP, équivalent certain"}
leak: {en: "Leak, on plain means", fr: "Écart de convergence, moyennes simples"}
identity_error: {en: "Identity error, worst path", fr: "Erreur d'identité, pire trajectoire", kind: error}
best_estimate.premiums: {en: premiums, fr: primes}
best_estimate.floors: {en: unit-linked floors, fr: garanties plancher}
best_estimate.social_levies: {en: social levies, fr: prélèvements sociaux}
best_estimate.commissions: {en: commissions, fr: commissions}
best_estimate.investment_expenses: {en: investment expenses, fr: frais de placement}
guaranteed_benefits: {en: Guaranteed part, fr: Part garantie}
discretionary_benefits: {en: Future discretionary benefits, fr: Prestations discrétionnaires futures}
paths_out_of_assets: {en: Paths on which assets run out, fr: Trajectoires où les actifs s'épuisent, kind: number}
by_product: {en: Best estimate of all products, fr: Meilleure estimation de tous les produits}
by_product.savings: {en: euro savings, fr: épargne en euros}
by_product.unit_linked: {en: unit-linked, fr: unités de compte}
by_product.annuities: {en: annuities in payment, fr: rentes en service}
by_product.deferred_annuities: {en: deferred annuities, fr: rentes différées}
by_product.covers: {en: term and endowment covers, fr: temporaires décès et mixtes}
by_product.unallocated: {en: unallocated, fr: non affecté}
flexing: {en: Best estimate by flexing, fr: Meilleure estimation par flexing}
flexing.error: {en: less that of the direct run, fr: moins celle du calcul direct}
flexing.tvog: {en: its TVOG, fr: sa valeur temps}
flexing.tvog_error: {en: its TVOG less that of the direct run, fr: sa valeur temps moins celle du calcul direct}
paf: {en: Provision for financial risks (PAF), fr: Provision pour aléas financiers (PAF)}
paf.asset_yield: {en: yield of the assets, fr: taux de rendement des actifs, kind: ratio}
paf.guaranteed_rate: {en: mean guaranteed rate, fr: taux garanti moyen, kind: ratio}
pgg: {en: Provision for management costs (PGG), fr: Provision globale de gestion (PGG)}
