# An Article 83 plan for 46 members, quoted in 2013. From L. Zheng, "Les leviers de la rentabilité d'un portefeuille
# retraite" (2014): its census, tariff, costs and first ten years. A stand-in is our choice, where the thesis is silent.
#
#   alm price case.yaml --out runs/quote
#   alm price case.yaml --out runs/target --target 0.8
#   alm grid case.yaml --out runs/tariffs
format: 1
name: Group retirement plan of 46 members
valuation_date: 2013-03-01

census: census.csv
members:
  method: one_by_one            # the thesis takes one model_point, aged 39
  retirement_age: 62
  spouse_age_gap: 0             # stand-in
  career_start_age: 22          # stand-in; only state pensions use it
contributions: {band_a: 0.05, band_b: 0.05, band_c: 0.05}

tariff:
  premium_loading: 0.035
  annuity_loading: 0.02
  asset_fee: 0.006
  distribution: 0.95
caps: {premium_loading: 0.045, annuity_loading: 0.03, asset_fee: 0.01, distribution: 0.85}
offers:
  best_for_member: {premium_loading: 0, annuity_loading: 0, asset_fee: 0, distribution: 1}
  sensitivity: {premium_loading: 0.036, annuity_loading: 0.021, asset_fee: 0.007, distribution: 0.93}
  best_for_insurer: {premium_loading: 0.045, annuity_loading: 0.03, asset_fee: 0.01, distribution: 0.9}

savings:
  unit_linked: 0                # all in the euro fund; try 0.6 with `management: glide`
  rebate: 0.0091
annuity:
  reversion: 0.6
  frequency: 1
  technical_rate: 0             # stand-in
  tme: 0.022                    # stand-in, which gives the thesis's cap of 1.25%
# riders:
#   death_lump_sum: {price: 0.005}
#   waiver: {price: 0.02, incidence: 0.003, recovery: 0.2}
# commitments:                  # these need a `seniority` column in the census
#   discount_rate: 0.03
#   indemnity: {social_charges: 0.45}
#   article_39: {kind: top_up, rate: 0.7, managers_only: true}

costs:
  acquisition: 0.19
  commission: 0.03
  unit_cost: 20
  euro_key: 1
  unit_linked_key: 2
  annuity_key: 0.6
  levy: 0.0016                  # its base, the premiums, is a stand-in
  table_guarantee: 0.0015       # its base, the capital converted, is a stand-in
tax:
  rate: 0.3443
  loss_relief: none             # as in the thesis; or carry_forward, or immediate
capital:
  own_funds_return: 0.0404
  cost: hurdle                  # the thesis's formula is tax_friction
  hurdle_rate: 0.05

central:
  table: central.csv            # 2013 to 2022; inflation and reductions then stay as they are, a stand-in
  euro_return: 0.0404
  unit_linked_return: 0.0405
  convergence_years: 50         # the thesis's returns level off after 60 years; the straight line is a stand-in
  reduction_includes_deaths: true
  discount_rate: 0.05

curve: {file: curve.csv}        # the thesis's forward rates to 2022; then a stand-in, reaching its Vasicek mean in 2032
fund: {bonds: 0.8, equities: 0.15, property: 0.05, bond_maturity: 1}  # add `accounting: market_value` for the thesis's
scenarios:
  count: 2000
  seed: 2013
  sampling: antithetic
  rates: {model: hull_white, mean_reversion: 0.0502409, volatility: 0.0002266}  # the thesis's; markets imply far more
  equity: {volatility: 0.2471}
  property: {volatility: 0.083}
real_world:
  rates: {model: vasicek, mean_reversion: 0.0502409, mean: 0.0350237, volatility: 0.0002266, initial: 0.0065}  # initial: stand-in
  equity: {drift: 0.0822}
  property: {drift: 0.1171}

levers:
  more_women: 0.413             # 36 women for 17. The other levers are the thesis's by default
decision: {accept_above: 0.5, decline_below: 0.2}  # stand-ins

grid:
  vary:
    tariff.premium_loading: [0, 0.035, 0.045]
    tariff.asset_fee: [0.004, 0.006, 0.008, 0.01]
