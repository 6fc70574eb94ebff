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
