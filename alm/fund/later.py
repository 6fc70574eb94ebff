"""Annuities and covers past the horizon, which is a numerical setting and must not move their value.

The kernel runs them off once, on today's forward rates, in a fund of cash under the same rules of profit sharing.
Each path then pays that value at the horizon, in proportion to the level that it has brought each group to.
"""

from typing import Any, NamedTuple

import numpy as np

from alm.arrays import Floats
from alm.case.case import Case
from alm.fund import kernel
from alm.fund.accounts import ACCOUNTS, WORKINGS
from alm.fund.book import kernel_array
from alm.fund.opening import packed_fund
from alm.fund.state import Balance, Book, Fund, Market, MassLapse, Probes, Rules, SavingsGroups, SavingsOptions
from alm.liabilities.pooling import SLOTS, VECTORS, by_vector


class Later(NamedTuple):
    """Values are those of the horizon date."""

    factors: Floats  # (group, vector, years from the horizon) of one euro of the pool's `later`, at a level of 1
    unallocated: float  # investment expenses, and PPE paid in cash
    accounts: np.ndarray  # (year from the horizon + 1,) on the certainty-equivalent path


def at_their_reserves(vectors: Floats) -> Later:
    factors = np.zeros_like(vectors)
    factors[:, list(VECTORS).index("reserve"), 0] = 1
    return Later(factors, 0.0, np.zeros(0, ACCOUNTS))


def run_off(case: Case, vectors: Floats, fund: Fund, book: Book, rules: Rules, prices: Floats) -> Later:
    """`fund` is as the certainty-equivalent path leaves it, and `prices` is that path's price index."""
    years, level = vectors.shape[2] - 1, fund.revaluation.copy()
    market, book = _forwards(case, years, prices), _book(book, vectors)
    fund = _in_cash(fund, float(level @ book.annuities.reserve[0]), years)
    factors, out = np.zeros((len(SLOTS), years + 1, len(level))), np.zeros((1, years + 1), ACCOUNTS)
    probes = Probes(np.ones(1), np.zeros((len(SLOTS), years + 1, 0)), factors, np.zeros((0, 0, 0)))
    work = np.zeros(1, WORKINGS)[0]
    kernel.project_block(fund.memory.copy(), 0, fund, book, market, _rules(case, rules, years), probes, out, work)

    of_vectors = by_vector(factors.transpose(0, 2, 1)).transpose(1, 0, 2)
    of_vectors[:, list(VECTORS).index("surrendered"), 0] = 0  # those have left within the horizon
    accounts, end = out[0, 1:], market.deflator[0]
    unallocated = accounts["investment_expenses"] @ np.sqrt(end[:-1] * end[1:]) + accounts["terminal_payout"] @ end[1:]
    return Later(of_vectors / np.where(level > 0, level, np.inf)[:, None, None], float(unallocated), accounts)


def _forwards(case: Case, years: int, prices: Floats) -> Market:
    """Prices go on rising as in the last year."""
    bonds = case.curve.price(case.settings.horizon + np.arange(years + 2))
    deflator, one_year = bonds[None, :-1] / bonds[0], (bonds[1:] / bonds[:-1])[None, :, None]
    inflation, nil = prices[-1] * (prices[-1] / prices[-2]) ** np.arange(years + 1)[None], np.zeros_like(deflator)
    return Market(*map(kernel_array, (deflator, 1 / deflator, 1 / deflator, inflation, nil, nil, one_year, one_year)))


def _book(book: Book, vectors: Floats) -> Book:
    by_name: dict[str, Any] = {
        name: kernel_array(vectors[:, n].T) for n, name in enumerate(VECTORS) if hasattr(book.annuities, name)
    }
    nil = np.zeros(len(vectors))
    annuities = book.annuities._replace(**by_name, conversion_year=nil, later_value=nil)

    def of_no_group(field: object) -> Any:
        return np.zeros((vectors.shape[2], 0)[-field.ndim :]) if isinstance(field, np.ndarray) else False

    savings, options = SavingsGroups(*map(of_no_group, book.savings)), SavingsOptions(*map(of_no_group, book.options))
    return Book(savings, options, annuities, MassLapse(0.0, 0.0, 0.0, 0.0), 0.0)


def _in_cash(fund: Fund, reserve: float, years: int) -> Fund:
    """With their share of the own funds."""
    balance, owed = fund.balance, fund.balance.savings_reserve + fund.balance.annuity_reserve
    equity = max(balance.book_equity + balance.capitalisation_reserve, 0.0) * (reserve / owed if owed > 0 else 0.0)
    held = {
        "cash": reserve + equity,
        "book_equity": equity,
        "annuity_reserve": reserve,
        "legal_debit": balance.legal_debit,
    }
    sizes = dict.fromkeys(Fund._fields[1:], (0,)) | dict.fromkeys(("lot_value", "lot_cost", "lot_pdd"), (2, 0))
    sizes |= dict.fromkeys(("index_value", "index_book", "index_pdd", "opening_held"), (2,))
    sizes |= dict.fromkeys(("bond_flows", "bond_book"), (years + 2,)) | {"ppe": fund.ppe.shape}
    return packed_fund(
        **{name: np.zeros(size) for name, size in sizes.items()}
        | {name: getattr(fund, name) for name in ("revaluation", "annuity_persistence", "annuity_rate")}
        | {"balance": np.array([held.get(name, 0.0) for name in Balance.__annotations__])}
    )


def _rules(case: Case, rules: Rules, years: int) -> Rules:
    rise, nothing = 1 + case.settings.assumptions.expenses.inflation, np.zeros(0)
    return rules._replace(
        horizon=years,
        costs=rules.costs._replace(per_policy=rules.costs.per_policy[-1] * rise ** np.arange(years + 1.0)),
        investment=rules.investment._replace(
            bond_share=np.zeros(years + 1), index_share=np.zeros((years + 1, 2)), linked_flows=nothing
        ),
        crediting=rules.crediting._replace(has_target=False),
        impairment=rules.impairment._replace(kept=0.0),
    )
