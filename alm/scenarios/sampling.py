"""Standard normal draws. Those of scenario i depend on the seed and on i alone."""

from dataclasses import dataclass
from typing import Protocol

import numpy as np

from alm.arrays import Floats, Ints


class Sampler(Protocol):
    def normals(self, scenarios: Ints, years: int, drivers: int) -> Floats:
        """Independent standard normals on (scenario, year, driver)."""

    def batches(self, scenarios: Ints) -> Ints:
        """The independent batch that each scenario belongs to."""


@dataclass(frozen=True)
class PseudoRandom:
    """One Philox stream a scenario, keyed by the seed and the scenario's number."""

    seed: int

    def normals(self, scenarios: Ints, years: int, drivers: int) -> Floats:
        streams = (np.random.Generator(np.random.Philox(key=[self.seed, int(number)])) for number in scenarios)
        return np.array([stream.standard_normal((years, drivers)) for stream in streams])

    def batches(self, scenarios: Ints) -> Ints:
        return scenarios


@dataclass(frozen=True)
class Antithetic:
    """Each odd scenario mirrors the one before it."""

    seed: int

    def normals(self, scenarios: Ints, years: int, drivers: int) -> Floats:
        pairs, pair = np.unique(scenarios // 2, return_inverse=True)
        return PseudoRandom(self.seed).normals(pairs, years, drivers)[pair] * (1 - 2 * (scenarios % 2))[:, None, None]

    def batches(self, scenarios: Ints) -> Ints:
        return scenarios // 2
