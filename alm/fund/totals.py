"""Totals of the fund's balance sheet, and the small helpers that the steps share."""

from typing import Any

from alm.arrays import Floats
from alm.compiled import step
from alm.fund.state import Costs, Fund, Rules, SavingsClass


@step
def total(amounts: Floats) -> float:
    result = 0.0
    for i in range(len(amounts)):
        result += amounts[i]
    return result


@step
def dot(amounts: Floats, factors: Floats) -> float:
    """Over the length of `factors`."""
    result = 0.0
    for i in range(len(factors)):
        result += amounts[i] * factors[i]
    return result


@step
def ratio(amount: float, base: float, rules: Rules) -> float:
    """`amount` over `base`, and 0 when nothing is left of the base."""
    return amount / base if base > rules.negligible else 0.0


@step
def market_assets(fund: Fund) -> float:
    """Those that can be sold: derivatives are held to their term, which the horizon ends at the latest."""
    return fund.balance.cash + fund.balance.bonds + total(fund.index_value)


@step
def book_assets(fund: Fund) -> float:
    return fund.balance.cash + fund.balance.bonds_book + fund.balance.derivatives_book + total(fund.index_book)


@step
def provisions(fund: Fund) -> float:
    """What the fund owes its policyholders."""
    return fund.balance.savings_reserve + fund.balance.annuity_reserve + total(fund.ppe)


@step
def unit_cost(costs: Costs, segment: int, prices: Any, year: int) -> Any:
    """`prices` is the index at the start of the year, on one path or on all lanes."""
    return costs.per_policy[year, segment] * (1 + costs.follow_prices[segment] * (prices - 1))


@step
def guarantee(terms: SavingsClass, year: int) -> float:
    return terms.guaranteed_rate if year <= terms.guarantee_years else terms.later_guarantee


@step
def kept_of_yield(profit_share: float, fee: float, floor: float, rules: Rules) -> float:
    """What comes off share x yield: the fee; or what makes the rate floor + share x (yield - fee - floor)."""
    return fee - (1 - profit_share) * (floor + fee) if rules.crediting.on_excess_yield else fee
