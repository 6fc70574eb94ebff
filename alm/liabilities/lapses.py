"""Structural and dynamic lapses."""

from dataclasses import dataclass
from typing import Any, NamedTuple, Self

import numpy as np
import pandas as pd

from alm.arrays import Floats, Ints
from alm.compiled import step


@dataclass(frozen=True)
class LapseTable:
    """Yearly structural lapse rates. The last age and the last seniority hold from then on."""

    rates: Floats  # (age from 0, seniority from 0)

    def paths(self, years: int) -> tuple[Floats, Ints]:
        """The distinct futures of the rate on (path, year from 1), and the path of each (age, seniority)."""
        ages, seniorities = self.rates.shape
        k = np.arange(years)
        age = np.minimum(np.arange(ages)[:, None, None] + k, ages - 1)
        seniority = np.minimum(np.arange(seniorities)[None, :, None] + k, seniorities - 1)
        futures = self.rates[age, seniority].reshape(-1, years)
        path = pd.factorize(np.array([future.tobytes() for future in futures], dtype=object))[0]
        return futures[np.unique(path, return_index=True)[1]], path.reshape(ages, seniorities)

    def path_of(self, ages: Ints, seniorities: Ints, years: int) -> Ints:
        """The row of `paths` that each policy follows."""
        path = self.paths(years)[1]
        return path[np.minimum(ages, path.shape[0] - 1), np.minimum(seniorities, path.shape[1] - 1)]

    def scaled(self, multiplier: float) -> Self:
        return type(self)(np.minimum(self.rates * multiplier, 1))


class LapseCorridor(NamedTuple):
    alpha: float
    beta: float
    gamma: float
    delta: float
    floor: float
    ceiling: float


NO_DYNAMIC_LAPSES = LapseCorridor(alpha=-1.0, beta=0.0, gamma=0.0, delta=1.0, floor=0.0, ceiling=0.0)


@step
def dynamic_lapse(gap: float, law: LapseCorridor) -> float:
    """Extra lapse rate when the served rate exceeds the expected one by `gap`.

    Zero between beta and gamma, linear out to `ceiling` at alpha and `floor` at delta (ACPR, 2013).
    """
    below = min(max((gap - law.beta) * (1 / (law.alpha - law.beta)), 0.0), 1.0)
    above = min(max((gap - law.gamma) * (1 / (law.delta - law.gamma)), 0.0), 1.0)
    return law.ceiling * below + law.floor * above


class LapseShock(NamedTuple):
    """A change to the whole lapse rate, structural and dynamic."""

    multiplier: float = 1.0
    largest_fall: float = 1.0
    mass: float = 0.0  # the share that leaves at once, on the valuation date

    def rate(self, central: Any) -> Any:
        return shocked_lapse(central, self.multiplier, self.largest_fall)


def shocked_lapse(rate: Any, multiplier: Any, largest_fall: Any) -> Any:
    """For numbers or arrays."""
    return np.minimum(np.maximum(rate * multiplier, rate - largest_fall), 1.0)
