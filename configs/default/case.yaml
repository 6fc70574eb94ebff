# A made-up French euro fund: no real insurer, policyholder or issuer is behind these figures.
#
#   alm check case.yaml              what was understood
#   alm value case.yaml              the central valuation
#   alm close case.yaml --out run    the whole closing
#
# Rates are decimals, amounts are euros, and paths are relative to this file.
name: Made-up euro fund
valuation_date: 2025-12-31
horizon: 50                          # years

curve:
  # For a real closing, name EIOPA's workbook. It takes precedence over the swaps.
  # file: EIOPA_RFR_20251231_Term_Structures.xlsx
  va: false                          # true for the curve with the volatility adjustment
  swaps:                             # Smith-Wilson on illustrative rates, near those of late 2025
    file: swaps.csv
    credit_risk_adjustment: 0.001
    ufr: 0.033
    volatility_adjustment: 0.0014

scenarios:
  count: 1024
  seed: 2025
  rates: {model: hull_white, mean_reversion: 0.05, volatility: 0.007}
  equity: {model: black_scholes, volatility: 0.17, dividend_yield: 0.025}
  property: {model: black_scholes, volatility: 0.09, dividend_yield: 0.035}
  inflation: {model: wilkie, mean: 0.02, persistence: 0.6, volatility: 0.008}
  correlations: {rates_equity: 0.1, rates_property: 0.1, equity_property: 0.5}

assumptions:
  mortality: {male: TH00-02, female: TF00-02}          # regulatory tables by name, or your own files
  annuitant_mortality: {male: TGH05, female: TGF05}
  lapse:
    structural: lapse.csv            # by seniority; or one rate
    covers: 0.04
    deferred_annuities: 0.005        # transfers out
    dynamic: acpr_midpoint           # acpr_upper, acpr_lower or none
  expenses:
    per_policy: 28
    fixed_share: 0.5                 # of it, what a mass lapse would not save
    on_reserve: 0.0015
    indexation: prices               # the cost per policy follows each scenario's inflation
    on_assets: 0.0005                # investment expenses
  premiums: {end_age: 65, boundary: 10}
  retirement:                        # what deferred annuitants choose
    lump_sum: 0.2
    options: [{share: 0.65}, {share: 0.35, reversion: 0.6}]
  unit_linked:
    mixes:
      dynamic:
        equities: 0.8
        property: 0.1
        bonds: 0.1
        bond_ratings: {A: 0.4, BBB: 0.6}                # the standard formula looks through units
        type2_equities: 0.1          # of the equities
        foreign: 0.3                 # of the whole mix, in other currencies
      prudent:
        equities: 0.3
        bonds: 0.6
        cash: 0.1
        bond_ratings: {government: 0.5, A: 0.3, BBB: 0.2}
        type2_equities: 0
        foreign: 0.1

liabilities:
  savings: savings.csv
  unit_linked: unit_linked.csv
  annuities: annuities.csv
  deferred_annuities: deferred_annuities.csv
  covers: covers.csv

assets:
  cash: 90000000
  bonds: bonds.csv                   # by date or in whole years, with some floaters and callables
  equities: equities.csv
  property: property.csv
  investment_funds: investment_funds.csv                # by shares of classes, or by their lines:
  look_through: tpt.csv              # the Tripartite Templates that fund managers send
  derivatives: derivatives.csv

fund:
  allocation: {bonds: 0.79, equities: 0.11, property: 0.07, cash: 0.03}
  reinvestment_maturity: 10
  legal_minimum: true                # 85% of the financial and 90% of the technical result
  target_rate: {maturity: 10, spread: -0.012}           # the 10-year rate less 1.2 points
  terminal_gain_share: 0.85
  pdd: {threshold: 0.2}              # a line this far below its cost is written down
  tax_rate: 0.2583
  ppe: [12000000, 14000000, 16000000, 18000000, 17000000, 12000000, 9000000, 8000000]   # oldest first
  capitalisation_reserve: 40000000

reinsurance:                         # quota shares in force, by a name of your choice
  annuities:
    share: 0.3
    products: [annuities]            # and `where`, to pick rows by any column
    deposit: true                    # the assets behind the reserves ceded stay in the fund
    rating: AA

solvency:
  surplus_funds: 0.7                 # the share of the PPE that counts as own funds
  symmetric_adjustment: 0.05         # illustrative: take EIOPA's of the month
  operational:                       # volumes of the last two years, new business included
    earned_premiums: 88000000        # unit-linked premiums left out
    previous_earned_premiums: 86000000
    unit_linked_expenses: 950000
  # future_profits: plan             # behind the deferred-tax adjustment; or amounts by year
  # epifp: true                      # the expected profit in future premiums; a run a product
  # rules: 2027                      # by default, those in force at the valuation date
  # compare_2027: true               # both sets, side by side

outputs:
  group_by: [guaranteed_rate]        # the best estimate is also split by these columns
  # key_rates: [2, 5, 10, 20, 30]    # what own funds gain when each rate rises; a run each

real_world: {equity_premium: 0.04, property_premium: 0.025}     # for alm orsa and alm nested

orsa:                                # alm orsa case.yaml --out orsa
  years: 5
  new_business:
    liabilities: {savings: sales.csv}                   # one year's sales
    growth: 0.02
    loading: 0.01
    acquisition_cost: 0.015
  capital: {payout: 0.5}
  appetite: {solvency_ratio: 1.3}
  added_risks:
    sovereign: {shock: {government_spread_rise: 0.005}, correlation: 0.5}
  decisions:
    fewer_equities:
      set: {fund.allocation: {bonds: 0.84, equities: 0.06, property: 0.07, cash: 0.03}}
    quota_share:
      quota_share: {share: 0.2, commission: 0.01, collateral: 0.9}
