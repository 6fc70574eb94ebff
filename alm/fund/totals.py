"""Totals of the fund's balance sheet, and the small helpers that the steps share."""

from alm.arrays import Floats
from alm.compiled import step
from alm.fund.state import EQUITIES, PROPERTY, Fund, Market, Rules, SavingsGroups


@step
def total(amounts: Floats) -> float:
    result = 0.0
    for i in range(len(amounts)):
        result += amounts[i]
    return result


@step
def ratio(amount: float, base: float, rules: Rules) -> float:
    """`amount` over `base`, and 0 when nothing is left of the base."""
    return amount / base if base > rules.negligible else 0.0


@step
def market_assets(fund: Fund) -> float:
    return fund.balance.cash + fund.balance.bonds + fund.index_value[EQUITIES] + fund.index_value[PROPERTY]


@step
def book_assets(fund: Fund, year: int) -> float:
    bonds = fund.bond_book[year] + fund.balance.linked_book
    return fund.balance.cash + bonds + fund.index_book[EQUITIES] + fund.index_book[PROPERTY]


@step
def provisions(fund: Fund) -> float:
    """What the fund owes its policyholders."""
    return fund.balance.savings_reserve + fund.balance.annuity_reserve + total(fund.ppe)


@step
def unit_cost(rules: Rules, market: Market, year: int) -> float:
    return rules.costs.per_policy[year] * (market.inflation[year - 1] if rules.costs.follow_prices else 1.0)


@step
def row_of(year: int, savings: SavingsGroups) -> int:
    """The year's row of the guarantee, which has a single one when it never changes."""
    return min(year, len(savings.guarantee) - 1)
