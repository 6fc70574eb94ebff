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
