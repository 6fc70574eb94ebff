"""What the kernel works on: the fund that changes, and the book, rules and market that do not."""

from typing import NamedTuple

from alm.arrays import Floats
from alm.liabilities.lapses import LapseCorridor

EQUITIES, PROPERTY = 0, 1


class Balance:
    """The fund's single amounts: the layout of a NumPy record."""

    cash: float
    bonds: float  # market value
    savings_reserve: float
    annuity_reserve: float
    capitalisation_reserve: float
    book_equity: float  # constant, since each year's result is paid out or made good
    own_funds: float  # book equity and capitalisation reserve at the valuation date


class Fund(NamedTuple):
    """Everything that changes along a path. Each field is a view on `memory`, so one copy saves or restores it."""

    memory: Floats
    balance: Balance
    ppe: Floats  # (vintage,) oldest first
    bond_flows: Floats  # (year,)
    bond_book: Floats  # (year,) amortised cost at each year end
    index_value: Floats  # (EQUITIES | PROPERTY,)
    index_book: Floats  # (EQUITIES | PROPERTY,)
    # On (savings group,):
    growth: Floats  # what lapses and interest have made of one euro
    persistence: Floats  # share of the policies that have not lapsed
    extra_lapse: Floats  # the dynamic part of the coming year's lapse rate
    savings_rate: Floats  # this year's contractual rate
    # On (annuity group,):
    revaluation: Floats  # what revaluations have made of one euro of annuity
    annuity_rate: Floats  # this year's contractual rate


class SavingsGroups(NamedTuple):
    """Terms on (group,) and pooled vectors on (year, group)."""

    guaranteed_rate: Floats
    half_year_growth: Floats  # sqrt(1 + guaranteed_rate)
    profit_share: Floats
    fee: Floats
    lapse_rate: Floats
    reserve: Floats
    policies: Floats
    dying: Floats
    maturing: Floats


class AnnuityGroups(NamedTuple):
    """Terms on (group,) and pooled vectors on (year, group)."""

    technical_rate: Floats
    profit_share: Floats
    fee: Floats
    reserve: Floats
    policies: Floats
    payment: Floats


class Book(NamedTuple):
    savings: SavingsGroups
    annuities: AnnuityGroups


class RateRule(NamedTuple):
    """A zero rate of the scenario plus a spread."""

    maturity: int
    spread: float


class Rules(NamedTuple):
    """Assumptions and management rules."""

    horizon: int
    negligible: float  # an amount too small to divide by
    lapse_law: LapseCorridor
    expected_rate: RateRule
    cost_per_policy: Floats  # (year,)
    costs_follow_prices: bool
    cost_on_reserve: float
    dividend_yield: Floats  # (EQUITIES | PROPERTY,)
    bond_share: float
    index_share: Floats  # (EQUITIES | PROPERTY,)
    reinvestment_maturity: int
    has_target: bool
    target_rate: RateRule
    legal_minimum: bool
    terminal_gain_share: float
    tax_rate: float


class Market(NamedTuple):
    """One scenario, on (year,); `zero_price` on (year, maturity from 1)."""

    deflator: Floats
    equity: Floats
    property: Floats
    inflation: Floats
    zero_price: Floats
