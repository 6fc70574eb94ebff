"""Unrealised losses on equities, property and investment funds: the PDD line by line, then the PRE on what is left."""

from alm.arrays import Floats
from alm.compiled import step
from alm.fund.accounts import Accounts
from alm.fund.state import EQUITIES, FUNDS, PROPERTY, Fund, Impairment, Rules
from alm.fund.totals import total


@step
def provide_for_losses(fund: Fund, rules: Rules, accounts: Accounts) -> None:
    """PRE(t) = min(U, PRE(t-1) + U / 3), with U the loss left by the PDD (Code des assurances, R343-5 and R343-10)."""
    if rules.impairment.kept > 0:
        for index in (EQUITIES, PROPERTY):
            if fund.lot_value.shape[1]:
                added = _by_lot(fund.lot_value[index], fund.lot_cost[index], fund.lot_pdd[index], rules.impairment)
            else:
                added = _by_line(fund, index, rules.impairment)
            fund.index_book[index] -= added
            accounts.pdd_added += added
        values, costs = fund.index_value[FUNDS:], fund.index_book[FUNDS:]
        accounts.pdd_added += _by_lot(values, costs, fund.index_pdd[FUNDS:], rules.impairment)
    if rules.pre_rate > 0:
        loss = max(total(fund.index_book) - total(fund.index_value), 0.0)
        accounts.pre_added = min(loss - fund.balance.pre, rules.pre_rate * loss)
        fund.balance.pre += accounts.pre_added


@step
def _by_lot(values: Floats, costs: Floats, held: Floats, rule: Impairment) -> float:
    """`costs` are net of the PDD that is `held`. Returns the change in the PDD."""
    added = 0.0
    for lot in range(len(values)):
        cost = costs[lot] + held[lot]
        needed = rule.provided * (cost - values[lot]) if values[lot] < rule.kept * cost else 0.0
        added += needed - held[lot]
        costs[lot], held[lot] = cost - needed, needed
    return added


@step
def _by_line(fund: Fund, index: int, rule: Impairment) -> float:
    """Returns the change in the PDD.

    Trades are spread over the lines by market value. A line with the opening cost c and the share v of the value
    therefore costs a c + b v, with the same a and b for all, and the lines written down are always the first ones.
    """
    costs, shares, value = rule.cost[index], rule.share_of_value[index], fund.index_value[index]
    a = fund.opening_held[index]
    b = fund.index_book[index] + fund.index_pdd[index] - a * costs[-1]
    low, high = 0, len(costs) - 1
    while low < high:
        line = (low + high + 1) // 2
        c, v = costs[line] - costs[line - 1], shares[line] - shares[line - 1]
        low, high = (line, high) if value * v < rule.kept * (a * c + b * v) else (low, line - 1)
    added = rule.provided * (a * costs[low] + (b - value) * shares[low]) - fund.index_pdd[index]
    fund.index_pdd[index] += added
    return added
