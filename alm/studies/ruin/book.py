"""Annuities as claims: amounts that follow a schedule for as long as one life, or two, last.

A reversion is a claim on the spouse less one on the couple. A capital at death is a claim paid a year late less the
same paid on time. Expenses are claims too. So one kernel serves them all.
"""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from alm.arrays import Floats, Ints
from alm.liabilities.basis import Basis
from alm.liabilities.distinct import Columns, distinct
from alm.liabilities.life_annuity import Life, Schedule, share_at_start
from alm.liabilities.mortality import MAX_AGE, prospective_reserve, survival
from alm.settings.assumptions import Expenses

ANNUITANT, SPOUSE, COUPLE = range(3)
"""The statuses that a claim may last with."""
PAYMENTS, EXPENSES = range(2)
"""Flows are on (these two, plain then before indexation on prices, year from 0)."""
NOBODY = -1


class Claims(NamedTuple):
    """On (claim,), in the order of their rows."""

    status: Ints
    schedule: Ints
    amount: Floats  # for one life


class Schedules(NamedTuple):
    """What one unit of a claim pays while its status lasts, on (schedule,)."""

    amounts: Floats  # and on year from 0
    kind: Ints
    indexed: Ints
    delay: Ints  # years


class Totals(NamedTuple):
    """Claims added up by the lives and the schedule that they follow, on (total,)."""

    first: Ints  # a profile
    second: Ints  # another, or the same for a claim on one life
    joint: Ints
    schedule: Ints
    amount: Floats


class Book(NamedTuple):
    key: NDArray[np.uint64]  # (row,)
    lives: Floats  # (row,)
    profile: Ints  # (row, annuitant then spouse)
    first_claim: Ints  # (row, and one more)
    death_rates: Floats  # (profile, year from 1)
    claims: Claims
    schedules: Schedules
    totals: Totals


class _Layer(NamedTuple):
    """One claim on each row."""

    status: int
    amount: Floats  # (row,) for all its lives
    schedule: Ints  # (row,) among those below
    amounts: Floats  # (schedule, year from 0)
    indexed: Ints  # (schedule,)
    kind: int = PAYMENTS
    delay: int = 0


def years_to_last_death(rows: pd.DataFrame, basis: Basis) -> int:
    return int((survival(_profiles(rows, basis)[0].expected) > 0).sum(axis=1).max())


def book_of(rows: pd.DataFrame, basis: Basis, expenses: Expenses) -> Book:
    """Like rows are put together, so that the kernel's branches are foreseen and its tables stay in the cache."""
    rows = rows.iloc[np.lexsort((rows["age"], rows["sex"] == "F", rows["reserved_capital"] > 0, rows["reversion"] > 0))]
    life, profile = _profiles(rows, basis)
    count = rows["count"].to_numpy()
    layers = [layer for layer in _layers(rows, life, profile, expenses) if layer.amount.any()]
    layers = layers or [next(_layers(rows, life, profile, expenses))]
    sizes = [len(layer.amounts) for layer in layers]
    schedules = Schedules(
        np.concatenate([layer.amounts[:, : basis.horizon + 1] for layer in layers]),
        np.repeat([layer.kind for layer in layers], sizes),
        np.concatenate([layer.indexed for layer in layers]),
        np.repeat([layer.delay for layer in layers], sizes),
    )
    amounts = np.stack([layer.amount for layer in layers], axis=1)
    row, column = np.nonzero(amounts)
    schedule = (np.stack([layer.schedule for layer in layers], axis=1) + np.cumsum([0, *sizes[:-1]]))[row, column]
    status, amount = np.array([layer.status for layer in layers])[column], amounts[row, column]
    terms = {
        "first": profile[row, (status == SPOUSE).astype(int)],
        "second": profile[row, (status != ANNUITANT).astype(int)],
        "joint": (status == COUPLE).astype(np.int64),
        "schedule": schedule,
    }
    totals = pd.DataFrame(terms | {"amount": amount}).groupby(list(terms), as_index=False).sum()
    return Book(
        rows["key"].to_numpy(copy=True),
        count.astype(float),
        profile,
        np.searchsorted(row, np.arange(len(rows) + 1)),
        life.expected[:, : basis.horizon].copy(),
        Claims(status, schedule, amount / count[row]),
        schedules,
        Totals(*(totals[name].to_numpy(copy=True) for name in Totals._fields)),
    )


