"""Unit-linked rows, walked through the years for one euro of each unit of their mix.

A floor costs (floor - units x value)+. With the scenarios of a year sorted by value, a row needs only the number
of them that are below its strike: its sum over rows and its mean over scenarios are then running sums. That is exact,
and visits no pair of row and scenario.

What a premium buys depends on the scenario, so amounts are kept by the year of their purchase, 0 being today's units.
Only a row that has both premiums and a floor visits each scenario.
"""

from collections.abc import Iterator
from enum import IntEnum
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from alm.arrays import Floats, Ints
from alm.compiled import entry, step
from alm.liabilities.basis import Basis
from alm.liabilities.distinct import Columns, distinct
from alm.liabilities.mortality import MAX_AGE
from alm.settings.assumptions import Expenses


class Amount(IntEnum):
    """The first seven are shares of the year's opening units."""

    COSTS, COMMISSIONS, DYING, LAPSING, STAYING, FEES, CHARGES, MATURING, CLOSING = range(9)
    AT_ONCE, FIXED_COSTS, INDEXED_COSTS, PREMIUMS, LOADINGS, PREMIUM_COMMISSIONS = range(9, 15)


class Profiles(NamedTuple):
    """On (profile,): what decides the future of one euro of today's units, and of one policy."""

    life: Ints
    path: Ints
    fee: Floats
    commission: Floats
    fund_charge: Floats
    rebate: Floats
    term: Floats


class Rows(NamedTuple):
    """On (row,), of those that have a floor or pay premiums. The payers come first."""

    reserve: Floats
    death_floor: Floats
    maturity_floor: Floats
    premium: Floats
    premium_loading: Floats
    premium_commission: Floats
    premium_years: Floats


class Rates(NamedTuple):
    deaths: Floats  # (life, year from 1)
    lapses: Floats  # (path, year from 1)
    unshocked_lapses: Floats
    unit_cost: Floats  # (year from 1,)
    on_reserve: Floats
    partial: float
    mass: float
    fixed_share: float
    follow_prices: float


class Strikes(NamedTuple):
    """The values of one unit that the floors are set against."""

    rising: Floats  # (floor, year, scenarios in the order of their values)
    by_scenario: Floats  # (floor, year, scenario)
    bought: Floats  # (year of purchase, scenario) the units that one euro buys. The years stop at 0 if nobody pays


class Tally(NamedTuple):
    """What a walk adds to: sums over the rows, or else each row's value. The arrays of the other use are empty."""

    amounts: Floats  # (year, amount, year of purchase)
    floors: Floats  # (floor, year, scenarios below the strike, floor | units)
    payers_floors: Floats  # (floor, year, scenario)
    worth: Floats  # (year, amount, year of purchase) what one euro of it is worth
    running: Floats  # (floor, year, scenarios below the strike, weight | weighted value)
    weights: Floats  # (floor, year, scenario)
    values: Floats  # (row,)


class Scratch(NamedTuple):
    purchases: Floats  # (year of purchase,) what is left of each net premium
    held: Floats  # (scenario,) a payer's units
    left: Floats  # (units | share of the floors, row of a batch)
    claims: Floats  # (on death | at term, floor | units, row of a batch) of those who claim in the year


_BATCH = 512  # rows, whose scratch stays in the processor's cache


def premium_years(points: pd.DataFrame, basis: Basis) -> Ints:
    """On (row,): those that count."""
    contractual = points["premium_term"].fillna(basis.horizon).to_numpy().astype(np.int64)
    pays = (points["premium"].to_numpy() > 0) & basis.premiums.scheduled
    return basis.premium_years(contractual, points["age"].to_numpy()) * pays


