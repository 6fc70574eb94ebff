"""The compiled projection of a block of scenarios through all years."""

from collections.abc import Callable
from typing import Any

from alm.arrays import Floats
from alm.compiled import entry, step
from alm.fingerprint import code_fingerprint
from alm.fund.accounts import Accounts, Workings
from alm.fund.crediting import credit_savings, revalue_annuities
from alm.fund.exits import pay_annuities, pay_exits
from alm.fund.markets import collect_income
from alm.fund.profit_sharing import share_profits
from alm.fund.settlement import close_accounts, record_balance_sheet, wind_up
from alm.fund.state import Book, Fund, Market, Rules
from alm.fund.trading import rebalance


@step
def project_year(
    fund: Fund, book: Book, market: Market, rules: Rules, year: int, accounts: Accounts, work: Workings
) -> None:
    pay_exits(fund, book, market, rules, year, accounts, work)
    collect_income(fund, market, rules, year, accounts, work)
    pay_annuities(fund, book.annuities, year, accounts)
    rebalance(fund, market, rules, year, accounts, work)
    bonus = share_profits(fund, book, market, rules, year, accounts, work)
    credit_savings(fund, book.savings, bonus, market, rules, year, accounts, work)
    revalue_annuities(fund, book.annuities, bonus, year)
    close_accounts(fund, rules, accounts, work)
    record_balance_sheet(fund, year, accounts)


def _compile(source: str) -> Callable[..., Any]:
    """Numba's disk cache watches this file alone, but its key includes a function's closure.

    Closing over a hash of all the steps' source keeps a stale kernel from ever being loaded.
    """

    @entry
    def project_block(
        opening: Floats, fund: Fund, book: Book, markets: Market, rules: Rules, out: Any, work: Any
    ) -> int:
        """Fill `out`, zeroed records on (scenario, year), starting each path from the memory `opening`."""
        for s in range(len(out)):
            for i in range(len(opening)):
                fund.memory[i] = opening[i]
            market = Market(
                markets.deflator[s], markets.equity[s], markets.property[s], markets.inflation[s], markets.zero_price[s]
            )
            record_balance_sheet(fund, 0, out[s, 0])
            for year in range(1, rules.horizon + 1):
                project_year(fund, book, market, rules, year, out[s, year], work)
            wind_up(fund, rules, out[s, rules.horizon])
        return len(source)

    return project_block


project_block = _compile(code_fingerprint("fund", "liabilities", "compiled.py"))
