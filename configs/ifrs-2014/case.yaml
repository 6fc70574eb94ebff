# The run-off fund of V. Savidan's 2015 actuarial thesis on the TVOG under IFRS 4 phase II.
#
#   alm close case.yaml --out run --only ifrs
#
# Published: the contract, the opening balance sheet, the scenario parameters, the mortality, the rules of
# profit sharing and the risk adjustment.
# Stand-ins, made up: the swap rates (indicative), the bond lines behind the published totals, the split of equities and
# property, dividends, lapses but for years 9 and 10, partial surrenders, the dynamic lapse law, the target rate and
# the PPE's vintages.
# The thesis states a commission of 60% of the loading but its results have none; nor has this case.
name: Euro savings of 2014
valuation_date: 2014-12-31
horizon: 20
curve:
  swaps: {file: swaps.csv, credit_risk_adjustment: 0.001, ufr: 0.042}
scenarios:
  count: 1000
  seed: 2014
  rates: {model: hull_white, mean_reversion: 0.01, volatility: 0.008}
  equity: {model: black_scholes, volatility: 0.07, dividend_yield: 0.02}
  property: {model: black_scholes, volatility: 0.05, dividend_yield: 0.02}
  correlations: {rates_equity: 0.2, rates_property: 0.4}
assumptions:
  mortality: {male: TH00-02, female: TF00-02}
  lapse: {structural: lapse.csv, partial: 0.02, dynamic: acpr_midpoint}
  expenses: {per_policy: 10, inflation: 0.02}
stress: {mortality_multiplier: 0.85}
liabilities: {savings: savings.csv}
assets: {cash: 8000000, bonds: bonds.csv, equities: equities.csv, property: property.csv}
fund:
  # The thesis says only that its target is what competitors serve. Ours hold a ladder of 10-year bonds, and take the
  # same fee. The rates of 2005 to 2013 are indicative.
  target_rate:
    model: moving_average
    years: 10
    spread: -0.006
    history: [0.035, 0.042, 0.047, 0.037, 0.036, 0.033, 0.024, 0.016, 0.022]
  contractual_share: through_ppe
  leavers_rate: last_served
  terminal_gain_share: 0.9
  pre: {years: 3}
  pdd: none                          # as in the thesis
  ppe: 2000000
  capitalisation_reserve: 1000000
solvency:
  symmetric_adjustment: 0
  operational: {earned_premiums: 100000000, previous_earned_premiums: 0}   # the book has just been sold
ifrs:
  model: general                     # the thesis's; variable_fee is IFRS 17's for such a fund
  coverage_units: average_account
  risk_adjustment: {method: share, share: 0.01}
  tvog: oci                          # its conclusion; csm and result are compared after the shock
  shock: {curve_shift: -0.005}
