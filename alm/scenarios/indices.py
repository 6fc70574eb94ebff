"""Total return indices."""

from dataclasses import dataclass

import numpy as np

from alm.arrays import Floats


def compounded(factors: Floats) -> Floats:
    """The index that starts at 1 and is multiplied by each year's factor: (scenario, year from 0)."""
    return np.cumprod(np.pad(factors, ((0, 0), (1, 0)), constant_values=1), axis=1, dtype=np.float64)


@dataclass(frozen=True)
class BlackScholes:
    """S(t+1) = S(t) / P(t,t+1) exp(v Z - v^2 / 2)."""

    volatility: float

    def index(self, deflator: Floats, normals: Floats) -> Floats:
        return compounded(np.exp(self.volatility * normals - self.volatility**2 / 2)) / deflator
