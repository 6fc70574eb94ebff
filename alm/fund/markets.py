"""A year of the markets: income, new values, and the surprise on each holding."""

import math

from alm.arrays import Floats
from alm.compiled import step
from alm.fund.accounts import Accounts, Workings
from alm.fund.state import EQUITIES, PROPERTY, Fund, Investment, Market, Rules


@step
def collect_income(fund: Fund, market: Market, rules: Rules, year: int, accounts: Accounts, work: Workings) -> None:
    accounts.rate_surprise = _earn_interest(fund, market, year, accounts, work.mid_year_outgo)
    accounts.rate_surprise += _collect_coupons(fund, market, year, accounts)
    if len(rules.investment.linked_flows):
        accounts.rate_surprise += _collect_linked_coupons(fund, market, rules.investment, year, accounts)
    equity_return = market.equity[year] / market.equity[year - 1]
    accounts.equity_surprise = _collect_dividends(fund, EQUITIES, equity_return, market, rules, year, accounts)
    property_return = market.property[year] / market.property[year - 1]
    accounts.property_surprise = _collect_dividends(fund, PROPERTY, property_return, market, rules, year, accounts)


@step
def surprise(opening: float, closing: float, market: Market, year: int) -> float:
    """Deflated closing value and income, less deflated opening value."""
    return market.deflator[year] * closing - market.deflator[year - 1] * opening


@step
def _earn_interest(fund: Fund, market: Market, year: int, accounts: Accounts, mid_year_outgo: float) -> float:
    """Cash earns, or an overdraft costs, the one-year rate; what leaves at mid-year earns half a year of it."""
    one_year = market.zero_price[year - 1, 0]
    invested = fund.balance.cash - mid_year_outgo * math.sqrt(one_year)
    closing = invested / one_year
    accounts.investment_income += closing - (fund.balance.cash - mid_year_outgo)
    fund.balance.cash = closing
    return surprise(invested, closing, market, year)


@step
def _collect_coupons(fund: Fund, market: Market, year: int, accounts: Accounts) -> float:
    """Income is what the bonds pay, plus the change in their amortised cost."""
    opening, received = fund.balance.bonds - fund.balance.linked_bonds, fund.bond_flows[year]
    value = _value(fund.bond_flows[year + 1 :], market.zero_price[year])
    fund.balance.bonds = value
    fund.balance.cash += received
    accounts.investment_income += received + fund.bond_book[year] - fund.bond_book[year - 1]
    return surprise(opening, value + received, market, year)


@step
def _collect_linked_coupons(fund: Fund, market: Market, investment: Investment, year: int, accounts: Accounts) -> float:
    """Flows and amortised cost follow prices, and the year's indexation is income."""
    balance = fund.balance
    balance.linked_held *= market.inflation[year] / market.inflation[year - 1]
    opening, received = balance.linked_bonds, balance.linked_held * investment.linked_flows[year]
    book = balance.linked_held * investment.linked_book[year]
    accounts.investment_income += received + book - balance.linked_book
    balance.linked_book = book
    balance.linked_bonds = balance.linked_held * _value(
        investment.linked_flows[year + 1 :], market.indexed_zero_price[year]
    )
    balance.bonds += balance.linked_bonds
    balance.cash += received
    return surprise(opening, balance.linked_bonds + received, market, year)


@step
def _value(flows: Floats, prices: Floats) -> float:
    value = 0.0
    for m in range(len(prices)):
        value += flows[m] * prices[m]
    return value


@step
def _collect_dividends(
    fund: Fund, index: int, total_return: float, market: Market, rules: Rules, year: int, accounts: Accounts
) -> float:
    """Dividends and rents come out of the total return."""
    opening = fund.index_value[index]
    grown = opening * total_return
    dividends = grown * rules.investment.dividend_yield[index]
    for lot in range(fund.lot_value.shape[1]):
        fund.lot_value[index, lot] *= total_return * (1 - rules.investment.dividend_yield[index])
    fund.index_value[index] = grown - dividends
    fund.balance.cash += dividends
    accounts.investment_income += dividends
    return surprise(opening, grown, market, year)
