# The single life of annex 8 of Fargeon and Nissan (ENSAE, 2003): born in 1921, with a plain annuity of 5,200.
#
#   alm value single-life.yaml
#
# For the indexed annuity, add:
#   --set liabilities.annuities.columns.indexation.value=prices --set ruin.bonds.oat.indexation=prices
#   --set ruin.bonds.oat.coupon=0.025
name: One annuity of 2003
valuation_date: 2003-04-25
scenarios:
  count: 10000
  seed: 2003
  rates: {model: vasicek, mean_reversion: 0.9195, mean: 0.046415, volatility: 0.084923, initial: 0.00715}
  inflation: {model: wilkie, mean: 0.027887, persistence: 0.0247, volatility: 0.007459}
assumptions:
  annuitant_mortality: {male: TPRV93, female: TPRV93, generation_shifts: shifts.csv}
  expenses: {on_assets: 0.003}
liabilities:
  annuities: single-life.csv
ruin:
  own_funds: 4500
  numeraire_maturity: 60
  bonds:
    oat: {maturity: 60, coupon: 0.045}
