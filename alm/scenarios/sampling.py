"""Standard normal draws. Those of scenario i depend on the seed and on i alone."""

import copy
import warnings
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import lru_cache
from itertools import count
from math import isqrt
from typing import Any, Protocol

import numpy as np
from scipy.special import ndtri

from alm.arrays import Floats, Ints
from alm.scenarios.moro import moro
from alm.settings.scenarios import ScenarioSettings

SCRAMBLES = 16
MAX_SOBOL_DIMENSIONS = 21_201
TORUS_POINTS = 10_000_000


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
        return np.array([stream.standard_normal((years, drivers)) for stream in _streams(self.seed, scenarios)])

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


def torus(ranks: Ints, primes: Ints | int) -> Floats:
    """frac(n sqrt(p))."""
    return np.asarray(ranks * np.sqrt(primes) % 1, np.float64)


@dataclass(frozen=True)
class Torus:
    """Scenario i is the point of rank i // SCRAMBLES + 1, under the random shift i % SCRAMBLES.

    Successive terms on one prime depend on each other, so each coordinate has a prime of its own. As in `Sobol`, the
    first ones go to the principal components.
    """

    seed: int
    prime: int

    def normals(self, scenarios: Ints, years: int, drivers: int) -> Floats:
        shifts = np.random.default_rng(self.seed).random((SCRAMBLES, years * drivers))[self.batches(scenarios)]
        points = (torus(scenarios[:, None] // SCRAMBLES + 1, _primes(self.prime, years * drivers)) + shifts) % 1
        return principal_components(years) @ moro(np.maximum(points, 2.0**-53)).reshape(-1, years, drivers)

    def batches(self, scenarios: Ints) -> Ints:
        return scenarios % SCRAMBLES


@lru_cache(maxsize=4)
def _primes(first: int, number: int) -> Ints:
    found = (n for n in count(first) if all(n % factor for factor in range(2, isqrt(n) + 1)))
    return np.fromiter(found, np.int64, number)


@dataclass(frozen=True)
class MixedTorus:
    """One prime's torus at pseudo-random ranks, through Moro's inversion. It is no more even than `PseudoRandom`."""

    seed: int
    prime: int

    def normals(self, scenarios: Ints, years: int, drivers: int) -> Floats:
        ranks = np.array([s.integers(1, TORUS_POINTS, (years, drivers)) for s in _streams(self.seed, scenarios)])
        return moro(torus(ranks, self.prime))

    def batches(self, scenarios: Ints) -> Ints:
        return scenarios


def _streams(seed: int, scenarios: Ints) -> Iterator[np.random.Generator]:
    return (np.random.Generator(np.random.Philox(key=[seed, int(number)])) for number in scenarios)


@dataclass(frozen=True)
class Sobol:
    """Scenario i is point i // SCRAMBLES of the independently scrambled Sobol sequence i % SCRAMBLES.

    The first and most even coordinates go to the principal components of each driver's Brownian path.
    """

    seed: int

    def normals(self, scenarios: Ints, years: int, drivers: int) -> Floats:
        uniforms = np.empty((len(scenarios), years * drivers))
        for scramble in np.unique(self.batches(scenarios)):
            chosen = self.batches(scenarios) == scramble
            points = scenarios[chosen] // SCRAMBLES
            engine = copy.copy(_sobol_engine(self.seed, int(scramble), years * drivers))
            engine.reset()
            with warnings.catch_warnings(action="ignore", category=UserWarning):  # about counts other than 2^n
                if points.min():
                    engine.fast_forward(int(points.min()))
                uniforms[chosen] = engine.random(int(np.ptp(points)) + 1)[points - points.min()]
        components = ndtri(uniforms + 2.0**-31).reshape(-1, years, drivers)  # the middle of each 30-bit cell, never 0
        return principal_components(years) @ components

    def batches(self, scenarios: Ints) -> Ints:
        return scenarios % SCRAMBLES


@lru_cache(maxsize=4 * SCRAMBLES)
def _sobol_engine(seed: int, scramble: int, dimensions: int) -> Any:
    from scipy.stats import qmc  # slow to import

    return qmc.Sobol(dimensions, bits=30, rng=np.random.default_rng([seed, scramble]))


def principal_components(years: int) -> Floats:
    """The orthogonal matrix (year, component) that turns the components of a random walk into its steps."""
    half = np.arange(years) + 0.5
    return 2 / np.sqrt(2 * years + 1) * np.cos(np.outer(half, half) * np.pi / (years + 0.5))


_SAMPLERS: dict[str, Callable[[int], Sampler]] = {
    "sobol": Sobol,
    "antithetic": Antithetic,
    "pseudo_random": PseudoRandom,
}
_ON_A_PRIME: dict[str, Callable[[int, int], Sampler]] = {"torus": Torus, "mixed_torus": MixedTorus}


def sampler_of(settings: ScenarioSettings, seed: int) -> Sampler:
    if settings.sampling in _ON_A_PRIME:
        return _ON_A_PRIME[settings.sampling](seed, settings.torus_prime)
    return _SAMPLERS[settings.sampling](seed)
