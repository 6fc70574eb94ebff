"""Unit-linked rows, walked through the years for one euro of each unit of their mix.

A floor costs (floor - units x value)+. With the scenarios of a year sorted by value, a row needs only the number
of them that are below its strike: its sum over rows and its mean over scenarios are then running sums. That is exact,
and visits no pair of row and scenario.
"""

from enum import IntEnum
from typing import NamedTuple

import numpy as np
import pandas as pd

from alm.arrays import Floats, Ints
from alm.compiled import entry, step
from alm.liabilities.basis import Basis
from alm.liabilities.mortality import MAX_AGE
from alm.settings.assumptions import Expenses


class Amount(IntEnum):
    (
        AT_ONCE,
        FIXED_COSTS,
        INDEXED_COSTS,
        COSTS,
        COMMISSIONS,
        DYING,
        LAPSING,
        STAYING,
        FEES,
        CHARGES,
        MATURING,
        CLOSING,
    ) = range(12)


class Rows(NamedTuple):
    """On (row,)."""

    life: Ints
    path: Ints
    reserve: Floats
    heads: Floats
    death_floor: Floats
    maturity_floor: Floats
    fee: Floats
    commission: Floats
    fund_charge: Floats
    rebate: Floats
    term: Floats


class Rates(NamedTuple):
    deaths: Floats  # (life, year from 1)
    lapses: Floats  # (path, year from 1)
    unshocked_lapses: Floats
    unit_cost: Floats  # (year from 1,)
    partial: float
    mass: float
    fixed_share: float
    follow_prices: float
    on_reserve: float


class Tally(NamedTuple):
    """What a walk adds to: sums over the rows, or else each row's value. The arrays of the other use are empty."""

    amounts: Floats  # (year, amount)
    floors: Floats  # (floor, year, scenarios below the strike, floor | units)
    worth: Floats  # (year, amount) what one euro of it is worth
    running: Floats  # (floor, year, scenarios below the strike, weight | weighted value)
    values: Floats  # (row,)


def walk(points: pd.DataFrame, basis: Basis, expenses: Expenses, strikes_on: Floats, tally: Tally) -> None:
    """`strikes_on` holds the sorted values of the floors. Rows are taken by fee and strike, for short searches."""
    assert basis.mortality is not None
    years, shock, of = basis.horizon, basis.lapse_shock, {name: points[name].to_numpy() for name in _COLUMNS}
    with np.errstate(invalid="ignore", divide="ignore"):
        order = np.lexsort((of["death_floor"] / of["reserve"], of["fee"] + of["fund_charge"]))
    of |= {"heads": of["count"], "commission": of["commission"] * basis.commission_multiplier}
    life = of["age"] + (MAX_AGE + 1) * (points["sex"] == "F").to_numpy()
    whole = (each[order].astype(np.int64) for each in (life, basis.lapses.path_of(of["age"], of["seniority"], years)))
    rows = Rows._make((*whole, *(of[name][order].astype(np.float64) for name in Rows._fields[2:])))
    every_life = np.repeat([False, True], MAX_AGE + 1), np.tile(np.arange(MAX_AGE + 1), 2)
    lapses = basis.lapses.paths(years)[0]
    tables = basis.mortality.death_rates(*every_life, years), shock.rate(lapses), lapses
    unit_cost = expenses.per_policy * (1 + expenses.inflation) ** np.arange(float(years))
    terms = shock.rate(basis.partial_surrender_rate), shock.mass, basis.fixed_cost_share
    numbers = *terms, expenses.indexation == "prices", expenses.on_reserve
    rates = Rates._make(
        (*(np.array(each, np.float64, order="C") for each in (*tables, unit_cost)), *map(float, numbers))
    )
    values = np.zeros(len(tally.values))
    _walk_rows(rows, rates, strikes_on, tally._replace(values=values), np.zeros(strikes_on.shape[:2], np.int64))
    tally.values[order[: len(values)]] = values


_COLUMNS = ("age", "seniority", "count", *(name for name in Rows._fields[2:] if name != "heads"))


@entry
def _walk_rows(rows: Rows, rates: Rates, strikes_on: Floats, tally: Tally, below: Ints) -> None:
    for row in range(len(rows.life)):
        _add(tally, row, 0, Amount.CLOSING, rows.reserve[row])
        _add(tally, row, 1, Amount.AT_ONCE, rows.reserve[row] * rates.mass)
        held = 1 - rates.mass  # of the floors
        units, heads, unshocked = rows.reserve[row] * held, rows.heads[row] * held, rows.heads[row]
        for t in range(1, len(rates.unit_cost) + 1):
            cost = (heads + rates.fixed_share * (unshocked - heads)) * rates.unit_cost[t - 1]
            _add(tally, row, t, Amount.INDEXED_COSTS if rates.follow_prices else Amount.FIXED_COSTS, cost)
            _add(tally, row, t, Amount.COSTS, units * rates.on_reserve)
            _add(tally, row, t, Amount.COMMISSIONS, units * rows.commission[row])

            q, lapse = rates.deaths[rows.life[row], t - 1], rates.lapses[rows.path[row], t - 1]
            withdrawn = lapse + (1 - lapse) * rates.partial
            stays = (1 - q) * (1 - withdrawn)
            _add(tally, row, t, Amount.DYING, units * q)
            _add(tally, row, t, Amount.LAPSING, units * (1 - q) * withdrawn)
            _add(tally, row, t, Amount.STAYING, units * stays)
            if rows.death_floor[row] > 0:
                for floor in range(2):
                    _add_floor(tally, row, t, floor, rows.death_floor[row] * held, units, q / 2, strikes_on, below)

            charged, held = units * stays, held * stays
            units = charged * (1 - rows.fund_charge[row])
            _add(tally, row, t, Amount.FEES, units * rows.fee[row] + charged * rows.rebate[row])
            _add(tally, row, t, Amount.CHARGES, charged * (rows.fund_charge[row] - rows.rebate[row]))
            units *= 1 - rows.fee[row]
            if rows.term[row] == t:
                _add(tally, row, t, Amount.MATURING, units)
                _add_floor(tally, row, t, 2, rows.maturity_floor[row] * held, units, 1.0, strikes_on, below)
                break
            _add(tally, row, t, Amount.CLOSING, units)
            heads *= (1 - q) * (1 - lapse)
            unshocked *= (1 - q) * (1 - rates.unshocked_lapses[rows.path[row], t - 1])
            if q == 1:
                break


@step
def _add(tally: Tally, row: int, year: int, amount: Amount, euros: float) -> None:
    if len(tally.values):
        tally.values[row] += euros * tally.worth[year, amount.value]
    else:
        tally.amounts[year, amount.value] += euros


@step
def _add_floor(
    tally: Tally, row: int, year: int, floor: int, amount: float, units: float, share: float, on: Floats, below: Ints
) -> None:
    """`below` remembers the last row's answer, which is most often this one's."""
    values, count = on[floor, year], below[floor, year]
    if (count > 0 and not values[count - 1] * units < amount) or (
        count < len(values) and values[count] * units < amount
    ):
        count, high = 0, len(values)
        while count < high:
            middle = (count + high) // 2
            count, high = (middle + 1, high) if values[middle] * units < amount else (count, middle)
        below[floor, year] = count
    if len(tally.values):
        tally.values[row] += share * (
            amount * tally.running[floor, year, count, 0] - units * tally.running[floor, year, count, 1]
        )
    else:
        tally.floors[floor, year, count, 0] += share * amount
        tally.floors[floor, year, count, 1] += share * units
