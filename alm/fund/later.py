"""Annuities and covers past the horizon, which is a numerical setting and must not move their value.

The kernel runs them off once, on today's forward rates, in a fund of cash under the case's rules of profit sharing.
Each path then pays that value at the horizon, in proportion to the level that it has brought each group to.
"""

from typing import Any, NamedTuple

import numpy as np

from alm.arrays import Floats
from alm.case.case import Case
from alm.fund.accounts import ACCOUNTS
from alm.fund.book import CESSION, CLASS, COHORT, PAYER, kernel_array
from alm.fund.memory import Memory
from alm.fund.own_rules import NO_OWN_RULES, unused_fields
from alm.fund.rules import kernel_costs
from alm.fund.running import NO_PROBES, run_kernel
from alm.fund.state import FUNDS, Balance, Book, Market, MassLapse, Rules, Savers, Savings
from alm.liabilities.pooling import SLOTS, VECTORS, by_vector
from alm.liabilities.vectors import Vectors


class Later(NamedTuple):
    """Values are those of the horizon date."""

    factors: Floats  # (group, vector, years from the horizon) of one euro of the pool's `later`, at a level of 1
    unallocated: float  # investment expenses, and PPE paid in cash
    accounts: np.ndarray  # (year from the horizon + 1,) on the certainty-equivalent path
    level: Floats  # (group,) at which that path starts
    ceded: Floats  # (group,) of all that the reinsurers pay, at a level of 1


def at_their_reserves(vectors: Floats, book: Book) -> Later:
    factors = np.zeros_like(vectors)
    factors[:, list(VECTORS).index("reserve"), 0] = 1
    return Later(factors, 0.0, np.zeros(0, ACCOUNTS), np.zeros(len(vectors)), book.annuities.later_ceded)


def run_off(case: Case, vectors: Floats, ended: dict[str, Floats], book: Book, rules: Rules, prices: Floats) -> Later:
    """`ended` is the state in which the certainty-equivalent path leaves the fund, and `prices` its price index."""
    years, level = vectors.shape[2] - 1, ended["revaluation"]
    market, book = _forwards(case, years, prices), _book(book, vectors)
    memory = _in_cash(ended, level * book.annuities.reserve[0], book.annuities.cessions, years)
    factors, out = np.zeros((len(SLOTS), years + 1, len(level))), np.zeros((1, years + 1), ACCOUNTS)
    probes = NO_PROBES._replace(weights=np.ones(1), cohort_sums=np.zeros((years + 1, 0, 0)), annuity_factors=factors)
    run_kernel(memory, memory.opening, 0, book, market, _rules(case, rules, years), probes, out)

    found = by_vector(Vectors((len(level), years + 1), dict(zip(SLOTS, factors.transpose(0, 2, 1), strict=True))))
    of_vectors = np.stack([found[name] for name in VECTORS], axis=1)
    accounts, end = out[0, 1:], market.deflator[0]
    unallocated = accounts["investment_expenses"] @ np.sqrt(end[:-1] * end[1:]) + accounts["terminal_payout"] @ end[1:]
    of_vectors /= np.where(level > 0, level, np.inf)[:, None, None]
    return Later(of_vectors, float(unallocated), accounts, level, _ceded(of_vectors, vectors, book.annuities.cessions))


def _ceded(factors: Floats, vectors: Floats, terms: np.ndarray) -> Floats:
    """The benefits less the premiums, and the commissions. A deposit earns what cash does, so it adds nothing."""
    of, amounts = (dict(zip(VECTORS, each.transpose(1, 0, 2), strict=True)) for each in (factors, vectors))
    start, end = of["advance"], of["payment"]
    benefits = end * sum(amounts[name] for name in ("payment", "dying", "maturing", "surrendered"))
    net = (benefits + start * (amounts["advance"] - amounts["premium"])).sum(axis=1)
    mid_year = np.sqrt(start * end)
    return (
        terms["share"] * net
        + terms["costs"] * (np.einsum("gvt,gvt->g", factors, vectors) - net)
        + terms["on_reserves"] * (mid_year[:, 1:] * amounts["reserve"][:, :-1]).sum(axis=1)
        + terms["on_premiums"] * (mid_year * amounts["premium"]).sum(axis=1)
    )


