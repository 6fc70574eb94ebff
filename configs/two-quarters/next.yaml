# The closing that follows that of case.yaml, which says how to run both. Its figures are made up.
name: Made-up fund, first quarter
valuation_date: 2026-03-31
horizon: 40
curve: {swaps: {file: next-swaps.csv}}
scenarios:
  count: 1024
  seed: 1
  rates: {model: hull_white, mean_reversion: 0.05, volatility: 0.0075}
  equity: {model: black_scholes, volatility: 0.17, dividend_yield: 0.025}
  correlations: {rates_equity: 0.1}
assumptions:
  mortality: {male: TH00-02, female: TF00-02}
  lapse: {structural: 0.05, dynamic: acpr_midpoint}     # raised from 0.045
  expenses: {per_policy: 25, on_reserve: 0.001, inflation: 0.02}
liabilities: {savings: next-savings.csv}
assets: {cash: 12900000, bonds: next-bonds.csv, equities: next-equities.csv}
fund:
  allocation: {bonds: 0.85, equities: 0.12, cash: 0.03}
  target_rate: {maturity: 10, spread: -0.012}
  tax_rate: 0.2583
  ppe: 10000000
  capitalisation_reserve: 4000000
solvency:
  symmetric_adjustment: 0.03
  operational: {earned_premiums: 24500000, previous_earned_premiums: 23200000}
ifrs: {previous: 2025q4}             # the folder of the last closing: its CSM is carried forward
