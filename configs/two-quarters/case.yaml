# Two consecutive closings of a made-up euro fund: no real insurer, policyholder or issuer is behind these figures.
#
#   alm close case.yaml --out 2025q4
#   alm close next.yaml --out 2026q1
#   alm movement 2025q4 2026q1 --flows flows.csv --out movement
#
# The curves are illustrative. For EIOPA's, add to each closing --set curve.file=EIOPA_RFR_20251231_Term_Structures.xlsx
# or the workbook of 20260331.
name: Made-up fund, fourth quarter
valuation_date: 2025-12-31
horizon: 40
curve: {swaps: {file: swaps.csv}}
scenarios:
  count: 1024
  seed: 1
  rates: {model: hull_white, mean_reversion: 0.05, volatility: 0.007}
  equity: {model: black_scholes, volatility: 0.17, dividend_yield: 0.025}
  correlations: {rates_equity: 0.1}
assumptions:
  mortality: {male: TH00-02, female: TF00-02}
  lapse: {structural: 0.045, dynamic: acpr_midpoint}
  expenses: {per_policy: 25, on_reserve: 0.001, inflation: 0.02}
liabilities: {savings: savings.csv}
assets: {cash: 12000000, bonds: bonds.csv, equities: equities.csv}
fund:
  allocation: {bonds: 0.85, equities: 0.12, cash: 0.03}
  target_rate: {maturity: 10, spread: -0.012}
  tax_rate: 0.2583
  ppe: 10000000
  capitalisation_reserve: 4000000
solvency:
  symmetric_adjustment: 0.05
  operational: {earned_premiums: 24000000, previous_earned_premiums: 23000000}
