"""Unit-linked rows, walked through the years for one euro of each unit of their mix.

A floor costs (floor - units x value)+. With the scenarios of a year sorted by value, a row needs only the number
of them that are below its strike: its sum over rows and its mean over scenarios are then running sums. That is exact,
and visits no pair of row and scenario.

What a premium buys depends on the scenario, so amounts are kept by the year of their purchase, 0 being today's units.
Only a row that has both premiums and a floor visits each scenario.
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
    """The first seven are shares of the year's opening units."""

    COSTS, COMMISSIONS, DYING, LAPSING, STAYING, FEES, CHARGES, MATURING, CLOSING = range(9)
    AT_ONCE, FIXED_COSTS, INDEXED_COSTS, PREMIUMS, LOADINGS, PREMIUM_COMMISSIONS = range(9, 15)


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
    below: Ints  # (floor, year) the last row's count of scenarios below its strike, which is most often this one's
    purchases: Floats  # (year of purchase,) what is left of each net premium
    held: Floats  # (scenario,) a payer's units


def premium_years(points: pd.DataFrame, basis: Basis) -> Ints:
    """On (row,): those that count."""
    contractual = points["premium_term"].fillna(basis.horizon).to_numpy().astype(np.int64)
    pays = (points["premium"].to_numpy() > 0) & basis.premiums.scheduled
    return basis.premium_years(contractual, points["age"].to_numpy()) * pays


def walk(points: pd.DataFrame, basis: Basis, expenses: Expenses, strikes: Strikes, tally: Tally) -> None:
    """Rows are taken by fee and strike, for short searches."""
    assert basis.mortality is not None
    years, shock, of = basis.horizon, basis.lapse_shock, {name: points[name].to_numpy() for name in _COLUMNS}
    with np.errstate(invalid="ignore", divide="ignore"):
        order = np.lexsort((of["death_floor"] / of["reserve"], of["fee"] + of["fund_charge"]))
    of |= {"heads": of["count"], "premium_years": premium_years(points, basis)}
    of |= {name: of[name] * basis.commission_multiplier for name in ("commission", "premium_commission")}
    assert len(strikes.bought) > 1 or not of["premium_years"].any()
    life = of["age"] + (MAX_AGE + 1) * (points["sex"] == "F").to_numpy()
    whole = (each[order].astype(np.int64) for each in (life, basis.lapses.path_of(of["age"], of["seniority"], years)))
    rows = Rows._make((*whole, *(of[name][order].astype(np.float64) for name in Rows._fields[2:])))
    every_life = np.repeat([False, True], MAX_AGE + 1), np.tile(np.arange(MAX_AGE + 1), 2)
    lapses = basis.lapses.paths(years)[0]
    tables = basis.mortality.death_rates(*every_life, years), shock.rate(lapses), lapses
    unit_cost = expenses.per_policy * expenses.inflated(np.arange(float(years)))
    terms = shock.rate(basis.partial_surrender_rate), shock.mass, basis.fixed_cost_share
    numbers = *terms, expenses.indexation == "prices"
    on_reserve = expenses.on_reserve_after(np.arange(float(years)))
    rates = Rates._make(
        (*(np.array(each, np.float64, order="C") for each in (*tables, unit_cost, on_reserve)), *map(float, numbers))
    )
    values = np.zeros(len(tally.values))
    scratch = Scratch(np.zeros(strikes.rising.shape[:2], np.int64), *map(np.zeros, strikes.bought.shape))
    _walk_rows(rows, rates, strikes, tally._replace(values=values), scratch)
    tally.values[order[: len(values)]] = values


_COLUMNS = ("age", "seniority", "count", *(n for n in Rows._fields[2:] if n not in ("heads", "premium_years")))


@entry
def _walk_rows(rows: Rows, rates: Rates, strikes: Strikes, tally: Tally, scratch: Scratch) -> None:
    for row in range(len(rows.life)):
        _add(tally, row, 0, Amount.CLOSING.value, rows.reserve[row])
        _add(tally, row, 1, Amount.AT_ONCE.value, rows.reserve[row] * rates.mass)
        _walk_opening_units(rows, rates, strikes.rising, tally, scratch.below, row)
        if rows.premium_years[row]:
            _walk_premiums(rows, rates, strikes, tally, scratch, row)


