# For each column: its unit, a bar, and its meaning.
common:
  id: text | A name for the row, unique in its table.
  fund: text | The row's fund, in a case that has several.
  sex: M or F | The sex of the insured.
  age: years | The age in completed years. A `birth_date` may stand for it.
  count: count | The number of policies that the row stands for.
  cohort: text | The year of issue, for the annual cohorts of IFRS 17.
  seniority: years | The completed years since issue. A `start_date` may stand for it.
  reserve: euros | The mathematical reserve.
  fee: decimal | The yearly fee, as a share of the reserve.
  commission: decimal | The yearly commission paid to the distributor, as a share of the reserve.
  term: years | The years left. An empty cell is for whole life.
  pension_fund_management: 0 or 1 | 1 for the management of group pension funds, whose mass lapse is 70%.
  profit_share: decimal | The contractual share of the book yield.
  premium: euros | The scheduled premium of a year.
  premium_loading: decimal | The share of each premium that the insurer keeps.
  premium_commission: decimal | The share of each premium that is paid to the distributor.
  premium_term: years | The years of premiums left. With an empty cell, they go on until the term.
  mix: text | The name of the units' mix, under `assumptions.unit_linked.mixes`.
  death_floor: euros | The least that the units pay on death.
  maturity_floor: euros | The least that the units pay at the term.
  rebate: decimal | The part of the fund charge that comes back to the insurer, as a share of the units.
  fund_charge: decimal | The yearly charge of the units' manager. By default it is the rebate.
  annuity: euros | The amount of a year.
  technical_rate: decimal | The interest rate of the tariff and of the reserve.
  frequency: per year | The number of payments.
  timing: arrears or advance | When each payment falls. An empty cell is in arrears.
  indexation: none or prices | With `prices`, the annuity rises at least with inflation.
  increase: decimal | A fixed yearly rise of the annuity.
  reserved_capital: euros | A capital paid at the end of the year of the annuitant's death.
  revisable: 0 or 1 | 1 for an annuity that takes the revision shock.
  surrender_share: decimal | The share of the reserve that a leaver is paid. By default 0 for a term cover, and else 1.
  issuer: text | The issuer or its group, for the concentration charge.
  rating: text | A rating such as `AA-` or `Baa2`, or a credit quality step from 0 to 6. An empty cell is unrated.
  currency: text | The code of the line's currency, for the currency shock. An empty cell is the euro.
  market_value: euros | The market value of the whole line.
  book_value: euros | The value in the French accounts, net of the `pdd`.
  pdd: euros | The write-down for a lasting loss that the line already has.
  type: text | `type1` (the default), `type2`, `infrastructure`, `infrastructure_corporate`, `strategic` or `long_term`.
savings:
  guaranteed_rate: decimal | The least yearly rate that is credited.
  guarantee_term: years | The years that the guarantee still lasts, after which it is 0. An empty cell is for life.
  guarantee_basis: net or gross | Whether the guarantee is net of the fee. An empty cell is net.
  last_served_rate: decimal | Last year's rate, which sets the first year's dynamic lapses. Without it there are none in that year.
  free_premium_rate: decimal | The free premiums of a year, as a share of the account. They go to the euros.
  surrender_penalty: decimal | The share of a total or partial surrender that the insurer keeps.
  penalty_term: years | The years that the penalty still lasts. An empty cell is for life.
  death_capital: euros | A rider that is paid on top of the account. Its cost is met from the fee.
  annuitisation: decimal | The share of the account that buys an annuity at the term.
  unit_linked_reserve: euros | The value of the units. It makes the row a multi-support contract.
  unit_linked_fee: decimal | The yearly fee on the units. By default it is `fee`.
  unit_linked_premium_share: decimal | The share of `premium` that buys units. It needs a `unit_linked_reserve`, which may be 0.
unit_linked:
  reserve: euros | The value of the units.
annuities:
  reversion: decimal | The share of the annuity that goes on to a surviving spouse.
  spouse_age: years | The spouse's age. A reversion needs it, or a `spouse_birth_date`.
  spouse_sex: M or F | The spouse's sex. By default it is the other one.
deferred_annuities:
  annuity: euros | The amount of a year that has been acquired, for a single life.
  retirement_age: years | The age at which the annuity starts.
covers:
  death_capital: euros | The capital paid at the end of the year of death.
  survival_capital: euros | The capital paid at the term. It is 0 for a term cover.
  term: years | The years left.
  premium: euros | The level premium of a year.
  frequency: per year | The number of instalments of the premium.
bonds:
  issuer: text | The issuer or its group, or `government`.
  type: text | `government`, `other_government`, `covered` or `corporate`. By default it is `government` when that is the issuer, and else corporate.
  nominal: euros | The nominal of the whole line.
  coupon: decimal | The yearly coupon rate. For a floater it is the one now running, and may be empty.
  maturity: years | The years left, for a line with no date. A fraction is rounded, with a warning.
  maturity_date: date | The day of redemption. One over 100 years away is a perpetual bond, which we redeem in 50 years.
  market_value: euros | It includes the accrued coupon, unless `accrued_coupon` is given.
  book_value: euros | It never includes the accrued coupon, as in French accounts (R343-9). We add that coupon.
  indexation: none or prices | `prices` for an inflation-linked bond.
  country: text | The code of a state, such as `FR`.
  frequency: per year | The number of coupons. It is 1 by default, and 0 for a zero-coupon bond.
  accrued_coupon: euros | The coupon accrued since the last one. By default it is computed.
  floating: 0 or 1 | 1 for a floating-rate bond.
  margin: decimal | A floater's margin over the one-year rate.
  call_date: date | The issuer's next call.
  call_price: decimal | The price of that call, as a share of the nominal or for 100. By default it is par.