def _forwards(case: Case, years: int, prices: Floats) -> Market:
    """Prices go on rising as in the last year."""
    bonds = case.curve.price(case.settings.horizon + np.arange(years + 2))
    deflator, one_year = bonds[None, :-1] / bonds[0], (bonds[1:] / bonds[:-1])[None, :, None]
    inflation, nil = prices[-1] * (prices[-1] / prices[-2]) ** np.arange(years + 1)[None], np.zeros_like(deflator)
    growth = 1 / deflator
    return Market(*map(kernel_array, (deflator, growth, growth, inflation, nil, nil, nil, one_year, one_year)))


def _book(book: Book, vectors: Floats) -> Book:
    by_name: dict[str, Any] = {
        name: kernel_array(vectors[:, n].T) for n, name in enumerate(VECTORS) if hasattr(book.annuities, name)
    }
    nil = np.zeros(len(vectors))
    annuities = book.annuities._replace(**by_name, conversion_year=nil, later_value=nil, later_ceded=nil)
    none, first = np.zeros(0, np.int64), np.zeros(1, np.int64)
    cohorts = np.zeros((vectors.shape[2], 0), COHORT)
    savings = Savings(np.zeros(0, CLASS), none, first, first, cohorts, np.zeros(0, PAYER), np.zeros(0, CESSION))
    nobody = MassLapse._make([0.0] * len(MassLapse._fields))
    return book._replace(savings=savings, annuities=annuities, mass_lapse=nobody, later_unallocated=0.0)


def _in_cash(ended: dict[str, Floats], reserves: Floats, ceded: np.ndarray, years: int) -> Memory:
    """With their share of the own funds."""
    was = dict(zip(Balance.__annotations__, ended["balance"], strict=True))
    owed, reserve = was["savings_reserve"] + was["annuity_reserve"], float(reserves.sum())
    equity = max(was["book_equity"] + was["capitalisation_reserve"], 0.0) * (reserve / owed if owed > 0 else 0.0)
    held = {
        "cash": reserve - reserves @ (ceded["share"] - ceded["deposited"]) + equity,
        "ceded_reserve": reserves @ ceded["share"],
        "deposit": reserves @ ceded["deposited"],
        "book_equity": equity,
        "annuity_reserve": reserve,
        "legal_debit": was["legal_debit"],
    }
    return Memory(
        {name: np.zeros_like(values) for name, values in ended.items()}
        | dict.fromkeys(Savers._fields, np.zeros(0))
        | dict.fromkeys(("lot_value", "lot_cost", "lot_pdd"), np.zeros((2, 0)))
        | dict.fromkeys(("bond_flows", "bond_book"), np.zeros((1, years + 2)))
        | dict.fromkeys(("index_value", "index_book", "index_pdd", "opening_held"), np.zeros(FUNDS))
        | unused_fields()
        | {"bond_held": np.zeros(1), "target": np.zeros(1)}
        | {name: ended[name] for name in ("revaluation", "annuity_persistence")}
        | {"balance": np.array([held.get(name, 0.0) for name in was])}
    )


def _rules(case: Case, rules: Rules, years: int) -> Rules:
    return rules._replace(
        horizon=years,
        costs=kernel_costs(case, rules.horizon + np.arange(years + 1)),
        investment=rules.investment._replace(
            bond_share=np.zeros(years + 1),
            index_share=np.zeros((years + 1, FUNDS)),
            floating=np.zeros((0, 0)),
            linked_flows=np.zeros((0, 0)),
            by_maturity=False,
            opening_rungs=-1,
            derivatives=np.zeros(years + 1),
            derivatives_book=np.zeros(years + 1),
        ),
        crediting=rules.crediting._replace(has_target=False, through_ppe=False),
        impairment=rules.impairment._replace(kept=0.0),
        own=NO_OWN_RULES,
    )