@step
def _unit_shares(rows: Rows, rates: Rates, row: int, t: int) -> tuple[float, ...]:
    """The first seven amounts on one opening unit, and what is left of it at the year end."""
    q, lapse = rates.deaths[rows.life[row], t - 1], rates.lapses[rows.path[row], t - 1]
    withdrawn = lapse + (1 - lapse) * rates.partial
    stays = (1 - q) * (1 - withdrawn)
    net = stays * (1 - rows.fund_charge[row])
    fees, charges = net * rows.fee[row] + stays * rows.rebate[row], stays * (rows.fund_charge[row] - rows.rebate[row])
    costs, commissions, dying, lapsing = rates.on_reserve[t - 1], rows.commission[row], q, (1 - q) * withdrawn
    return costs, commissions, dying, lapsing, stays, fees, charges, net * (1 - rows.fee[row])


@step
def _walk_opening_units(rows: Rows, rates: Rates, rising: Floats, tally: Tally, below: Ints, row: int) -> None:
    """With the costs per policy, and the floors unless the row pays premiums."""
    held = (1 - rates.mass) * (rows.premium_years[row] == 0)  # of the floors
    units, heads, unshocked = rows.reserve[row] * (1 - rates.mass), rows.heads[row] * (1 - rates.mass), rows.heads[row]
    for t in range(1, len(rates.unit_cost) + 1):
        cost = (heads + rates.fixed_share * (unshocked - heads)) * rates.unit_cost[t - 1]
        _add(tally, row, t, (Amount.INDEXED_COSTS if rates.follow_prices else Amount.FIXED_COSTS).value, cost)
        shares = _unit_shares(rows, rates, row, t)
        for amount in range(7):
            _add(tally, row, t, amount, units * shares[amount])
        q = shares[Amount.DYING.value]
        if rows.death_floor[row] * held > 0:
            for floor in range(2):
                _add_floor(tally, row, t, floor, rows.death_floor[row] * held, units, q / 2, rising, below)

        units, held = units * shares[-1], held * shares[Amount.STAYING.value]
        if rows.term[row] == t:
            _add(tally, row, t, Amount.MATURING.value, units)
            _add_floor(tally, row, t, 2, rows.maturity_floor[row] * held, units, 1.0, rising, below)
            break
        _add(tally, row, t, Amount.CLOSING.value, units)
        heads *= (1 - q) * (1 - rates.lapses[rows.path[row], t - 1])
        unshocked *= (1 - q) * (1 - rates.unshocked_lapses[rows.path[row], t - 1])
        if q == 1:
            break


@step
def _walk_premiums(rows: Rows, rates: Rates, strikes: Strikes, tally: Tally, scratch: Scratch, row: int) -> None:
    """Those who stay pay at mid-year. The net premium buys units at the year end, and raises the row's floors."""
    in_force, purchases, units = 1 - rates.mass, scratch.purchases, scratch.held
    on_death, at_term = rows.death_floor[row] * in_force, rows.maturity_floor[row] * in_force
    has_floors = rows.death_floor[row] + rows.maturity_floor[row] > 0
    if has_floors:
        units[:] = rows.reserve[row] * in_force
    for t in range(1, len(rates.unit_cost) + 1):
        shares, years = _unit_shares(rows, rates, row, t), int(min(t - 1, rows.premium_years[row]))
        for amount in range(7):
            _add_purchases(tally, row, t, amount, shares[amount], purchases, years)
        q, stays, left = shares[Amount.DYING.value], shares[Amount.STAYING.value], shares[-1]
        for floor in range(2 if on_death > 0 else 0):
            _add_payers_floor(tally, row, t, floor, on_death, units, q / 2, strikes.by_scenario)

        in_force *= (1 - q) * (1 - rates.lapses[rows.path[row], t - 1])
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
        if rows.term[row] == t:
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
def _add_floor(
    tally: Tally, row: int, year: int, floor: int, amount: float, units: float, share: float, on: Floats, below: Ints
) -> None:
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
