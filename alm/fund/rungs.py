"""What one rung of the bond ladders pays and is worth at a year end."""

from alm.compiled import step
from alm.fund.state import Fund, Investment, Market
from alm.fund.totals import dot


@step
def first_rung(investment: Investment, year: int) -> int:
    """With rungs by maturity, that of the bonds redeemed in `year`. Those before it are empty by then."""
    return year if investment.by_maturity else 0


@step
def rung_bought(investment: Investment, year: int, maturity: int, is_longer: bool) -> int:
    """Of two maturities that are bought together, the longer counts as the older lot."""
    if investment.opening_rungs < 0:
        return first_rung(investment, year + maturity)
    return investment.opening_rungs + 2 * year - (2 if is_longer else 1)


@step
def rung_payments(fund: Fund, rung: int, market: Market, investment: Investment, year: int) -> float:
    paid = fund.bond_flows[rung, year]
    if len(investment.floating):
        paid += fund.bond_held[rung] * investment.floating[rung, year] * (1 / market.zero_price[year - 1, 0] - 1)
    if len(investment.linked_flows):
        paid += _indexed(fund, rung, market, year) * investment.linked_flows[rung, year]
    return paid


@step
def rung_value(fund: Fund, rung: int, market: Market, investment: Investment, year: int) -> float:
    """The floating coupon of a later year is worth its nominal at that year's start, less the same at its end."""
    prices = market.zero_price[year]
    value = dot(fund.bond_flows[rung, year + 1 :], prices)
    if len(investment.floating):
        nominal = investment.floating[rung, year + 1 :]
        value += fund.bond_held[rung] * (nominal[0] + dot(nominal[1:], prices[:-1]) - dot(nominal, prices))
    if len(investment.linked_flows):
        real = dot(investment.linked_flows[rung, year + 1 :], market.indexed_zero_price[year])
        value += _indexed(fund, rung, market, year) * real
    return value


@step
def rung_book(fund: Fund, rung: int, market: Market, investment: Investment, year: int) -> float:
    """The amortised cost of linked bonds follows prices."""
    book = fund.bond_book[rung, year]
    if len(investment.linked_flows):
        book += _indexed(fund, rung, market, year) * investment.linked_book[rung, year]
    return book


@step
def _indexed(fund: Fund, rung: int, market: Market, year: int) -> float:
    return fund.bond_held[rung] * market.inflation[year] / market.inflation[0]
