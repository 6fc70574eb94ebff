"""What the scenarios make of one euro in units: the factors that a contract's amounts are multiplied by.

A row's units are worth a known amount times the value of its mix, so every flow but the floors is an amount by
policy times a factor by scenario. For units that a premium buys, the factor is also times what one euro bought then.
`alm.liabilities.unit_amounts` gives the amounts.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple, Self

import numpy as np

from alm.arrays import Floats, Ints
from alm.liabilities.unit_amounts import Amount, Strikes
from alm.scenarios.indices import compounded
from alm.scenarios.set import ScenarioSet
from alm.settings.products import FundMix, UnitMix

_LEAST_VALUE = 1e-100  # so that premiums can still buy a mix that has lost everything


class MixWithNoFloor(UnitMix):
    """Of contracts that are linear in it, and so worth the same on any fair paths.

    It takes the shocks of its assets, and then follows the paths on which its deflated value has no noise.
    """


@dataclass(frozen=True)
class UnitMarket:
    """All that unit-linked contracts need of some scenarios, on (scenario, year from 0)."""

    deflator: Floats
    half_year: Floats  # sqrt(P(t-1,t))
    inflation: Floats
    unit_value: dict[str, Floats]  # by mix
    _legs: dict[str, "Legs"] = field(default_factory=dict, init=False, compare=False, repr=False)

    def legs(self, mix: str) -> "Legs":
        return self._legs.get(mix) or self._legs.setdefault(mix, Legs.of(self, mix))

    @classmethod
    def of(cls, blocks: Sequence[ScenarioSet], mixes: Mapping[str, FundMix], opening: Mapping[str, float]) -> Self:
        """`opening` is what a shock has made of one euro of each mix."""
        return cls(
            np.vstack([block.deflator for block in blocks]),
            np.vstack([block.half_year() for block in blocks]),
            np.vstack([block.inflation for block in blocks]),
            {
                name: max(opening[name], _LEAST_VALUE) * np.vstack([_value(mix, block) for block in blocks])
                for name, mix in mixes.items()
            },
        )


def _value(mix: FundMix, scenarios: ScenarioSet) -> Floats:
    return 1 / scenarios.deflator if isinstance(mix, MixWithNoFloor) else mix_index(mix, scenarios)


def mix_index(mix: FundMix, scenarios: ScenarioSet) -> Floats:
    prices, bond = scenarios.zero_price, scenarios.bond_growth(mix.bond_maturity)
    equity, estate = (index[:, 1:] / index[:, :-1] for index in (scenarios.equity, scenarios.property))
    cash = 1 - mix.equities - mix.property - mix.bonds
    return compounded(mix.equities * equity + mix.property * estate + mix.bonds * bond + cash / prices[:, :-1, 0])


class Legs(NamedTuple):
    """Of one mix on some scenarios."""

    flows: list[tuple[str, int, Floats]]  # a field of the accounts, an amount, and its factor on (scenario, year)
    strikes: Strikes
    order: Ints  # the scenario of each of the rising strikes

    @classmethod
    def of(cls, market: UnitMarket, mix: str) -> Self:
        """Leavers' units are sold at the start of the year and earn cash until mid-year. The value at mid-year is not
        simulated, so the death floor is the mean of its cost on the opening and on the closing value."""
        closing, half_year, end = market.unit_value[mix], market.half_year, market.deflator
        opening, start, prices = (np.roll(each, 1, axis=1) for each in (closing, end, market.inflation))
        mid_year, one = opening / half_year, np.ones_like(closing)
        left = end * mid_year / half_year - start * opening
        flows = [
            ("unit_linked_mass_lapses", Amount.AT_ONCE, opening),
            ("unit_linked_expenses", Amount.FIXED_COSTS, one),
            ("unit_linked_expenses", Amount.INDEXED_COSTS, prices),
            ("unit_linked_expenses", Amount.COSTS, opening),
            ("unit_linked_commissions", Amount.COMMISSIONS, opening),
            ("unit_linked_deaths", Amount.DYING, mid_year),
            ("unit_linked_lapses", Amount.LAPSING, mid_year),
            ("unit_linked_surprise", Amount.DYING, left),
            ("unit_linked_surprise", Amount.LAPSING, left),
            ("unit_linked_surprise", Amount.STAYING, end * closing - start * opening),
            ("unit_linked_return", Amount.DYING, mid_year - opening),
            ("unit_linked_return", Amount.LAPSING, mid_year - opening),
            ("unit_linked_return", Amount.STAYING, closing - opening),
            ("unit_linked_premiums", Amount.PREMIUMS, one),
            ("unit_linked_loadings", Amount.LOADINGS, one),
            ("unit_linked_commissions", Amount.PREMIUM_COMMISSIONS, one),
            ("unit_linked_return", Amount.PREMIUMS, 1 / half_year - 1),
            ("unit_linked_fees", Amount.FEES, closing),
            ("fund_charges", Amount.CHARGES, closing),
            ("unit_linked_maturities", Amount.MATURING, closing),
            ("unit_linked_reserve", Amount.CLOSING, closing),
            ("unit_linked_payout", Amount.CLOSING, closing * (np.arange(end.shape[1]) == end.shape[1] - 1)),
        ]
        values = np.ascontiguousarray([each.T for each in (mid_year, closing * half_year, closing)])
        order = np.argsort(values, axis=2)
        bought = np.ascontiguousarray(1 / (closing * half_year).T)
        bought[0] = 1
        return cls(list(flows), Strikes(np.take_along_axis(values, order, axis=2), values, bought), order)

    def without_premiums(self) -> Self:
        return self._replace(strikes=self.strikes._replace(bought=self.strikes.bought[:1]))


FLOORS = ("death_floor_cost", "death_floor_cost", "maturity_floor_cost")
"""The field of the accounts that each of the strikes goes to."""
