"""Trades in bonds."""

from alm.arrays import Floats
from alm.compiled import step
from alm.fund.rungs import first_rung, rung_book, rung_bought, rung_value
from alm.fund.state import Fund, Investment, Market


@step
def sell_bonds(fund: Fund, amount: float, in_turn: bool, market: Market, investment: Investment, year: int) -> float:
    """The same share of every line; or with `in_turn`, one rung after the other. Returns the gain."""
    balance = fund.balance
    sold, left, cost = amount / balance.bonds, amount, 0.0
    for turn in range(first_rung(investment, year + 1), len(fund.bond_held)):
        rung = turn if investment.opening_rungs < 0 else len(fund.bond_held) - 1 - turn
        if in_turn and len(fund.bond_held) > 1:
            value = rung_value(fund, rung, market, investment, year)
            sold = min(left / value, 1.0) if value > 0 else 0.0
            left -= sold * value
        cost += sold * rung_book(fund, rung, market, investment, year)
        flows, book = fund.bond_flows[rung, year + 1 :], fund.bond_book[rung, year:]
        for m in range(market.zero_price.shape[1]):
            flows[m] *= 1 - sold
            book[m] *= 1 - sold
        fund.bond_held[rung] *= 1 - sold
        if in_turn and 0 < sold < 1:
            break
    balance.bonds -= amount
    balance.bonds_book -= cost
    balance.cash += amount
    return amount - cost


@step
def buy_bonds(fund: Fund, amount: float, market: Market, investment: Investment, year: int) -> None:
    maturity, longer = investment.maturity, 0.0
    if investment.duration > 0:
        maturity, longer = _maturity_for_duration(fund, amount, market, investment, year)
    _buy_at_par(fund, amount * (1 - longer), maturity, False, market.zero_price[year], investment, year)
    if longer > 0:
        _buy_at_par(fund, amount * longer, maturity + 1, True, market.zero_price[year], investment, year)


@step
def _buy_at_par(
    fund: Fund, amount: float, maturity: int, is_longer: bool, prices: Floats, investment: Investment, year: int
) -> None:
    """With S(m) the share not defaulted, the coupon is (1 - S(n) P(n)) / (S(1) P(1) + ... + S(n) P(n)).

    It holds a spread that the defaults take back exactly, so buying it creates no value.
    """
    annuity, solvent = 0.0, investment.solvent
    for m in range(maturity):
        annuity += solvent[m] * prices[m]
    coupon = (1 - solvent[maturity - 1] * prices[maturity - 1]) / annuity
    rung = rung_bought(investment, year, maturity, is_longer)
    flows, book = fund.bond_flows[rung, year + 1 :], fund.bond_book[rung, year:]
    book[0] += amount
    for m in range(maturity - 1):
        flows[m] += amount * solvent[m] * coupon
        book[m + 1] += amount * solvent[m]
    flows[maturity - 1] += amount * solvent[maturity - 1] * (1 + coupon)
    fund.balance.bonds += amount
    fund.balance.bonds_book += amount
    fund.balance.cash -= amount


@step
def _maturity_for_duration(
    fund: Fund, amount: float, market: Market, investment: Investment, year: int
) -> tuple[int, float]:
    """The maturity, and the share to buy a year longer, that bring the bonds in euros nearest to their duration."""
    prices, solvent, excess = market.zero_price[year], investment.solvent, 0.0
    for rung in range(first_rung(investment, year + 1), len(fund.bond_held)):
        start = 1.0
        for m in range(len(prices)):
            excess += (m + 1 - investment.duration) * fund.bond_flows[rung, year + 1 + m] * prices[m]
            if len(investment.floating):
                dated = (m - investment.duration) * start - (m + 1 - investment.duration) * prices[m]
                excess += fund.bond_held[rung] * investment.floating[rung, year + 1 + m] * dated
            start = prices[m]
    wanted = investment.duration - excess / amount
    annuity = weighted = shorter = 0.0
    for m in range(len(prices)):
        price = solvent[m] * prices[m]
        annuity += price
        weighted += (m + 1) * price
        duration = (1 - price) / annuity * weighted + (m + 1) * price
        if duration >= wanted:
            return (m, (wanted - shorter) / (duration - shorter)) if m else (1, 0.0)
        shorter = duration
    return len(prices), 0.0
