"""Each life's death in each scenario, and the flows that follow.

A draw is a hash of the seed, the scenario and the life. No generator has a state, so tiles can be cut anywhere.
"""

import numpy as np
from numpy.typing import NDArray

from alm.arrays import Floats
from alm.compiled import entry, step
from alm.studies.ruin.book import ANNUITANT, NOBODY, SPOUSE, Book, Schedules
from alm.studies.ruin.longevity import Trend

_GOLDEN = np.uint64(0x9E3779B97F4A7C15)
_CELLS = 512  # of the table that guides the search for a lifetime


def tile_flows(book: Book, trend: Trend, scenarios: range) -> Floats:
    """The flows as drawn, then their expectation given the trend, on (these two, scenario, the flows' axes)."""
    years = book.death_rates.shape[1]
    multipliers = trend.multipliers(scenarios, years)
    flows = np.zeros((2, len(scenarios), 2, 2, years + 1))
    guide = np.zeros((len(book.death_rates), _CELLS), dtype=np.uint8)
    _draw(book, multipliers, np.uint64(trend.seed), scenarios.start, guide, *_scratch(book), flows[0])
    flows[1] = _expected(book, multipliers)
    return flows


def mean_flows(book: Book, trend: Trend) -> Floats:
    """Expected over lives and trends. It is exact when the trend has no volatility."""
    return _expected(book, trend.other_multipliers(book.death_rates.shape[1])).mean(axis=0)


def _expected(book: Book, multipliers: Floats) -> Floats:
    flows = np.zeros((len(multipliers), 2, 2, multipliers.shape[1] + 1))
    _expect(book, multipliers, *_scratch(book), flows)
    return flows


def _scratch(book: Book) -> tuple[Floats, Floats]:
    """Survival on (profile, year from 0 to one past the horizon), and amounts on (schedule, year from 0)."""
    return np.zeros((len(book.death_rates), book.death_rates.shape[1] + 2)), np.zeros(book.schedules.amounts.shape)


@step
def _mix(z: np.uint64) -> np.uint64:
    """The output function of SplitMix64 (Steele, Lea and Flood, 2014)."""
    z = (z ^ (z >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    z = (z ^ (z >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return z ^ (z >> np.uint64(31))


@step
def _fill_guide(survival: Floats, guide: NDArray[np.uint8]) -> None:
    """For each equal cell of the uniforms, the shortest lifetime that it can give (Chen and Asau, 1974)."""
    for p in range(len(guide)):
        end, k = _CELLS, 0
        while end > 0:
            start = int(survival[p, k + 1] * _CELLS)
            for cell in range(start, end):
                guide[p, np.uint64(cell)] = k
            end, k = start, k + 1


@step
def _years_lived(survival: Floats, guide: NDArray[np.uint8], profile: np.uint64, state: np.uint64) -> np.uint64:
    """The curtate lifetime, by inversion: the last k at which survival is above a uniform."""
    uniform = np.int64(_mix(state) >> np.uint64(11)) * 2.0**-53
    k = np.uint64(guide[profile, np.uint64(np.int64(uniform * _CELLS))])
    while survival[profile, k + np.uint64(1)] > uniform:
        k += np.uint64(1)
    return k


@step
def _survive(death_rates: Floats, multipliers: Floats, survival: Floats) -> None:
    """A table still ends at its last age, whatever the trend. Unlike a shock's, the multiplier changes each year."""
    for p in range(len(death_rates)):
        survival[p, 0] = alive = 1.0
        for t in range(len(multipliers)):
            rate = death_rates[p, t]
            alive *= 1 - (min(rate * multipliers[t], 1.0) if rate < 1 else 1.0)
            survival[p, t + 1] = alive


@step
def _pay(schedules: Schedules, in_force: Floats, flows: Floats) -> None:
    """Also empties `in_force`."""
    for c in range(len(in_force)):
        into, delay = flows[schedules.kind[c], schedules.indexed[c]], schedules.delay[c]
        for t in range(in_force.shape[1] - delay):
            into[t + delay] += in_force[c, t] * schedules.amounts[c, t]
        for t in range(in_force.shape[1]):
            in_force[c, t] = 0.0


@entry
def _draw(
    book: Book,
    multipliers: Floats,
    seed: np.uint64,
    first: int,
    guide: NDArray[np.uint8],
    survival: Floats,
    amounts: Floats,
    flows: Floats,
) -> None:
    """Each claim is put in the year in which its status ends: the cost of a life does not grow with its length."""
    claims, years = book.claims, multipliers.shape[1]
    for s in range(len(flows)):
        if s < len(multipliers):
            _survive(book.death_rates, multipliers[s], survival)
            _fill_guide(survival, guide)
        scenario = _mix(_mix(seed) + np.uint64(first + s + 1) * _GOLDEN)
        for row in range(len(book.key)):
            state, left = book.key[row] + scenario, book.lives[row]
            while left > 0:
                own = spouse = _years_lived(survival, guide, np.uint64(book.profile[row, 0]), state)
                if book.profile[row, 1] != NOBODY:
                    spouse = _years_lived(survival, guide, np.uint64(book.profile[row, 1]), state + _GOLDEN)
                shorter, share = own if own < spouse else spouse, min(left, 1.0)
                for c in range(np.uint64(book.first_claim[row]), np.uint64(book.first_claim[row + 1])):
                    status = claims.status[c]
                    last = own if status == ANNUITANT else spouse if status == SPOUSE else shorter
                    amounts[np.uint64(claims.schedule[c]), last] += claims.amount[c] * share
                state, left = state + _GOLDEN + _GOLDEN, left - 1
        for c in range(len(amounts)):
            for t in range(years - 1, -1, -1):
                amounts[c, t] += amounts[c, t + 1]
        _pay(book.schedules, amounts, flows[s])


@entry
def _expect(book: Book, multipliers: Floats, survival: Floats, amounts: Floats, flows: Floats) -> None:
    totals = book.totals
    for s in range(len(flows)):
        _survive(book.death_rates, multipliers[s], survival)
        for g in range(len(totals.amount)):
            into, first, second = amounts[totals.schedule[g]], survival[totals.first[g]], survival[totals.second[g]]
            amount, joint = totals.amount[g], totals.joint[g]
            for t in range(len(into)):
                into[t] += amount * first[t] * (second[t] if joint else 1.0)
        _pay(book.schedules, amounts, flows[s])
