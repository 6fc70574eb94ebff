"""What the kernel works on: the fund that changes, and the book, rules and market that do not."""

from typing import Any, NamedTuple

from alm.arrays import Floats, Ints
from alm.fund.look_through import HeldThrough
from alm.rules.layout import Decisions

EQUITIES, PROPERTY, FUNDS = 0, 1, 2
"""The places on the axis `index`. Each investment fund has one, from FUNDS on."""
TARGET, FOUR_CASE, FIRST_TIME_LOSS = 0, 1, 2


class Balance:
    """The fund's single amounts: the layout of a NumPy record."""

    cash: float
    bonds: float  # market value
    bonds_book: float
    derivatives: float  # expected value
    derivatives_book: float
    savings_reserve: float
    annuity_reserve: float
    capitalisation_reserve: float
    pre: float
    book_equity: float  # constant when each year's result is paid out or made good
    own_funds: float  # book equity and capitalisation reserve at the valuation date, and results retained since
    debit: float  # margin given up under the four-case rule, and not yet recovered
    legal_debit: float  # the debit balance of the legal profit-sharing account
    has_served_at_a_loss: float  # 0 or 1
    tax_losses: float
    ceded_reserve: float  # the reinsurers' share of the reserves and of the PPE
    deposit: float  # the part of it whose assets the fund holds
    ppe_ceded: float  # as shares of the PPE
    ppe_deposited: float


class Fund(NamedTuple):
    """What changes along one path, the savers aside. With a first axis on every field, it holds one path a lane."""

    balance: Balance
    ppe: Floats  # (vintage,) oldest first
    # Bonds are sold by rung: there is one for all, one for each year of redemption, or one for each lot.
    bond_flows: Floats  # (rung, year) those that are fixed
    bond_book: Floats  # (rung, year) amortised cost at each year end, linked bonds aside
    bond_held: Floats  # (rung,) the share of the opening lines that is not sold
    index_value: Floats  # (index,)
    index_book: Floats  # (index,) cost less the PDD
    bond_returns: Floats  # (maturity from 1,) this year's, on zero-coupon bonds; empty with no investment fund
    # With sales pro rata, which investment funds always have, on (index,):
    index_pdd: Floats
    opening_held: Floats  # the share of each opening line that is still held at its opening cost
    # With sales lot by lot, on (EQUITIES | PROPERTY, lot), oldest first; a lot is added each year.
    lot_value: Floats
    lot_cost: Floats  # less the PDD
    lot_pdd: Floats
    # On (annuity group,):
    revaluation: Floats  # what revaluations have made of one euro of annuity
    annuity_persistence: Floats  # 1, or that of the savings that bought the annuity
    annuity_rate: Floats  # this year's contractual rate
    # With own rules:
    shown: Any  # (year,) of `alm.rules.layout.Shown`
    shares: Floats  # this year's, as `look_through` gives them


class Savers(NamedTuple):
    """What changes of the savings along the paths. The last axis of each field is the lane."""

    # On (class,):
    interest: Floats  # what interest, levies and partial surrenders have made of one euro
    growth: Floats  # what the last interest and levies made of one euro, where the class has payers
    extra_lapse: Floats  # the dynamic part of the coming year's lapse rate
    rate: Floats  # this year's contractual rate, then the rate served
    staying: Floats  # the accounts that earn this year's rate and stay in force
    due: Floats  # and those that earn it and reach their term
    leavers_gain: Floats  # what this year's leavers get, over what their guarantee gives; empty if that is all they get
    # On (cohort,):
    in_force: Floats  # the share of the policies that have not lapsed
    # On (payer,), the cohorts that pay premiums, for each euro of their vectors:
    account: Floats  # at mid-year: `alm.fund.cohorts.credited` takes it to the year end
    paid_in: Floats  # this year's premium
    target: Floats  # (segment,) this year's target rate, before the segment's spread
    # With own rules:
    opening_target: Floats  # (segment,) that of the valuation date, if it was asked for
    gap: Floats  # (class,) last year's rate served, less that expected
    answers: Floats  # (number,) to the last question about the whole fund
    ppe_decided: Floats  # (1,) this year's answer, for the controls


class SavingsClass:
    """The terms that set a rate or follow from one: the layout of a NumPy record."""

    guaranteed_rate: float
    guarantee_years: float
    later_guarantee: float
    profit_share: float
    fee: float
    commission: float
    surrender_penalty: float
    penalty_years: float
    partial_rate: float
    lapse_multiplier: float
    largest_lapse_fall: float
    target_spread: float
    expected_spread: float
    # The law of dynamic lapses:
    alpha: float
    beta: float
    gamma: float
    delta: float
    floor: float
    ceiling: float


class Cohort:
    """One year of a group's vectors: the layout of a NumPy record."""

    lapse_rate: float  # structural
    reserve: float
    dying: float
    opening_policies: float
    maturing: float
    rider: float


class Payer:
    """The premiums of a cohort that pays some: the layout of a NumPy record."""

    premium_layer: float
    premium_years: float
    free_premium_rate: float
    premium_loading: float
    premium_commission: float


class Cession:
    """What the treaties take of a class or a group, all together: the layout of a NumPy record."""

    share: float
    deposited: float  # the part of that share whose assets stay in the fund
    costs: float  # the share of its expenses and commissions that is refunded
    on_reserves: float  # other commissions, as rates on the gross amounts
    on_premiums: float


class Savings(NamedTuple):
    """The cohorts that pay no premium come first, class by class. The payers follow, the longest payers first."""

    classes: Any  # (class,) of SavingsClass
    segment: Ints  # (class,)
    first_cohort: Ints  # (class, and one more)
    first_payer: Ints  # (class, and one more) among the payers
    cohorts: Any  # (year, cohort) of Cohort
    payers: Any  # (payer,) of Payer
    cessions: Any  # (class,) of Cession