def walk(points: pd.DataFrame, basis: Basis, expenses: Expenses, strikes: Strikes, tally: Tally) -> None:
    """Today's units and the costs per policy are linear, so they go by profile. Floors and premiums go row by row."""
    of = {name: points[name].to_numpy() for name in _COLUMNS} | {"premium_years": premium_years(points, basis)}
    of |= {name: of[name] * basis.commission_multiplier for name in ("commission", "premium_commission")}
    assert len(strikes.bought) > 1 or not of["premium_years"].any()
    of["life"] = of["age"] + (MAX_AGE + 1) * (points["sex"] == "F").to_numpy()
    of["path"] = basis.lapses.path_of(of["age"], of["seniority"], basis.horizon)
    alike, profile = distinct({name: of[name] for name in Profiles._fields}, len(points))
    profiles, rates, is_valued = Profiles._make(_typed(Profiles, alike)), _rates(basis, expenses), len(tally.values) > 0

    sizes = np.array([np.bincount(profile, of[name]) for name in ("reserve", "count")])
    values = np.zeros(sizes.size * is_valued)
    _walk_profiles(profiles, np.ones_like(sizes) if is_valued else sizes, rates, tally._replace(values=values))
    if is_valued:
        tally.values[:] = values[2 * profile] * of["reserve"] + values[2 * profile + 1] * of["count"]

    own = _by_fee_and_strike(of, np.flatnonzero(of["death_floor"] + of["maturity_floor"] + of["premium_years"]))
    of, values = {name: of[name][own] for name in (*Profiles._fields, *Rows._fields)}, np.zeros(len(own) * is_valued)
    scratch = Scratch(*map(np.zeros, (*strikes.bought.shape, (2, _BATCH), (2, 2, _BATCH))))
    profiles, rows = Profiles._make(_typed(Profiles, of)), Rows._make(_typed(Rows, of))
    _walk_rows(profiles, rows, rates, strikes, tally._replace(values=values), scratch)
    tally.values[own[: len(values)]] += values


_COLUMNS = ("age", "seniority", "count", *Profiles._fields[2:], *Rows._fields[:-1])


def _typed(layout: type[Profiles] | type[Rows], columns: Columns) -> Iterator[np.ndarray]:
    return (columns[name].astype(np.int64 if name in ("life", "path") else np.float64) for name in layout._fields)


def _by_fee_and_strike(of: Columns, rows: Ints) -> Ints:
    """After the payers. In that order, a row's search most often ends where the last one's did."""
    floor, reserve, pays = of["death_floor"][rows], of["reserve"][rows], of["premium_years"][rows] > 0
    key = 1e6 * (of["fee"] + of["fund_charge"])[rows] + floor / (floor + reserve + 1e-300)
    return np.r_[rows[pays], rows[~pays][np.argsort(key[~pays])]]


def _rates(basis: Basis, expenses: Expenses) -> Rates:
    assert basis.mortality is not None
    years, shock, lapses = np.arange(float(basis.horizon)), basis.lapse_shock, basis.lapses.paths(basis.horizon)[0]
    every_life = np.repeat([False, True], MAX_AGE + 1), np.tile(np.arange(MAX_AGE + 1), 2)
    tables = basis.mortality.death_rates(*every_life, basis.horizon), shock.rate(lapses), lapses
    costs = expenses.per_policy * expenses.inflated(years), expenses.on_reserve_after(years)
    terms = shock.rate(basis.partial_surrender_rate), shock.mass, basis.fixed_cost_share
    arrays = (np.array(each, np.float64, order="C") for each in (*tables, *costs))
    return Rates._make((*arrays, *map(float, (*terms, expenses.indexation == "prices"))))


@entry
def _walk_profiles(profiles: Profiles, sizes: Floats, rates: Rates, tally: Tally) -> None:
    """`sizes` is on (reserve | policies, profile). A profile has two values: of its units, then of its policies."""
    for p in range(len(profiles.life)):
        _walk_opening_units(profiles, rates, tally, p, sizes[0, p], sizes[1, p])


@entry
def _walk_rows(profiles: Profiles, rows: Rows, rates: Rates, strikes: Strikes, tally: Tally, scratch: Scratch) -> None:
    """Here each row has a profile of its own."""
    payers, count = 0, len(rows.reserve)
    while payers < count and rows.premium_years[payers]:
        _walk_premiums(profiles, rows, rates, strikes, tally, scratch, payers)
        payers += 1
    for first in range(payers, count, _BATCH):
        _walk_floors(profiles, rows, rates, strikes.rising, tally, scratch, first, min(_BATCH, count - first))


