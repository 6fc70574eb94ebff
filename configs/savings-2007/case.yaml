# The savings fund of a 2008 French actuarial thesis on the QIS4 best estimate, under rules that leak nothing.
#
#   alm value case.yaml
#
# Published: the contract, the amounts, the allocation, the bonds' terms and the management rules.
# Stand-ins: the curve (the mean curve of the thesis's rate model), bonds bought today, Hull-White for its two-factor
# Black-Karasinski model, and Black-Scholes for its CEV equity.
name: Savings fund of 2007
valuation_date: 2007-12-31
horizon: 50
curve: {file: curve.csv}
scenarios:
  count: 4096
  seed: 2007
  rates: {model: hull_white, mean_reversion: 0.1, volatility: 0.004}
  equity: {model: black_scholes, volatility: 0.14, dividend_yield: 0.02}
assumptions:
  mortality: {male: TH00-02, female: TF00-02}
  lapse:
    structural: 0.04
    dynamic: {alpha: -0.05, beta: -0.01, gamma: 0.005, delta: 0.03, floor: -0.05, ceiling: 0.3}
    expected_rate: {maturity: 10}
  expenses: {on_reserve: 0.001, on_assets: 0.0007}
liabilities: {savings: savings.csv}
assets: {bonds: bonds.csv, equities: equities.csv}
fund:
  allocation: {bonds: 0.85, equities: 0.15}
  automatic_gains: 0.1
  legal_minimum: false
  target_rate: {maturity: 10, spread: -0.001}
  crediting: {rule: target, margin_share: 0}     # or first_time_loss, as in the thesis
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
