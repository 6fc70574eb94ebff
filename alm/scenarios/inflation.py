"""The price index."""

from dataclasses import dataclass

import numpy as np

from alm.arrays import Floats
from alm.scenarios.indices import compounded


@dataclass(frozen=True)
class Wilkie:
    """The yearly log change in prices is X(t) = mean + persistence (X(t-1) - mean) + volatility Z (Wilkie, 1986)."""

    mean: float
    persistence: float
    volatility: float
    initial: float

    def index(self, normals: Floats) -> Floats:
        changes = np.empty_like(normals)
        last = np.full(len(normals), self.initial)
        for t in range(normals.shape[1]):
            changes[:, t] = last = self.mean + self.persistence * (last - self.mean) + self.volatility * normals[:, t]
        return compounded(np.exp(changes))

    def expected_rise(self, index: Floats, maturities: int) -> Floats:
        """E[I(t+m) / I(t)] given the path so far, on (scenario, year t, maturity m from 1).

        With c(m) = 1 + p + ... + p^(m-1), the sum of the next m changes is normal, with mean
        m mean + p c(m) (X(t) - mean) and variance volatility^2 (c(1)^2 + ... + c(m)^2).
        """
        last = np.pad(np.diff(np.log(index)), ((0, 0), (1, 0)), constant_values=self.initial)
        m = np.arange(1, maturities + 1)
        c = np.cumsum(self.persistence ** (m - 1))
        drift = m * self.mean + self.volatility**2 * np.cumsum(c**2) / 2
        return np.exp(drift + self.persistence * c * (last[:, :, None] - self.mean))

    def expected_index(self, years: int) -> Floats:
        """E[I(t)] on (1, year from 0)."""
        return np.c_[1.0, self.expected_rise(np.ones((1, 1)), years)[:, 0]]


@dataclass(frozen=True)
class WilkieGarch:
    """Wilkie's model with GARCH(1,1) shocks, whose variance starts at its long-term level, that of `base`."""

    base: Wilkie
    arch: float
    garch: float

    def index(self, normals: Floats) -> Floats:
        shocks, variance = np.empty_like(normals), np.ones(len(normals))
        for t in range(normals.shape[1]):
            shocks[:, t] = np.sqrt(variance) * normals[:, t]
            variance = 1 - self.arch - self.garch + self.arch * shocks[:, t] ** 2 + self.garch * variance
        return self.base.index(shocks)


@dataclass(frozen=True)
class Kaufmann:
    """The yearly log change in prices is intercept + slope r + volatility Z, with r the one-year rate."""

    intercept: float
    slope: float
    volatility: float

    def index(self, normals: Floats, one_year_prices: Floats) -> Floats:
        return compounded(np.exp(self.intercept + self.slope * (1 / one_year_prices - 1) + self.volatility * normals))
