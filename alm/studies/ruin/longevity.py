"""The longevity trend that all lives of a scenario share."""

from dataclasses import dataclass

import numpy as np

from alm.arrays import Floats
from alm.scenarios.sampling import Antithetic, PseudoRandom

PATHS_FOR_THE_MEAN = 2048


@dataclass(frozen=True)
class Trend:
    """Death rates of year t are multiplied by (1 - improvement)^t exp(v W(t) - v^2 t / 2), W being a random walk.

    It is Lee and Carter's period index with the same weight at every age, centred on the table.
    """

    volatility: float
    improvement: float
    seed: int

    def multipliers(self, scenarios: range, years: int) -> Floats:
        """On (scenario, year from 1). With no volatility, one row stands for all."""
        return self._paths(PseudoRandom(self._stream(1)), scenarios, years)

    def other_multipliers(self, years: int) -> Floats:
        """Paths that are no scenario's, over which to take a mean."""
        return self._paths(Antithetic(self._stream(2)), range(PATHS_FOR_THE_MEAN), years)

    def _stream(self, number: int) -> int:
        """A seed whose draws are independent of the markets'."""
        return int(np.random.default_rng([self.seed, number]).integers(2**63))

    def _paths(self, sampler: PseudoRandom | Antithetic, scenarios: range, years: int) -> Floats:
        steps = sampler.normals(np.array(scenarios), years, 1)[..., 0] if self.volatility else np.zeros((1, years))
        drift = np.log1p(-self.improvement) - self.volatility**2 / 2
        return np.exp(np.cumsum(drift + self.volatility * steps, axis=1))
