assets.reserves: {en: reserves, fr: provisions mathématiques}
assets.own_funds: {en: own funds, fr: fonds propres}
ruin_probability: {en: Probability of ruin, fr: Probabilité de ruine, kind: ratio}
ruin_probability.low: &low_ratio {en: "95% interval, from", fr: "intervalle à 95 %, de", kind: ratio}
ruin_probability.high: &high_ratio {en: to, fr: à, kind: ratio}
required_own_funds: {en: Own funds for the target probability, fr: Fonds propres pour la probabilité cible}
required_own_funds.low: &low {en: "95% interval, from", fr: "intervalle à 95 %, de"}
required_own_funds.high: &high {en: to, fr: à}
ruin_probability_thesis:
  en: "Probability of ruin, as in the thesis: own funds counted twice"
  fr: "Probabilité de ruine, selon le mémoire : fonds propres comptés deux fois"
  kind: ratio
ruin_probability_thesis.low: *low_ratio
ruin_probability_thesis.high: *high_ratio
required_own_funds_thesis:
  en: "Own funds for the target, as in the thesis: counted twice"
  fr: "Fonds propres pour la cible, selon le mémoire : comptés deux fois"
required_own_funds_thesis.low: *low
required_own_funds_thesis.high: *high
projected_ruin_probability:
  {en: "Probability of ruin, year by year", fr: "Probabilité de ruine, année par année", kind: ratio}
projected_ruin_probability.low: *low_ratio
projected_ruin_probability.high: *high_ratio
projected_required_own_funds:
  {en: "Own funds for the target, year by year", fr: "Fonds propres pour la cible, année par année"}
projected_required_own_funds.low: *low
projected_required_own_funds.high: *high
mean_ruin_year: {en: "Mean first year of ruin, when there is one", fr: Année moyenne de la ruine, kind: number}
optimal_bond_share:
  {en: Bond share that needs least own funds, fr: Part obligataire qui minimise les fonds propres, kind: ratio}
optimal_bond_share.low: &low_share {en: "as good within noise, from", fr: "équivalente au bruit près, de", kind: ratio}
optimal_bond_share.high: *high_ratio
optimal_bond_share.required_own_funds: &needs {en: own funds that it needs, fr: fonds propres correspondants}
safest_bond_share: {en: Bond share of least ruin, fr: Part obligataire qui minimise la ruine, kind: ratio}
safest_bond_share.low: *low_share
safest_bond_share.high: *high_ratio
safest_bond_share.ruin_probability: {en: its probability of ruin, fr: probabilité correspondante, kind: ratio}
projected_optimal_bond_share:
  en: "Bond share that needs least own funds, year by year"
  fr: "Part obligataire qui minimise les fonds propres, année par année"
  kind: ratio
projected_optimal_bond_share.low: *low_share
projected_optimal_bond_share.high: *high_ratio
projected_optimal_bond_share.required_own_funds: *needs
pv_assets: {en: "Present value of the assets, real-world mean", fr: "Valeur actuelle de l'actif, moyenne en monde réel"}
pv_liabilities: {en: Present value of the liabilities, fr: Valeur actuelle du passif}
pv_liabilities.deviation: &deviation {en: standard deviation, fr: écart-type}
margin: {en: Margin, fr: Marge actif-passif}
margin.deviation: *deviation
variance_share.markets: {en: share of its variance due to markets, fr: part de sa variance due aux marchés, kind: ratio}
variance_share.trend: {en: to the longevity trend, fr: à la tendance de longévité, kind: ratio}
variance_share.lives: {en: to individual lives, fr: aux durées de vie individuelles, kind: ratio}
affordable_revaluation: {en: Affordable yearly revaluation, fr: Taux de revalorisation économique, kind: ratio}
value_at_risk: {en: "One-year VaR of the assets, Monte Carlo", fr: "VaR de l'actif à un an, Monte-Carlo"}
value_at_risk.gaussian: {en: Gaussian, fr: gaussienne}
value_at_risk.historical: {en: historical, fr: historique}
risk_based_capital: {en: US risk-based capital, fr: Risk-based capital américain}
risk_based_capital.control_level: {en: level at which control is taken, fr: seuil de mise sous tutelle}