class AnnuityGroups(NamedTuple):
    """Benefits on a schedule, covers included. Terms on (group,) and pooled vectors on (year, group)."""

    technical_rate: Floats
    profit_share: Floats
    fee: Floats
    indexed: Floats
    term_cover: Floats
    premium_loading: Floats
    premium_commission: Floats
    conversion_year: Floats
    segment: Ints
    source: Ints  # the savings cohort that buys the annuity
    source_class: Ints
    reserve: Floats
    policies: Floats
    dying: Floats
    maturing: Floats
    converted: Floats
    premium: Floats
    advance: Floats
    payment: Floats
    surrendered: Floats
    later_value: Floats  # (group,) at the horizon, of all that it pays afterwards
    cessions: Any  # (group,) of Cession
    later_ceded: Floats  # (group,) at the horizon, the value of all that the reinsurers pay afterwards


class MassLapse(NamedTuple):
    """The reserves of those who leave on the valuation date, and what they are paid."""

    savings_reserve: float
    savings_paid: float
    annuity_reserve: float
    annuities_paid: float
    expenses: float
    from_reinsurers: float  # of what is paid, in cash
    from_deposit: float
    refunded: float  # of the expenses


class Book(NamedTuple):
    savings: Savings
    annuities: AnnuityGroups
    mass_lapse: MassLapse
    later_unallocated: float  # at the horizon, the value of the later flows that belong to no group
    is_reinsured: bool


class Costs(NamedTuple):
    """On (segment,), the general assumptions first."""

    per_policy: Floats  # (year, segment)
    follow_prices: Floats
    on_reserve: Floats  # (year, segment)
    on_benefits: Floats
    on_assets: Floats


class Investment(NamedTuple):
    dividend_yield: Floats  # (EQUITIES | PROPERTY,)
    bond_share: Floats  # (year,)
    index_share: Floats  # (year, index)
    maturity: int  # of the bonds bought
    duration: float  # to keep; 0 for none
    solvent: Floats  # (maturity from 1,) the share of the bonds bought that has not defaulted
    # Of the opening lines, on (rung, year); empty without any such line:
    floating: Floats  # the nominal that earns the one-year rate
    linked_flows: Floats  # in euros of the valuation date
    linked_book: Floats
    exposures: Floats  # (investment fund, EQUITIES | PROPERTY | zero-coupon bonds by maturity from 1) shares
    distributing: Floats  # (investment fund,) 0 or 1
    derivatives: Floats  # (year,) the value that the valuation date expects of their later flows
    derivatives_book: Floats  # (year,)
    automatic_gains: float
    newest_lots_first: bool
    by_maturity: bool  # each rung holds the bonds of one year of redemption
    opening_rungs: int  # -1; or one a line, which two for each year's purchases follow


class Crediting(NamedTuple):
    rule: int  # TARGET, FOUR_CASE or FIRST_TIME_LOSS
    has_target: bool
    legal_minimum: bool
    margin_share: float
    release_cap: float
    own_share_first: bool
    recovers_debit: bool
    expiring_on_top: bool
    on_excess_yield: bool
    through_ppe: bool
    shares_reserve_income: bool
    least_ppe: float  # as shares of the reserves
    most_ppe: float  # negative for no ceiling


class Impairment(NamedTuple):
    """With sales pro rata, the opening lines are running totals on (EQUITIES | PROPERTY, line), the worst first."""

    kept: float  # a line is written down when it is worth less than this share of its cost; 0 without a PDD
    provided: float  # the share of its loss that is then provided for
    cost: Floats
    share_of_value: Floats


class Taxes(NamedTuple):
    rate: float
    loss_threshold: float
    loss_share: float
    social_levy: float


class Own(NamedTuple):
    """The user's own rules."""

    is_used: bool
    asks: Decisions
    sets_lapses: bool  # they give the law of dynamic lapses, or the rate that it starts from
    target_is_expected: bool  # by policyholders
    needs_opening_target: bool  # for the lapses of the first year
    elapsed: int  # the years that the case has been rolled forward
    segments: Floats  # (segment,) the codes of their names
    class_segments: Floats  # (class,) the same
    has_last_rate: Floats  # (class,) 0 or 1
    held_through: HeldThrough
    prices: int  # the address of the zero-coupon prices, on (scenario, date, maturity)
    call: Ints  # the fields of `alm.rules.layout.Call`


class Rules(NamedTuple):
    """Assumptions and management rules."""

    horizon: int
    negligible: float  # an amount too small to divide by
    costs: Costs
    investment: Investment
    crediting: Crediting
    taxes: Taxes
    pre_rate: float  # 0 without a PRE
    impairment: Impairment
    mutual: bool
    terminal_gain_share: float
    own: Own


class Market(NamedTuple):
    """One scenario, on (year,); prices on (year, maturity from 1)."""

    deflator: Floats
    equity: Floats
    property: Floats
    inflation: Floats
    target_rate: Floats
    expected_rate: Floats
    derivative_flows: Floats
    zero_price: Floats
    indexed_zero_price: Floats


class Probes(NamedTuple):
    """What a projection may be asked for beside its accounts. An empty array asks for nothing."""

    weights: Floats  # (scenario,) of the mean that the factors are
    cohort_sums: Floats  # (year, cohort, sum) from which `alm.fund.attribution` makes the savings' factors
    annuity_factors: Floats  # (slot, year, group) present value of the flows of that year on one euro of each slot
    states: Floats  # (scenario, year, state) the fund at each year end
    places: Ints  # (lane, state) where each number of a state lies in the memory
