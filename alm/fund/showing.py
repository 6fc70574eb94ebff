"""What the user's own rules are shown of a path. Each year has a record, which is filled in as the year goes."""

import math
from typing import Any

from alm.compiled import step
from alm.fund.accounts import Accounts, Workings
from alm.fund.result import margin
from alm.fund.state import EQUITIES, FUNDS, PROPERTY, Fund, Market, Rules
from alm.fund.totals import book_assets, market_assets, total

SET_ASIDE, AT_TARGET = -2, -1
"""Two records after those of the years: a spare one, and the latest year as it stood when its target was asked."""


@step
def shown_in(fund: Fund, rules: Rules, year: int) -> Any:
    return fund.shown[rules.own.elapsed + year]


@step
def show_start(fund: Fund, rules: Rules, year: int) -> None:
    """The year before as it ended, less what belongs to that year alone."""
    if year == 1:
        show_balance(fund, shown_in(fund, rules, 0))
    fund.shown[rules.own.elapsed + year] = shown_in(fund, rules, year - 1)
    shown = shown_in(fund, rules, year)
    shown.number += 1
    shown.last_served_rate = shown.served_rate
    shown.book_yield = shown.target_rate = shown.expected_rate = shown.shortfall = shown.margin = math.nan
    shown.served_rate = shown.lapse_rate = math.nan


@step
def show_markets(fund: Fund, market: Market, rules: Rules, year: int, accounts: Accounts) -> None:
    shown = shown_in(fund, rules, year)
    shown.date += 1
    shown.maturity_asked = math.nan
    shown.equity_index *= market.equity[year] / market.equity[year - 1]
    shown.property_index *= market.property[year] / market.property[year - 1]
    shown.price_index *= market.inflation[year] / market.inflation[year - 1]
    shown.lapse_rate = accounts.lapse_rate
    show_balance(fund, shown)


@step
def show_yield(fund: Fund, rules: Rules, year: int, accounts: Accounts) -> None:
    shown = shown_in(fund, rules, year)
    shown.book_yield = accounts.book_yield
    show_balance(fund, shown)
    fund.shown[AT_TARGET] = shown


@step
def show_target(fund: Fund, market: Market, rules: Rules, year: int, accounts: Accounts, work: Workings) -> None:
    shown = shown_in(fund, rules, year)
    shown.target_rate, shown.shortfall = accounts.target_rate, work.shortfall
    shown.expected_rate = accounts.target_rate if rules.own.target_is_expected else market.expected_rate[year]
    shown.margin = margin(rules, accounts, work)


@step
def show_end(fund: Fund, rules: Rules, year: int, accounts: Accounts) -> None:
    shown = shown_in(fund, rules, year)
    shown.served_rate = accounts.served_rate
    show_balance(fund, shown)


@step
def show_balance(fund: Fund, shown: Any) -> None:
    balance, values, costs = fund.balance, fund.index_value, fund.index_book
    shown.bonds, shown.bonds_book, shown.cash = balance.bonds, balance.bonds_book, balance.cash
    shown.equities, shown.equities_book = values[EQUITIES], costs[EQUITIES]
    shown.property, shown.property_book = values[PROPERTY], costs[PROPERTY]
    shown.investment_funds, shown.investment_funds_book = total(values[FUNDS:]), total(costs[FUNDS:])
    shown.assets, shown.book_assets = market_assets(fund), book_assets(fund)
    shown.unrealised_gains = total(values) - total(costs)
    shown.savings_reserve, shown.annuity_reserve = balance.savings_reserve, balance.annuity_reserve
    shown.reserves = balance.savings_reserve + balance.annuity_reserve
    shown.ppe, shown.expiring_ppe = total(fund.ppe), fund.ppe[0]
    shown.capitalisation_reserve, shown.pre = balance.capitalisation_reserve, balance.pre
    shown.own_funds = balance.book_equity + balance.capitalisation_reserve
