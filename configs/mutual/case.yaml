# A life mutual shaped like that of Cochain's 2014 actuarial thesis on the MCEV and its use in ORSA.
#
#   alm close case.yaml --out run
#   alm close case.yaml --out run-target --set fund.target_rate=0.035
#   alm close case.yaml --out run-no-premiums --set assumptions.premiums.boundary=0
#
# Published: the curve, the lapse table, the totals of the balance sheet, the models, expenses and the crediting rule.
# Stand-ins, all made up: model points, asset lines, the law of dynamic lapses and the age at which premiums end.
# Corrected: its CIR model is shifted to fit the curve, and annuities have generational tables.
name: Made-up mutual
valuation_date: 2013-12-31
horizon: 50
curve: {file: curve.csv}
scenarios:
  count: 1000
  seed: 2013
  rates: {model: cir_plus_plus, mean_reversion: 0.179, mean: 0.0399, volatility: 0.011, initial: 0.00401}
  equity: {model: black_scholes, volatility: 0.1789, dividend_yield: 0.012}
  property: {model: black_scholes, volatility: 0.0159, dividend_yield: 0.025}
assumptions:
  mortality: {male: TH00-02, female: TF00-02}
  annuitant_mortality: {male: TGH05, female: TGF05}
  lapse: {structural: lapse.csv, dynamic: acpr_midpoint}
  expenses: {on_reserve: 0.0007, on_benefits: 0.0094}
  premiums: {end_age: 65}
  retirement:
    options: [{share: 0.56}, {share: 0.396, reversion: 1}, {share: 0.044, reversion: 0.6}]
liabilities: {savings: savings.csv, annuities: annuities.csv, deferred_annuities: deferred_annuities.csv, covers: covers.csv}
assets: {bonds: bonds.csv, equities: equities.csv, property: property.csv}
fund:
  mutual: true
  allocation: {bonds: 0.767, equities: 0.169, property: 0.064}
  keep_duration: true
  keep_rating_mix: true
  crediting: {rule: four_case, recover_debit: true}    # the thesis's rule; the law does not allow the recovery
  share_reserve_income: true         # it counts the capitalisation reserve among the provisions
  pre: none                          # the thesis has neither provision
  pdd: none
  target_rate: {model: forward, maturity: 1}
  tax_rate: 0.25
  ppe: 53021000
  capitalisation_reserve: 33042000
solvency:
  symmetric_adjustment: 0
  operational: {earned_premiums: 65000000, previous_earned_premiums: 65000000}   # stand-ins: the policies' own premiums
embedded_value: {frictional_cost: cost_of_capital}   # the thesis's form
