# The inputs of basiclife/BasicTerm_M, from lifelib (copyright lifelib Developers, MIT licence, https://lifelib.io).
# Its 10,000 sample policies are summed by age and term. The rate at 20 years repeats that at 19.
name: The term book of lifelib
valuation_date: 2025-12-31
horizon: 20
curve: {file: curve.csv}
scenarios: {count: 2}
assumptions:
  mortality: {male: mortality.csv, female: mortality.csv}
  lapse: {covers: lapses.csv}
  expenses: {per_policy: 60, inflation: 1%, cover_costs: [300, 0], cover_commissions: [100%, 0]}
liabilities: {covers: covers.csv}
assets: {cash: 50e6}
fund: {legal_minimum: false, terminal_gain_share: 0}