property:
  issuer: text | Lines with the same name are one property for the concentration charge.
  rating: text | It has no effect on property.
  type: text | It has no effect on property.
investment_funds:
  id: text | The fund's name, which is field 1 of its Tripartite Template if it has one.
  rating: text | The rating of its bonds, or `government` for exempt ones.
  type: text | The type of its equities. By default it is `type1`.
  bonds: decimal | The share held in bonds.
  equities: decimal | The share held in equities.
  property: decimal | The share held in property.
  cash: decimal | The share held in cash.
  duration: years | The modified duration of its bonds.
  distributing: 0 or 1 | 0 for a fund that keeps its income. By default it pays it out.
derivatives:
  kind: text | `cap`, `floor`, `payer_swap`, `receiver_swap`, `put` or `call`.
  notional: euros | It is negative for an option that was sold, and so is the market value.
  strike: decimal | A rate, or for an option on equities a share of today's price index.
  maturity: years | The years left, rounded to whole ones.
  book_value: euros | It is written off in equal parts over the life. By default it is the market value.
  tenor: years | The tenor of the swap rate that the contract is written on. By default it is 1.
  issuer: text | The counterparty.
  rating: text | The counterparty's rating.
  collateral: euros | The collateral that you hold.
curve:
  maturity: years | The maturity of the zero rate.
  rate: decimal | The zero rate, annually compounded unless `curve.compounding` says otherwise.
swaps:
  tenor: years | The tenor of the swap.
  rate: decimal | Its par rate, with annual coupons.
lapses:
  age: years | The age from which the rate holds.
  seniority: years | The seniority from which the rate holds.
  rate: decimal | The yearly lapse rate.
monitoring:
  date: date | The day of the markets.
  curve: path | That day's curve. An empty cell is the curve of the date before.
  equity: multiple | The equity index, over its level at the closing.
  property: multiple | The property index, over its level at the closing.
  spread_rise: decimal | The rise of spreads since the closing, on all bonds but those of EEA governments.
  government_spread_rise: decimal | The rise of the spreads of EEA governments.
  symmetric_adjustment: decimal | That day's adjustment of the equity shock. By default it is the closing's.
  new_savings: &written path | The contracts of this product that were written since the row before.
  new_unit_linked: *written
  new_annuities: *written
  new_deferred_annuities: *written
  new_covers: *written
census:
  age: years | The member's age, below that of retirement. A `birth_date` or a `birth_year` may stand for it.
  birth_year: year | The member's year of birth.
  count: count | The number of members that the row stands for.
  seniority: years | The years spent with the employer, which `commitments` needs. A `start_date` may stand for it.
  salary: euros | The gross yearly salary of one member.
  transfer: euros | The savings that one member brings in.
  retirement_age: years | The member's own retirement age, in place of the plan's.
  spouse_age: years | The spouse's age today, in place of `members.spouse_age_gap`. The spouse is of the other sex, and alive at retirement.
  married: yes or no | Whether the member has a spouse. By default 1 with a `spouse_age`, and else the share `members.married`.
  category: text | `manager` or `cadre` marks a manager, for AGIRC and Article 39.
  profile: text | A name under `savings.profiles`. By default the member follows `savings` itself.
templates:  # the Tripartite Template and S.06.02, whose fields have a meaning alone
  portfolio: The `id` of the fund. One file may hold many funds.
  own_currency: The fund's currency.
  net_assets: The fund's net assets.
  as_of: The date of the list.
  cic: The line's [CIC code](#cic-codes).
  id: The line's identifier.
  nominal: A bond's nominal.
  currency: The line's currency.
  quoted_value: A bond's value in its own currency, which gives its price.
  market_value: The line's value.
  weight: The line's share of the fund. By default it is its value over the net assets.
  rate_type: Fixed, floating or variable. A variable rate keeps today's coupon.
  coupon: The coupon rate, which a Tripartite Template gives in percent.
  margin: A floater's margin, in percent.
  frequency: The number of coupons a year.
  maturity_date: The day of redemption.
  option: Whether the bond is callable.
  call_date: The issuer's next call.
  call_price: The price of that call.
  issuer: The issuer.
  group: The issuer's group, which stands for it if given.
  country: The issuer's country.
  guaranteed: "`Y` for a local authority that counts as its state."
  rating: The rating, or the credit quality step.
  fund: The fund's name, in a case that has several.
  unit_linked: 1 for an asset that is held for unit-linked contracts, and else 2.
  long_term: 1 for a long-term equity.
  cost: The acquisition value.
  accrued_coupon: The accrued interest.
  book_value: The value in the French accounts.
  local: 1 for a local authority that counts as its state.
  step: The credit quality step, which takes precedence over the rating.
  duration: The filed duration. Under one year, on a bond with over two to run, it marks a floater.