@step
def _unit_shares(profiles: Profiles, rates: Rates, p: Any, t: int) -> tuple[float, ...]:
    """The first seven amounts on one opening unit, and what is left of it at the year end."""
    q, lapse = rates.deaths[profiles.life[p], t - 1], rates.lapses[profiles.path[p], t - 1]
    fee, charge, rebate = profiles.fee[p], profiles.fund_charge[p], profiles.rebate[p]
    withdrawn = lapse + (1 - lapse) * rates.partial
    stays = (1 - q) * (1 - withdrawn)
    net = stays * (1 - charge)
    fees, charges = net * fee + stays * rebate, stays * (charge - rebate)
    costs, commissions, dying, lapsing = rates.on_reserve[t - 1], profiles.commission[p], q, (1 - q) * withdrawn
    return costs, commissions, dying, lapsing, stays, fees, charges, net * (1 - fee)


@step
def _walk_opening_units(profiles: Profiles, rates: Rates, tally: Tally, p: int, reserve: float, count: float) -> None:
    """With the costs per policy."""
    _add(tally, 2 * p, 0, Amount.CLOSING.value, reserve)
    _add(tally, 2 * p, 1, Amount.AT_ONCE.value, reserve * rates.mass)
    units, heads, unshocked = reserve * (1 - rates.mass), count * (1 - rates.mass), count
    for t in range(1, len(rates.unit_cost) + 1):
        cost = (heads + rates.fixed_share * (unshocked - heads)) * rates.unit_cost[t - 1]
        _add(tally, 2 * p + 1, t, (Amount.INDEXED_COSTS if rates.follow_prices else Amount.FIXED_COSTS).value, cost)
        shares = _unit_shares(profiles, rates, p, t)
        for amount in range(7):
            _add(tally, 2 * p, t, amount, units * shares[amount])
        q, units = shares[Amount.DYING.value], units * shares[-1]
        if profiles.term[p] == t:
            _add(tally, 2 * p, t, Amount.MATURING.value, units)
            break
        _add(tally, 2 * p, t, Amount.CLOSING.value, units)
        heads *= (1 - q) * (1 - rates.lapses[profiles.path[p], t - 1])
        unshocked *= (1 - q) * (1 - rates.unshocked_lapses[profiles.path[p], t - 1])
        if q == 1:
            break


@step
def _walk_floors(
    profiles: Profiles, rows: Rows, rates: Rates, rising: Floats, tally: Tally, scratch: Scratch, first: int, count: int
) -> None:
    """Of a batch of rows that pay no premium, a year at a time."""
    units, held, on_death, at_term = scratch.left[0], scratch.left[1], scratch.claims[0], scratch.claims[1]
    for i in range(count):
        units[i], held[i] = rows.reserve[first + i] * (1 - rates.mass), 1 - rates.mass
    for t in range(1, len(rates.unit_cost) + 1):
        some_end = False
        for i in range(count):
            row = np.uint64(first + i)  # Numba then adds no test for a negative index
            shares, ends = _unit_shares(profiles, rates, row, t), profiles.term[row] == t
            half = shares[Amount.DYING.value] / 2
            on_death[0, i], on_death[1, i] = rows.death_floor[row] * held[i] * half, units[i] * half
            left, stays = units[i] * shares[-1], held[i] * shares[Amount.STAYING.value]
            at_term[0, i], at_term[1, i] = rows.maturity_floor[row] * stays if ends else 0.0, left
            units[i], held[i], some_end = left, 0.0 if ends else stays, some_end | ends
        for floor in range(3 if some_end else 2):
            claims = at_term if floor == 2 else on_death
            _add_floors(tally, first, t, floor, claims[0, :count], claims[1, :count], rising[floor, t])


