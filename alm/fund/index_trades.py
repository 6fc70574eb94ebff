"""Trades in equities, property and investment funds: pro rata on one pool, or lot by lot."""

from alm.compiled import step
from alm.fund.state import FUNDS, Fund, Rules

_NO_GAIN = 1 - 1e-12  # what was written down to its value is not sold for a gain that is only rounding


@step
def trade_index(fund: Fund, index: int, wanted: float, rules: Rules, year: int) -> float:
    """Buy or sell until the holding is worth `wanted`. Returns the gain on the cost less the PDD."""
    value, cost, lots = fund.index_value[index], fund.index_book[index], _lots(fund, index)
    gain = 0.0
    if wanted < value and lots:
        gain = _sell_lots(fund, index, value - wanted, wanted == 0, rules.investment.newest_lots_first)
    elif wanted < value:
        gain = _sell_share(fund, index, 1 - wanted / value)
    elif wanted > value and lots:
        this_year = lots - 1 - rules.horizon + year
        fund.lot_value[index, this_year] = fund.lot_cost[index, this_year] = wanted - value
    fund.index_value[index] = wanted
    fund.index_book[index] = cost + wanted - value + gain
    fund.balance.cash += value - wanted
    return gain


@step
def _lots(fund: Fund, index: int) -> int:
    return fund.lot_value.shape[1] if index < FUNDS else 0


@step
def _sell_share(fund: Fund, index: int, share: float) -> float:
    """Of every line. Returns the gain."""
    fund.opening_held[index] *= 1 - share
    fund.index_pdd[index] *= 1 - share
    return share * (fund.index_value[index] - fund.index_book[index])


@step
def _sell_lots(fund: Fund, index: int, amount: float, everything: bool, newest_first: bool) -> float:
    """Returns the gain. A lot that is worth nothing goes when its turn comes."""
    values, costs, gain = fund.lot_value[index], fund.lot_cost[index], 0.0
    for turn in range(len(values)):
        lot = len(values) - 1 - turn if newest_first else turn
        whole = everything or values[lot] <= amount
        sold = 1.0 if whole else max(amount, 0.0) / values[lot]
        gain += sold * (values[lot] - costs[lot])
        amount -= sold * values[lot]
        values[lot] *= 1 - sold
        costs[lot] *= 1 - sold
        fund.lot_pdd[index, lot] *= 1 - sold
        if not whole:
            break
    return gain


@step
def _step_up(fund: Fund, index: int, share: float, at_most: float) -> float:
    """Sell and buy back, to book `share` of each gain, oldest lots first. Returns what was booked."""
    values, costs, booked = fund.lot_value, fund.lot_cost, 0.0
    for lot in range(_lots(fund, index)):
        value, cost = values[index, lot], costs[index, lot]
        gain = min(share * max(value - cost, 0.0), at_most - booked)
        if gain > 0 and cost < _NO_GAIN * value:
            fund.lot_pdd[index, lot] *= 1 - gain / (value - cost)
            costs[index, lot] += gain
            booked += gain
    unrealised = fund.index_value[index] - fund.index_book[index]
    if not _lots(fund, index) and fund.index_book[index] < _NO_GAIN * fund.index_value[index]:
        booked = _sell_share(fund, index, min(share, at_most / unrealised))
    fund.index_book[index] += booked
    return booked


@step
def realise_share_of_gains(fund: Fund, index: int, share: float) -> float:
    return _step_up(fund, index, share, fund.index_value[index]) if share > 0 else 0.0


@step
def realise_gains(fund: Fund, wanted: float) -> float:
    """Book up to `wanted` of the gains on equities, property, then investment funds. Returns what was booked."""
    realised = 0.0
    for index in range(len(fund.index_value)):
        if realised < wanted:
            realised += _step_up(fund, index, 1.0, wanted - realised)
    return realised
