"""Totals of the fund's balance sheet, and the small helpers that the steps share."""

from alm.arrays import Floats
from alm.compiled import step
from alm.fund.state import EQUITIES, PROPERTY, Fund, Market, RateRule, Rules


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
    return fund.balance.cash + fund.bond_book[year] + fund.index_book[EQUITIES] + fund.index_book[PROPERTY]


@step
def provisions(fund: Fund) -> float:
    """What the fund owes its policyholders."""
    return fund.balance.savings_reserve + fund.balance.annuity_reserve + total(fund.ppe)


@step
def reference_rate(rule: RateRule, market: Market, year: int) -> float:
    return market.zero_price[year, rule.maturity - 1] ** (-1 / rule.maturity) - 1 + rule.spread