def _profiles(rows: pd.DataFrame, basis: Basis) -> tuple[Life, Ints]:
    """The death rates of each distinct sex and age, and which of them each annuitant and spouse follows."""
    couple = (rows["reversion"] > 0).to_numpy()
    female = np.r_[rows["sex"] == "F", (rows["spouse_sex"] == "F")[couple]]
    age = np.r_[rows["age"], rows["spouse_age"][couple]].astype(np.int64)
    kinds, position = distinct({"female": female, "age": age}, len(age))
    profile = np.full((len(rows), 2), NOBODY)
    profile[:, 0], profile[couple, 1] = position[: len(rows)], position[len(rows) :]
    return Life.of(basis, kinds["female"], kinds["age"]), profile


def _layers(rows: pd.DataFrame, life: Life, profile: Ints, expenses: Expenses) -> Iterator[_Layer]:
    annuity, capital, count, reversion = (
        rows[name].to_numpy() for name in ("annuity", "reserved_capital", "count", "reversion")
    )
    indexed = (rows["indexation"] == "prices").to_numpy().astype(np.int64)
    terms = {
        "indexed": indexed,
        "increase": rows["increase"].to_numpy(),
        "share_at_start": share_at_start(rows["frequency"], rows["timing"] == "advance"),
    }
    shares = {ANNUITANT: np.ones(len(rows)), SPOUSE: reversion, COUPLE: -reversion}
    years, both = np.arange(MAX_AGE + 2, dtype=np.float64), np.arange(2)

    kinds, schedule = distinct(terms | {"technical_rate": 0.0}, len(rows))
    unit = _unit_annuity(kinds, np.zeros((len(kinds["indexed"]), MAX_AGE + 1)))
    paid = unit["payment"] + np.roll(unit["advance"], -1, axis=1)  # the start of a year is the end of the last
    for status, share in shares.items():
        yield _Layer(status, annuity * share, schedule, paid, kinds["indexed"])
    yield _Layer(ANNUITANT, capital, indexed, np.ones((2, len(years))), both, delay=1)
    yield _Layer(ANNUITANT, -capital, indexed, np.ones((2, 1)) * (years > 0), both)

    cost = expenses.inflated(years[None])
    follows_prices = np.array([int(expenses.indexation == "prices")])
    for status, share in shares.items():
        heads = count * np.sign(share)
        yield _Layer(status, expenses.per_policy * heads, np.zeros_like(indexed), cost, follows_prices, EXPENSES)
    if expenses.on_reserve:
        on_reserve = expenses.on_reserve_after(years)
        terms["technical_rate"] = rows["technical_rate"].to_numpy()
        for status, share in shares.items():
            kinds, schedule, rates = _reserving_rates(terms, life, profile, status)
            reserve, flags = _unit_annuity(kinds, rates)["reserve"], kinds["indexed"]
            yield _Layer(status, annuity * share, schedule, reserve * on_reserve, flags, EXPENSES)
            if status == ANNUITANT:
                reserve = prospective_reserve(rates, kinds["technical_rate"], on_death=1)
                yield _Layer(status, capital, schedule, reserve * on_reserve, flags, EXPENSES)


def _reserving_rates(terms: dict[str, Any], life: Life, profile: Ints, status: int) -> tuple[Columns, Ints, Floats]:
    """The distinct terms and lives of a status, each row's among them, and the rates at which the status ends."""
    lives = {"first": profile[:, int(status == SPOUSE)], "second": profile[:, int(status != ANNUITANT)]}
    kinds, position = distinct(terms | lives, len(profile))
    first, second = (Life(*(rates[kinds[name]] for rates in life)) for name in lives)
    return kinds, position, (first.joint(second) if status == COUPLE else first).reserving


def _unit_annuity(kinds: Columns, reserving: Floats) -> dict[str, Floats]:
    """The payments and reserves of one euro a year, for a status that is known to last."""
    terms = {name: kinds[name] for name in ("technical_rate", "increase", "share_at_start")}
    schedule = Schedule(start=np.zeros(len(reserving), dtype=np.int64), **terms, years=reserving.shape[1])
    return schedule.on(Life(np.zeros_like(reserving), reserving))
