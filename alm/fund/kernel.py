"""The compiled projection of a block of scenarios through all years."""

from collections.abc import Callable
from typing import Any

from alm.arrays import Floats
from alm.compiled import entry, step
from alm.fingerprint import code_fingerprint
from alm.fund.accounts import Accounts, Workings
from alm.fund.annuity_steps import open_year, pay_annuities, revalue_annuities
from alm.fund.attribution import attribute_closing, attribute_opening
from alm.fund.crediting import credit_savings
from alm.fund.exits import pay_exits
from alm.fund.markets import collect_income
from alm.fund.mass_lapse import pay_mass_lapse
from alm.fund.profit_sharing import fill_ppe, share_profits
from alm.fund.rebalancing import rebalance
from alm.fund.settlement import close_accounts, record_balance_sheet, wind_up
from alm.fund.state import Book, Fund, Market, Probes, Rules
from alm.fund.write_downs import provide_for_losses


@step
def project_year(
    fund: Fund, book: Book, market: Market, rules: Rules, year: int, accounts: Accounts, work: Workings
) -> None:
    work.reserve_gains = 0.0
    if year == 1:
        pay_mass_lapse(fund, book.mass_lapse, market, rules, accounts, work)
    open_year(fund, book.annuities, rules, year, accounts, work)
    pay_exits(fund, book, market, rules, year, accounts, work)
    collect_income(fund, market, rules, year, accounts, work)
    pay_annuities(fund, book.annuities, year, accounts)
    rebalance(fund, market, rules, year, accounts, work)
    provide_for_losses(fund, rules, accounts)
    bonus = share_profits(fund, book, market, rules, year, accounts, work)
    credit_savings(fund, book, bonus, market, rules, year, accounts, work)
    revalue_annuities(fund, book.annuities, bonus.flat_rate, year, accounts)
    fill_ppe(fund, rules, accounts, work)
    close_accounts(fund, rules, accounts, work)
    record_balance_sheet(fund, year, accounts)


@step
def _copy(source: Floats, target: Floats) -> None:
    for i in range(len(source)):
        target[i] = source[i]


@step
def _scenario(markets: Market, s: int) -> Market:
    return Market(
        markets.deflator[s],
        markets.equity[s],
        markets.property[s],
        markets.inflation[s],
        markets.target_rate[s],
        markets.expected_rate[s],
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
        first: int,
        fund: Fund,
        book: Book,
        markets: Market,
        rules: Rules,
        probes: Probes,
        out: Any,
        work: Any,
    ) -> int:
        """Fill `out`, records on (scenario, year) that hold only unit-linked amounts.

        `opening` is the fund's memory at the end of the year `first`.
        """
        for s in range(len(out)):
            market = _scenario(markets, s)
            _copy(opening, fund.memory)
            record_balance_sheet(fund, first, out[s, first])
            for year in range(first + 1, rules.horizon + 1):
                if len(probes.weights):
                    attribute_opening(fund, book, market, rules, year, probes.weights[s], probes)
                project_year(fund, book, market, rules, year, out[s, year], work)
                if len(probes.weights):
                    attribute_closing(fund, book, market, rules, year, probes.weights[s], probes)
                if len(probes.states):
                    _copy(fund.memory, probes.states[s, year])
            wind_up(fund, book, rules, out[s, rules.horizon])
        return len(source)

    return project_block


project_block = _compile(code_fingerprint("fund", "liabilities", "compiled.py"))
