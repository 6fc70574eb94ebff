"""A year of the markets: income, new values, and the surprise on each holding."""

import math

from alm.assets.investment_funds import FIRST_BOND
from alm.compiled import step
from alm.fund.accounts import Accounts, Workings
from alm.fund.rungs import first_rung, rung_book, rung_payments, rung_value
from alm.fund.state import EQUITIES, FUNDS, PROPERTY, Fund, Investment, Market, Rules
from alm.fund.totals import dot


@step
def collect_income(fund: Fund, market: Market, rules: Rules, year: int, accounts: Accounts, work: Workings) -> None:
    accounts.rate_surprise = _earn_interest(fund, market, year, accounts, work.mid_year_outgo)
    accounts.rate_surprise += _collect_coupons(fund, market, rules.investment, year, accounts)
    equity_return = market.equity[year] / market.equity[year - 1]
    accounts.equity_surprise = _collect_dividends(fund, EQUITIES, equity_return, market, rules, year, accounts)
    property_return = market.property[year] / market.property[year - 1]
    accounts.property_surprise = _collect_dividends(fund, PROPERTY, property_return, market, rules, year, accounts)
    if len(fund.index_value) > FUNDS:
        _collect_from_funds(fund, equity_return, property_return, market, rules.investment, year, accounts)
    accounts.derivative_surprise = _settle_derivatives(fund, market, rules.investment, year, accounts)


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
def _collect_coupons(fund: Fund, market: Market, investment: Investment, year: int, accounts: Accounts) -> float:
    """Income is what the bonds pay, plus the change in their amortised cost."""
    balance, opening = fund.balance, fund.balance.bonds
    received = value = book = 0.0
    for rung in range(first_rung(investment, year), len(fund.bond_held)):
        received += rung_payments(fund, rung, market, investment, year)
        value += rung_value(fund, rung, market, investment, year)
        book += rung_book(fund, rung, market, investment, year)
    accounts.investment_income += received + book - balance.bonds_book
    balance.cash += received
    balance.bonds, balance.bonds_book = value, book
    return surprise(opening, value + received, market, year)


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


@step
def _collect_from_funds(
    fund: Fund,
    equity_return: float,
    property_return: float,
    market: Market,
    investment: Investment,
    year: int,
    accounts: Accounts,
) -> None:
    """Each earns the return of its mix. Its income is dividends, rents, and the one-year rate on the rest."""
    before, after, returns = market.zero_price[year - 1], market.zero_price[year], fund.bond_returns
    returns[0] = 1 / before[0]
    for m in range(1, len(returns)):
        returns[m] = after[m - 1] / before[m]
    for held in range(len(investment.exposures)):
        opening, shares = fund.index_value[FUNDS + held], investment.exposures[held]
        equities, estate = opening * shares[EQUITIES], opening * shares[PROPERTY]
        rest, grown_rest = opening - equities - estate, opening * dot(shares[FIRST_BOND:], returns)
        grown_equities, grown_estate = equities * equity_return, estate * property_return
        income = (
            grown_equities * investment.dividend_yield[EQUITIES] + grown_estate * investment.dividend_yield[PROPERTY]
        )
        paid = investment.distributing[held] * max(income + rest * (returns[0] - 1), 0.0)
        fund.index_value[FUNDS + held] = grown_equities + grown_estate + grown_rest - paid
        fund.balance.cash += paid
        accounts.investment_income += paid
        accounts.equity_surprise += surprise(equities, grown_equities, market, year)
        accounts.property_surprise += surprise(estate, grown_estate, market, year)
        accounts.rate_surprise += surprise(rest, grown_rest, market, year)


@step
def _settle_derivatives(fund: Fund, market: Market, investment: Investment, year: int, accounts: Accounts) -> float:
    """No path prices them: they are carried at the value expected today. Only their whole life's surprise is fair."""
    balance, opening, received = fund.balance, fund.balance.derivatives, market.derivative_flows[year]
    accounts.derivative_flows = received
    accounts.investment_income += received + investment.derivatives_book[year] - balance.derivatives_book
    balance.cash += received
    balance.derivatives, balance.derivatives_book = investment.derivatives[year], investment.derivatives_book[year]
    return surprise(opening, balance.derivatives + received, market, year)