@step
def _walk_premiums(
    profiles: Profiles, rows: Rows, rates: Rates, strikes: Strikes, tally: Tally, scratch: Scratch, row: int
) -> None:
    """Those who stay pay at mid-year. The net premium buys units at the year end, and raises the row's floors."""
    in_force, purchases, units = 1 - rates.mass, scratch.purchases, scratch.held
    on_death, at_term = rows.death_floor[row] * in_force, rows.maturity_floor[row] * in_force
    has_floors = rows.death_floor[row] + rows.maturity_floor[row] > 0
    if has_floors:
        units[:] = rows.reserve[row] * in_force
    for t in range(1, len(rates.unit_cost) + 1):
        shares, years = _unit_shares(profiles, rates, row, t), int(min(t - 1, rows.premium_years[row]))
        for amount in range(7):
            _add_purchases(tally, row, t, amount, shares[amount], purchases, years)
        q, stays, left = shares[Amount.DYING.value], shares[Amount.STAYING.value], shares[-1]
        for floor in range(2 if on_death > 0 else 0):
            _add_payers_floor(tally, row, t, floor, on_death, units, q / 2, strikes.by_scenario)

        in_force *= (1 - q) * (1 - rates.lapses[profiles.path[row], t - 1])
        paid = rows.premium[row] * in_force * (t <= rows.premium_years[row])
        net = paid * (1 - rows.premium_loading[row])
        _add(tally, row, t, Amount.PREMIUMS.value, paid)
        _add(tally, row, t, Amount.LOADINGS.value, paid - net)
        _add(tally, row, t, Amount.PREMIUM_COMMISSIONS.value, paid * rows.premium_commission[row])
        for year in range(1, years + 1):
            purchases[year] *= left
        purchases[t], years = net, int(min(t, rows.premium_years[row]))
        on_death = on_death * stays + net * (rows.death_floor[row] > 0)
        at_term = at_term * stays + net * (rows.maturity_floor[row] > 0)
        for scenario in range(len(units) if has_floors else 0):
            units[scenario] = units[scenario] * left + net * strikes.bought[t, scenario]
        if profiles.term[row] == t:
            _add_purchases(tally, row, t, Amount.MATURING.value, 1.0, purchases, years)
            if at_term > 0:
                _add_payers_floor(tally, row, t, 2, at_term, units, 1.0, strikes.by_scenario)
            break
        _add_purchases(tally, row, t, Amount.CLOSING.value, 1.0, purchases, years)
        if q == 1:
            break


@step
def _add(tally: Tally, row: int, year: int, amount: int, euros: float) -> None:
    if len(tally.values):
        tally.values[row] += euros * tally.worth[year, amount, 0]
    else:
        tally.amounts[year, amount, 0] += euros


@step
def _add_purchases(tally: Tally, row: int, year: int, amount: int, share: float, bought: Floats, years: int) -> None:
    if len(tally.values):
        value = 0.0
        for then in range(1, years + 1):
            value += bought[then] * tally.worth[year, amount, then]
        tally.values[row] += share * value
    else:
        for then in range(1, years + 1):
            tally.amounts[year, amount, then] += share * bought[then]


@step
def _add_payers_floor(
    tally: Tally, row: int, year: int, floor: int, amount: float, units: Floats, share: float, values: Floats
) -> None:
    if len(tally.values):
        value = 0.0
        for s in range(len(units)):
            value += tally.weights[floor, year, s] * max(amount - units[s] * values[floor, year, s], 0.0)
        tally.values[row] += share * value
    else:
        for s in range(len(units)):
            tally.payers_floors[floor, year, s] += share * max(amount - units[s] * values[floor, year, s], 0.0)


@step
def _add_floors(
    tally: Tally, first: int, year: int, floor: int, amounts: Floats, units: Floats, rising: Floats
) -> None:
    """Run by run: the rows of a run have the same number of scenarios below their strike."""
    start = 0
    while start < len(amounts):
        if amounts[start] == 0:
            start += 1
            continue
        below = _below(rising, amounts[start], units[start])
        low, high = rising[below - 1] if below else 0.0, rising[min(below, len(rising) - 1)]
        end, amount, held = start + 1, amounts[start], units[start]
        while (
            end < len(amounts)
            and low * units[end] < amounts[end]
            and (below == len(rising) or amounts[end] <= high * units[end])
        ):
            end, amount, held = end + 1, amount + amounts[end], held + units[end]
        if len(tally.values):
            weight, value = tally.running[floor, year, below, 0], tally.running[floor, year, below, 1]
            for i in range(start, end):
                tally.values[first + i] += amounts[i] * weight - units[i] * value
        else:
            tally.floors[floor, year, below, 0] += amount
            tally.floors[floor, year, below, 1] += held
        start = end


@step
def _below(rising: Floats, amount: float, units: float) -> int:
    """The number of the scenarios in which the units are worth less than the amount."""
    count, high = 0, len(rising)
    while count < high:
        middle = (count + high) // 2
        count, high = (middle + 1, high) if rising[middle] * units < amount else (count, middle)
    return count
