"""The compiled projection of a block of scenarios through all years."""

from collections.abc import Callable
from typing import Any

from alm.arrays import Floats
from alm.compiled import entry, inlined, step
from alm.fingerprint import code_fingerprint
from alm.fund.annuity_steps import open_year, pay_annuities, revalue_annuities
from alm.fund.asking import ask_lapses, ask_memory, ask_sources, ask_targets, ask_trades, start_paths
from alm.fund.attribution import attribute_annuities, attribute_savings
from alm.fund.crediting import credit_savings, set_savings_rates, set_targets
from alm.fund.exits import pay_savers, total_outgo
from alm.fund.markets import collect_income
from alm.fund.mass_lapse import pay_mass_lapse
from alm.fund.profit_sharing import fill_ppe, set_annuity_rates, set_book_yield, share_profits
from alm.fund.rebalancing import rebalance
from alm.fund.settlement import close_accounts, record_balance_sheet, wind_up
from alm.fund.showing import show_end, show_markets, show_start, show_target, show_yield
from alm.fund.state import Book, Fund, Market, Probes, Rules, Savers
from alm.fund.treaties import open_treaties, settle_treaties
from alm.fund.write_downs import provide_for_losses
from alm.lanes import LANES


@step
def project_year(
    funds: Fund, savers: Savers, book: Book, markets: Market, rules: Rules, year: int, out: Any, works: Any
) -> bool:
    """The savers' steps take all the lanes at once, and the fund's take them one by one. False if a rule has failed."""
    own = rules.own
    for lane in range(len(out) if own.is_used else 0):
        show_start(_fund(funds, lane), rules, year)
    if own.sets_lapses and not ask_lapses(funds, savers, book.savings, markets, rules, year):
        return False
    pay_savers(savers, book.savings, markets, rules, year, out, works)
    for lane in range(len(out)):
        fund, market, accounts, work = _fund(funds, lane), _scenarios(markets, lane), out[lane], works[lane]
        work.reserve_gains = 0.0
        if year == 1:
            pay_mass_lapse(fund, book.mass_lapse, market, rules, accounts, work)
        open_year(fund, book.annuities, market, rules, year, accounts, work)
        open_treaties(fund, accounts, work)
        total_outgo(fund, rules, accounts, work)
        collect_income(fund, market, rules, year, accounts, work)
        pay_annuities(fund, book.annuities, year, accounts, work)
        if own.is_used:
            show_markets(fund, market, rules, year, accounts)
    if not ask_trades(funds, savers, rules, year, works):
        return False
    for lane in range(len(out)):
        fund, market, accounts, work = _fund(funds, lane), _scenarios(markets, lane), out[lane], works[lane]
        rebalance(fund, market, rules, year, accounts, work)
        provide_for_losses(fund, rules, accounts)
        set_book_yield(rules, accounts, work)
        set_annuity_rates(fund, book.annuities, market, rules, year, accounts, work)
        if own.is_used:
            show_yield(fund, rules, year, accounts)
    if own.asks.target_rate and not ask_targets(funds, savers, rules, year):
        return False
    set_targets(savers, markets, rules, year, out)
    set_savings_rates(savers, book.savings, rules, year, out, works)
    for lane in range(len(out) if own.is_used else 0):
        show_target(_fund(funds, lane), _scenarios(markets, lane), rules, year, out[lane], works[lane])
    if not ask_sources(funds, savers, rules, year, works):
        return False
    for lane in range(len(out)):
        share_profits(_fund(funds, lane), rules, out[lane], works[lane])
    credit_savings(funds, savers, book.savings, markets, rules, year, out, works)
    for lane in range(len(out)):
        fund, accounts, work = _fund(funds, lane), out[lane], works[lane]
        revalue_annuities(fund, savers, lane, book, work.flat_rate, year, accounts)
        fill_ppe(fund, rules, accounts, work)
        settle_treaties(fund, book, rules, year, accounts, work)
        close_accounts(fund, rules, accounts, work)
        record_balance_sheet(fund, accounts)
        if own.is_used:
            show_end(fund, rules, year, accounts)
    return not own.asks.remember or ask_memory(funds, savers, rules, year, len(out))


@step
def _copy(source: Floats, target: Floats) -> None:
    for i in range(len(source)):
        target[i] = source[i]


@step
def _save(memory: Floats, probes: Probes, first: int, paths: int, year: int) -> None:
    for lane in range(paths):
        for i in range(probes.places.shape[1]):
            probes.states[first + lane, year, i] = memory[probes.places[lane, i]]


@inlined
def _fund(funds: Fund, lane: int) -> Fund:
    return Fund(
        funds.balance[lane],  # type: ignore[index]
        funds.ppe[lane],
        funds.bond_flows[lane],
        funds.bond_book[lane],
        funds.bond_held[lane],
        funds.index_value[lane],
        funds.index_book[lane],
        funds.bond_returns[lane],
        funds.index_pdd[lane],
        funds.opening_held[lane],
        funds.lot_value[lane],
        funds.lot_cost[lane],
        funds.lot_pdd[lane],
        funds.revaluation[lane],
        funds.annuity_persistence[lane],
        funds.annuity_rate[lane],
        funds.shown[lane],
        funds.shares[lane],
    )


@step
def _scenarios(markets: Market, s: Any) -> Market:
    """One of them, or a slice."""
    return Market(
        markets.deflator[s],
        markets.equity[s],
        markets.property[s],
        markets.inflation[s],
        markets.target_rate[s],
        markets.expected_rate[s],
        markets.derivative_flows[s],
        markets.zero_price[s],
        markets.indexed_zero_price[s],
    )


def _compile(source: str) -> Callable[..., Any]:
    """Numba's disk cache watches this file alone, but its key includes a function's closure.

    Closing over a hash of all the steps' source keeps a stale kernel from ever being loaded.
    """

    @entry
    def project_block(
        opening: Floats,
        memory: Floats,
        funds: Fund,
        savers: Savers,
        first: int,
        book: Book,
        scenarios: Market,
        rules: Rules,
        probes: Probes,
        out: Any,
        work: Any,
    ) -> int:
        """Fill `out`, records on (scenario, year) that hold only unit-linked amounts.

        `funds` and `savers` are views on `memory`, which `opening` holds as it is at the end of the year `first`.
        """
        for s in range(0, len(out), LANES):
            paths = min(LANES, len(out) - s)
            markets, weights = _scenarios(scenarios, slice(s, s + paths)), probes.weights[s : s + paths]
            _copy(opening, memory)
            if rules.own.is_used:
                start_paths(rules, s, paths)
            for lane in range(paths):
                record_balance_sheet(_fund(funds, lane), out[s + lane, first])
            for year in range(first + 1, rules.horizon + 1):
                if len(weights):
                    attribute_savings(savers, book.savings, markets, rules, year, weights, probes, False)
                    attribute_annuities(funds, book.annuities, markets, rules, year, weights, probes, False)
                if not project_year(funds, savers, book, markets, rules, year, out[s : s + paths, year], work[:paths]):
                    return 0
                if len(weights):
                    attribute_savings(savers, book.savings, markets, rules, year, weights, probes, True)
                    attribute_annuities(funds, book.annuities, markets, rules, year, weights, probes, True)
                if len(probes.states):
                    _save(memory, probes, s, paths, year)
            for lane in range(paths):
                wind_up(_fund(funds, lane), book, rules, out[s + lane, rules.horizon])
        return len(source)

    return project_block


_SOURCES = "fund", "liabilities", "compiled.py", "lanes.py", "rules/layout.py", "rules/addresses.py"
project_block = _compile(code_fingerprint(*_SOURCES))
