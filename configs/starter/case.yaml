# A short case to put your own portfolio in. As it stands, all its figures are made up.
#
#   1. Replace the rows of portfolio.xlsx, or name your own files below.
#   2. Go through each line marked YOURS.
#   3. alm check case.yaml, then alm close case.yaml --out run, and open run/report.html.
#
# Rates are decimals, amounts are euros, and paths are relative to this file.
name: My euro fund
valuation_date: 2025-12-31                               # YOURS

curve:
  # file: EIOPA_RFR_20251231_Term_Structures.xlsx        # YOURS: the month's workbook, as downloaded
  swaps: {file: swaps.csv}                               # illustrative, and used only without it

liabilities:
  savings: {file: portfolio.xlsx, sheet: savings}        # CSV and French headers (sexe, pm, tmg) do too
  # annuities: annuities.csv

assets:
  cash: 2000000                                          # YOURS
  bonds: {file: portfolio.xlsx, sheet: bonds}
  equities: {file: portfolio.xlsx, sheet: equities}

fund:
  ppe: 1500000                                           # YOURS: a total, or the eight vintages
  capitalisation_reserve: 600000                         # YOURS
  target_rate: {maturity: 10, spread: -0.01}             # YOURS: what you try to serve
  tax_rate: 0.2583

assumptions:
  mortality: {male: TH00-02, female: TF00-02}
  annuitant_mortality: {male: TGH05, female: TGF05}
  lapse: {structural: 0.045, dynamic: acpr_midpoint}     # YOURS
  expenses: {per_policy: 25, on_reserve: 0.001, inflation: 0.02}   # YOURS

scenarios:                                               # YOURS: alm calibrate fits them to the market
  rates: {model: hull_white, mean_reversion: 0.05, volatility: 0.007}
  equity: {model: black_scholes, volatility: 0.17, dividend_yield: 0.025}
  property: {model: black_scholes, volatility: 0.09, dividend_yield: 0.035}

solvency:
  symmetric_adjustment: 0.05                             # YOURS: EIOPA's of the month
  operational: {earned_premiums: 4000000, previous_earned_premiums: 4000000}   # YOURS: of the last two years
