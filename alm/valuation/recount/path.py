"""One fund on one path, as the kernel left it at each year end."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from alm.arrays import Floats
from alm.fund.book import segment_positions
from alm.fund.projection import FundProjection
from alm.fund.state import Market
from alm.liabilities.pooling import Pool
from alm.scenarios.set import ScenarioSet
from alm.settings.assumptions import Assumptions

_INDEX_MOVES = (0.62, 1.1, 1.9, 0.95, 0.85)
_RATE_MOVES = (0.02, 0.03, -0.015, -0.02, 0.0, 0.01)


def rough(central: ScenarioSet) -> ScenarioSet:
    """A made-up path of crashes and rallies, on which the rules that the central path never calls on come into play."""
    _, years, maturities = central.zero_price.shape
    index = np.cumprod(np.r_[1.0, np.resize(_INDEX_MOVES, years - 1)])
    moves = np.exp(-np.outer(np.r_[0.0, np.resize(_RATE_MOVES, years - 1)], np.arange(1, maturities + 1)))
    prices, indexed = central.zero_price * moves, central.indexed_zero_price
    deflator = np.cumprod(np.r_[1.0, prices[0, :-1, 0]], dtype=np.float64)[None]
    return replace(
        central,
        deflator=deflator,
        equity=index / deflator,
        property=np.sqrt(index) / deflator,
        zero_price=prices,
        indexed_zero_price=None if indexed is None else indexed * moves,
        earns_forwards=False,
    )


@dataclass(frozen=True)
class Walked:
    """Years run from 1 unless said otherwise."""

    fund: FundProjection
    market: Market  # on (year from 0)
    states: Floats  # (year from 0, memory)
    accounts: np.ndarray
    before: np.ndarray  # the accounts of the year before
    earns_forwards: bool

    @classmethod
    def along(cls, fund: FundProjection, path: ScenarioSet, units: Floats | None) -> Self:
        [accounts], market = fund.accounts(path, units), Market(*(each[0] for each in fund.markets(path)))
        return cls(fund, market, fund.states(path, units)[0], accounts[1:], accounts[:-1], path.earns_forwards)

    @property
    def year(self) -> np.ndarray:
        return np.arange(1, len(self.states))

    def state(self, name: str) -> Floats:
        """On (year from 0, ...)."""
        return self.fund.field(self.states, name)

    def assumed(self, pool: Pool, value: Callable[[Assumptions], Any]) -> Floats:
        """For each group, what its segment assumes, on (..., group)."""
        case = self.fund.case
        by_segment = np.array([value(own) for own in case.settings.assumptions.by_segment().values()], np.float64)
        return by_segment[segment_positions(case.basis, pool.terms["segment"])].T

    def gap(self, differences: Iterable[Floats]) -> float:
        """The largest, deflated."""
        return float(np.abs(np.array(list(differences)) * self.market.deflator[1:]).max())

    def gap_to(self, expected: dict[str, Floats]) -> float:
        return self.gap(self.accounts[name] - amounts for name, amounts in expected.items())
