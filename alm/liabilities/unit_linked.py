"""Unit-linked contracts, on a tile of model points and scenarios.

A row's units are worth a known amount times the value of its mix, so every flow but the floors is an amount by
policy times a factor by scenario. A floor costs (strike - value)+. With the scenarios of a year sorted by value, its
sum over policies and its mean over scenarios are both running sums: exact, without visiting every pair.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np
import pandas as pd

from alm.arrays import Floats
from alm.liabilities.basis import Basis
from alm.liabilities.mortality import MAX_AGE
from alm.scenarios.indices import compounded
from alm.scenarios.set import ScenarioSet
from alm.settings.assumptions import Expenses
from alm.settings.products import FundMix


@dataclass(frozen=True)
class UnitMarket:
    """All that unit-linked contracts need of some scenarios, on (scenario, year from 0)."""

    deflator: Floats
    half_year: Floats  # sqrt(P(t-1,t))
    inflation: Floats
    unit_value: dict[str, Floats]  # by mix

    @classmethod
    def of(cls, blocks: Sequence[ScenarioSet], mixes: Mapping[str, FundMix], opening: Mapping[str, float]) -> Self:
        """`opening` is what a shock has made of one euro of each mix."""
        return cls(
            np.vstack([block.deflator for block in blocks]),
            np.vstack([np.sqrt(np.pad(b.zero_price[:, :-1, 0], ((0, 0), (1, 0)), constant_values=1)) for b in blocks]),
            np.vstack([block.inflation for block in blocks]),
            {name: opening[name] * np.vstack([mix_index(mix, b) for b in blocks]) for name, mix in mixes.items()},
        )


def mix_index(mix: FundMix, scenarios: ScenarioSet) -> Floats:
    prices, m = scenarios.zero_price, mix.bond_maturity
    bond = (prices[:, 1:, m - 2] if m > 1 else 1) / prices[:, :-1, m - 1]
    equity, estate = (index[:, 1:] / index[:, :-1] for index in (scenarios.equity, scenarios.property))
    cash = 1 - mix.equities - mix.property - mix.bonds
    return compounded(mix.equities * equity + mix.property * estate + mix.bonds * bond + cash / prices[:, :-1, 0])


class Flow(NamedTuple):
    """`amount` on (policy,) times `factor` on (scenario,)."""

    amount: Floats
    factor: Floats

    def by_scenario(self) -> Floats:
        return self.amount.sum() * self.factor

    def by_policy(self, weights: Floats) -> Floats:
        return self.amount * (weights @ self.factor)


class Floor(NamedTuple):
    """max(floor - units x value, 0), with `floor` and `units` on (policy,) and `value` on (scenario,)."""

    floor: Floats
    units: Floats
    value: Floats

    def _ranked(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """The policies with a floor, the scenarios by rising value, and how many of them are below each strike."""
        held, order = np.flatnonzero(self.floor > 0), np.argsort(self.value, kind="stable")
        with np.errstate(divide="ignore"):
            return held, order, np.searchsorted(self.value[order], self.floor[held] / self.units[held])

    def by_scenario(self) -> Floats:
        cost = np.zeros(len(self.value))
        if self.floor.any():
            held, order, below = self._ranked()
            floors, units = (np.bincount(below, x[held], len(order) + 1)[:0:-1].cumsum()[::-1] for x in self[:2])
            cost[order] = floors - units * self.value[order]
        return cost

    def by_policy(self, weights: Floats) -> Floats:
        cost = np.zeros(len(self.floor))
        if self.floor.any():
            held, order, below = self._ranked()
            mass, values = (np.r_[0, np.cumsum(x[order])] for x in (weights, weights * self.value))
            cost[held] = self.floor[held] * mass[below] - self.units[held] * values[below]
        return cost


def unit_linked_legs(
    points: pd.DataFrame, basis: Basis, expenses: Expenses, market: UnitMarket, mix: str
) -> Iterator[tuple[str, int, Flow | Floor]]:
    """Each amount of each year, by its name in the fund's accounts, for rows that share the mix `mix`.

    Leavers' units are sold at the start of the year and earn cash until mid-year. The value at mid-year is not
    simulated, so the death floor is the mean of its cost on the opening and on the closing value.
    """
    assert basis.mortality is not None
    horizon, value, half_year = basis.horizon, market.unit_value[mix], market.half_year
    of = {name: points[name].to_numpy() for name in points.select_dtypes("number")}
    every_life = np.repeat([False, True], MAX_AGE + 1), np.tile(np.arange(MAX_AGE + 1), 2)
    death_rates = basis.mortality.death_rates(*every_life, horizon)
    life = of["age"] + (MAX_AGE + 1) * (points["sex"] == "F").to_numpy()
    lapse_rates, path = basis.lapses.paths(horizon)[0], basis.lapses.path_of(of["age"], of["seniority"], horizon)
    shock = basis.lapse_shock
    partial, commission = shock.rate(basis.partial_surrender_rate), of["commission"] * basis.commission_multiplier

    units, count, death_floor, maturity_floor = (of[n] for n in ("reserve", "count", "death_floor", "maturity_floor"))
    yield "unit_linked_reserve", 0, Flow(units, value[:, 0])
    yield "unit_linked_mass_lapses", 1, Flow(units * shock.mass, value[:, 0])
    unshocked = count
    units, count, death_floor, maturity_floor = (
        x * (1 - shock.mass) for x in (units, count, death_floor, maturity_floor)
    )
    for t in range(1, horizon + 1):
        opening, closing, mid_year = value[:, t - 1], value[:, t], value[:, t - 1] / half_year[:, t]
        unit_cost = np.full(len(value), expenses.per_policy * (1 + expenses.inflation) ** (t - 1))
        unit_cost *= market.inflation[:, t - 1] if expenses.indexation == "prices" else 1
        yield "unit_linked_expenses", t, Flow(basis.cost_heads(count, unshocked), unit_cost)
        yield "unit_linked_expenses", t, Flow(units * expenses.on_reserve, opening)
        yield "unit_linked_commissions", t, Flow(units * commission, opening)

        q = death_rates[life, t - 1]
        lapse = shock.rate(lapse_rates[:, t - 1])[path]
        stays = (1 - q) * (1 - lapse) * (1 - partial)
        yield "unit_linked_deaths", t, Flow(units * q, mid_year)
        yield "unit_linked_lapses", t, Flow(units * (1 - q - stays), mid_year)
        for at_death in (mid_year, closing * half_year[:, t]):
            yield "death_floor_cost", t, Floor(death_floor * q / 2, units * q / 2, at_death)
        for held, worth in ((units * stays, closing), (units * (1 - stays), mid_year / half_year[:, t])):
            yield (
                "unit_linked_surprise",
                t,
                Flow(held, market.deflator[:, t] * worth - market.deflator[:, t - 1] * opening),
            )
        yield "unit_linked_return", t, Flow(units * stays, closing - opening)
        yield "unit_linked_return", t, Flow(units * (1 - stays), mid_year - opening)

        units, charged = units * stays * (1 - of["fund_charge"]), units * stays
        yield "unit_linked_fees", t, Flow(units * of["fee"] + charged * of["rebate"], closing)
        yield "fund_charges", t, Flow(charged * (of["fund_charge"] - of["rebate"]), closing)
        units, ends = units * (1 - of["fee"]), of["term"] == t
        yield "unit_linked_maturities", t, Flow(units * ends, closing)
        yield "maturity_floor_cost", t, Floor(maturity_floor * stays * ends, units, closing)

        units, count = units * ~ends, count * (1 - q) * (1 - lapse) * ~ends
        unshocked = unshocked * (1 - q) * (1 - lapse_rates[path, t - 1]) * ~ends if basis.fixed_cost_share else count
        death_floor, maturity_floor = death_floor * stays * ~ends, maturity_floor * stays * ~ends
        yield "unit_linked_reserve", t, Flow(units, closing)
    yield "unit_linked_payout", horizon, Flow(units, value[:, horizon])
