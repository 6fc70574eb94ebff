"""A scenario set that the user supplies."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from alm.arrays import Floats, Ints
from alm.curves.curve import Curve, zero_rate
from alm.scenarios.generator import forward_path
from alm.scenarios.set import ScenarioSet

CURVE_TOLERANCE = 1e-3
COMPARED_YEARS = 20


def curve_gap(paths: ScenarioSet, curve: Curve) -> float:
    """The largest gap between the rates of `curve` and those that `paths` start from, over the liquid maturities."""
    years = np.arange(1, min(COMPARED_YEARS, paths.zero_price.shape[2]) + 1)
    return float(np.abs(zero_rate(paths.zero_price[:, 0, years - 1], years) - curve.rate(years)).max())


@dataclass(frozen=True)
class SuppliedScenarios:
    """A `ScenarioSource`. `paths` are taken to be fitted to `fitted_to`, and are moved from there to `curve`.

    The move multiplies each price by a ratio of today's prices, so a martingale stays one and a bias stays too.
    """

    paths: ScenarioSet
    fitted_to: Curve
    curve: Curve
    batch_size: int  # 2 for antithetic pairs
    shocked: tuple[ScenarioSet, ...] = ()

    @property
    def count(self) -> int:
        return len(self.paths)

    @property
    def maturities(self) -> int:
        return self.paths.zero_price.shape[2]

    def block(self, start: int, stop: int) -> ScenarioSet:
        paths, rows, year = self.paths, slice(start, stop), np.arange(self.paths.deflator.shape[1])
        today = self.curve.price(year) / self.fitted_to.price(year)
        forwards = self.curve.forward_prices(year[-1], self.maturities) / self.fitted_to.forward_prices(
            year[-1], self.maturities
        )
        zero_price = paths.zero_price[rows] * forwards
        zero_price[:, 0] = self.curve.forward_prices(
            0, self.maturities
        )  # exactly, where sparse maturities were filled in
        indices = paths.equity[rows] / today, paths.property[rows] / today
        moved = ScenarioSet(paths.deflator[rows] * today, *indices, paths.inflation[rows], zero_price)
        return replace(moved, arbitrage_free=paths.arbitrage_free, first=start)

    def certainty_equivalent(self) -> ScenarioSet:
        inflation: Floats = self.paths.inflation.mean(axis=0, keepdims=True)
        path = forward_path(self.curve, inflation.shape[1] - 1, self.maturities, inflation)
        return replace(path, arbitrage_free=self.paths.arbitrage_free)

    def for_pricing(self, years: int, maturities: int) -> ScenarioSet:
        paths = self.paths
        cut = {name: getattr(paths, name)[:, : years + 1] for name in ("deflator", "equity", "property", "inflation")}
        short = replace(paths, **cut, zero_price=paths.zero_price[:, : years + 1, :maturities])
        return replace(self, paths=short).block(0, self.count)

    def batches(self) -> Ints:
        return np.arange(self.count) // self.batch_size

    def on_curve(self, curve: Curve) -> Self:
        """The set supplied for that shocked curve if there is one, or else this one, moved."""
        for paths in self.shocked:
            if curve_gap(paths, curve) <= CURVE_TOLERANCE:
                return replace(self, paths=paths, fitted_to=curve, curve=curve, shocked=())
        return replace(self, curve=curve)
