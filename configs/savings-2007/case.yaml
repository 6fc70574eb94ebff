# The savings fund of a 2008 French actuarial thesis on the QIS4 best estimate, under rules that leak nothing.
#
#   alm value case.yaml
#
# Published: the contract, the amounts, the allocation, the bonds' terms, the models and the management rules.
# Stand-ins: the curve (the mean curve of the thesis's rate model), and bonds bought today.
# The thesis buys more of its three bonds. This fund buys bonds of their mean term.
name: Savings fund of 2007
valuation_date: 2007-12-31
horizon: 50
curve: {file: curve.csv}
scenarios:
  count: 4096
  seed: 2007
  rates:
    {model: black_karasinski, mean_reversion: 0.3, volatility: 0.001, second_mean_reversion: 0.55, second_volatility: 0.3}
  equity: {model: cev, volatility: 0.14, elasticity: 0.8, steps_per_year: 12, dividend_yield: 0.02}
  correlations: {rates_equity: 0.4}
assumptions:
  mortality: {male: TH00-02, female: TF00-02}
  lapse:
    structural: 0.04
    dynamic: {alpha: -0.05, beta: -0.01, gamma: 0.005, delta: 0.03, floor: -0.05, ceiling: 0.3}
    expected_rate: {maturity: 10}
  expenses: {on_reserve: 0.0017, on_reserve_inflation: 0.02}   # administration and investment
liabilities: {savings: savings.csv}
assets: {bonds: bonds.csv, equities: equities.csv}
fund:
  allocation: {bonds: 0.85, equities: 0.15}
  reinvestment_maturity: 24
  bond_sales: lifo
  equity_sales: lifo
  automatic_gains: 0.1
  legal_minimum: false
  target_rate: {maturity: 10, spread: -0.0014}    # 0.1% under the 10-year rate, less the fee
  crediting: {rule: first_time_loss, expiring_on_top: true}
  leavers_rate: last_served
  terminal_gain_share: 0
  pre: none                          # the thesis has neither provision
  pdd: none
  ppe: [4058806, 0, 0, 0, 0, 0, 0, 0]
  capitalisation_reserve: 2926709
solvency:
  operational: {earned_premiums: 0, previous_earned_premiums: 0}   # taken as a closed fund

grid:                                            # the thesis's four sensitivities: alm grid case.yaml --out run
  one_at_a_time: true
  vary:
    guaranteed_rate_shift: [-0.02, 0.015]
    assumptions.lapse.structural: [0.02, 0.08]
    fund.allocation: [{bonds: 0.95, equities: 0.05}, {bonds: 0.75, equities: 0.25}]
    age_shift: [-10, 10]
