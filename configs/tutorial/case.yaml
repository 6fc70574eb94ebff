# The first closing of the tutorial. No real insurer, policyholder, issuer or curve is behind these files.
#
#   alm close case.yaml --out 2025q4
#   alm close next.yaml --out 2026q1
#   alm movement 2025q4 2026q1 --flows flows-2026q1.csv --out movement
#
# To close your own book, go through each line marked YOURS. Paths are relative to this file.
name: My euro fund, fourth quarter
valuation_date: 2025-12-31                             # YOURS
horizon: 40

curve: {file: curve-2025q4.xlsx}                       # YOURS: EIOPA's Term_Structures workbook, as downloaded
liabilities: {savings: policies-2025q4.csv}            # YOURS: the policy extract
assets: {inventory: s0602-2025q4.csv}                  # YOURS: the list of assets

fund:
  ppe: 2500000                                         # YOURS: a total, or the eight vintages
  capitalisation_reserve: 900000                       # YOURS
  target_rate: {maturity: 10, spread: -0.01}           # YOURS: what you try to serve
  pdd: {threshold: 0.2}                                # YOURS: the loss that you treat as lasting
  tax_rate: 0.2583

assumptions:
  mortality: {male: TH00-02, female: TF00-02}
  lapse: {structural: 0.045, dynamic: acpr_midpoint}   # YOURS
  expenses: {per_policy: 25, fixed_share: 0.3, on_reserve: 0.001, inflation: 0.02}   # YOURS

scenarios:                                             # YOURS: alm calibrate fits them to the market
  count: 512
  rates: {model: hull_white, mean_reversion: 0.05, volatility: 0.007}
  equity: {model: black_scholes, volatility: 0.17, dividend_yield: 0.025}
  property: {model: black_scholes, volatility: 0.08, dividend_yield: 0.03}

solvency:
  symmetric_adjustment: 0.05                           # YOURS: EIOPA's of the month
  surplus_funds: 0.7
  cash_rating: A
  operational: {earned_premiums: 6000000, previous_earned_premiums: 5800000}   # YOURS: of the last two years
