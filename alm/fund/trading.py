"""Purchases and sales: rebalancing, and the realisation of gains."""

from alm.compiled import step
from alm.fund.accounts import Accounts, Workings
from alm.fund.state import EQUITIES, PROPERTY, Fund, Market, Rules
from alm.fund.totals import market_assets


@step
def rebalance(fund: Fund, market: Market, rules: Rules, year: int, accounts: Accounts, work: Workings) -> None:
    """Bring each class to its share of market value, keeping in cash the accounts about to reach their term."""
    invested = max(market_assets(fund) - work.savings_due, 0.0)
    for index in (EQUITIES, PROPERTY):
        accounts.realised_gains += _trade_index(fund, index, rules.index_share[index] * invested)
    to_buy = rules.bond_share * invested - fund.balance.bonds
    if to_buy >= 0:
        _buy_bonds(fund, to_buy, market, rules, year)
    else:
        gain = _sell_bonds(fund, -to_buy, market, year)
        absorbed = max(gain, -fund.balance.capitalisation_reserve)
        fund.balance.capitalisation_reserve += absorbed
        accounts.realised_gains += gain - absorbed


@step
def _trade_index(fund: Fund, index: int, wanted: float) -> float:
    """Buy, or sell pro rata, until the holding is worth `wanted`. Returns the gain."""
    value, cost = fund.index_value[index], fund.index_book[index]
    gain = (1 - wanted / value) * (value - cost) if wanted < value else 0.0
    fund.index_value[index] = wanted
    fund.index_book[index] = cost + wanted - value + gain
    fund.balance.cash += value - wanted
    return gain


@step
def _buy_bonds(fund: Fund, amount: float, market: Market, rules: Rules, year: int) -> None:
    """At par: the coupon of a bond of n years is (1 - P(n)) / (P(1) + ... + P(n))."""
    maturity, prices = rules.reinvestment_maturity, market.zero_price[year]
    annuity = 0.0
    for m in range(maturity):
        annuity += prices[m]
    coupon = (1 - prices[maturity - 1]) / annuity
    flows, book = fund.bond_flows[year + 1 :], fund.bond_book[year:]
    for m in range(maturity):
        flows[m] += amount * coupon
        book[m] += amount
    flows[maturity - 1] += amount
    fund.balance.bonds += amount
    fund.balance.cash -= amount


@step
def _sell_bonds(fund: Fund, amount: float, market: Market, year: int) -> float:
    """The same share of every line. Returns the gain."""
    sold = amount / fund.balance.bonds
    gain = amount - sold * fund.bond_book[year]
    flows, book = fund.bond_flows[year + 1 :], fund.bond_book[year:]
    for m in range(market.zero_price.shape[1]):
        flows[m] *= 1 - sold
        book[m] *= 1 - sold
    fund.balance.bonds -= amount
    fund.balance.cash += amount
    return gain


@step
def realise_gains(fund: Fund, wanted: float) -> float:
    """Sell and buy back equities, then property, to book up to `wanted` of their gains. Returns what was booked."""
    realised = 0.0
    for index in (EQUITIES, PROPERTY):
        gain = min(max(fund.index_value[index] - fund.index_book[index], 0.0), wanted - realised)
        fund.index_book[index] += gain
        realised += gain
    return realised
