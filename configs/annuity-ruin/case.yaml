# The survivor annuities of Fargeon and Nissan (ENSAE, 2003): how likely is ruin, and what capital holds it to 1%?
#
#   alm ruin case.yaml --out runs/ruin
#   alm grid case.yaml --out runs/sweeps
#   alm value single-life.yaml
#
# Published: the models' parameters, the numeraire, the technical rate, the expenses, the allocation and the statistics of the book.
# Made up: the 375 lives, which have those statistics; the age shifts; the history of returns.
# Stand-ins: the bond is that of the thesis's single life, and the basket is sold in step with the payments.
name: Survivor annuities of 2003
valuation_date: 2003-04-25

scenarios:
  count: 10000
  seed: 2003
  measure: real_world
  # The mean and the volatility are those that the thesis's long rate of 4.215% and gamma of 0.00853 imply.
  rates: {model: vasicek, mean_reversion: 0.9195, mean: 0.046415, volatility: 0.084923, initial: 0.00715}
  # The yearly sums of its monthly fit. The thesis keeps the monthly persistence of 0.2631, with a volatility of 0.0056.
  inflation: {model: wilkie, mean: 0.027887, persistence: 0.0247, volatility: 0.007459}
  indices:  # total returns of 1990 to 2001; a drift is the mean log return plus half the variance
    france: {volatility: 0.24008, drift: 0.15108}
    europe: {volatility: 0.14938, drift: 0.135285}
    world: {volatility: 0.13115, drift: 0.14137}
  correlations:
    indices:
      france: {europe: 0.81511, world: 0.68442}
      europe: {world: 0.80147}

assumptions:
  annuitant_mortality: {male: TPRV93, female: TPRV93, generation_shifts: shifts.csv}
  expenses: {discount_spread: 0.003}

liabilities:
  annuities: annuities.csv

ruin:
  own_funds: 1609875  # the Solvency I margin, 4% of the reserves: gives ruin_probability
  target: 0.01        # gives required_own_funds
  bond_share: 0.925
  bonds:
    oati: {maturity: 60, coupon: 0.025, indexation: prices}
  basket: {france: 0.5, europe: 0.3, world: 0.2}
  numeraire_maturity: 60  # with `none`, the margin lends and borrows at the one-year rate
  longevity: {volatility: 0}  # the thesis has no shared trend; try 0.02
  history: history.csv

grid:  # only `alm grid` reads this
  one_at_a_time: true
  vary:
    ruin.bond_share: [0.7, 0.75, 0.8, 0.85, 0.9, 0.95, 1]
    ruin.own_funds: [0, 4000000, 8000000, 16000000, 24000000]
    ruin.technical_rate: [0.005, 0.01, 0.02, 0.025]
    assumptions.annuitant_mortality:
      - {male: TGH05, female: TGF05}
      - {male: TH00-02, female: TF00-02}
