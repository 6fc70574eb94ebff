"""Structural and dynamic lapses."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple, Self

import numpy as np
import pandas as pd

from alm.arrays import Floats, Ints
from alm.lanes import least, most
from alm.settings.assumptions import Corridor


@dataclass(frozen=True)
class LapseTable:
    """Yearly structural lapse rates. The last age and the last seniority hold from then on."""

    rates: Floats  # (age from 0, seniority from 0)
    _futures: dict[int, tuple[Floats, Ints]] = field(default_factory=dict, init=False, compare=False, repr=False)

    def __reduce__(self) -> tuple[type, tuple[Floats]]:
        """Without its futures, which are twenty times larger and would travel with every task."""
        return type(self), (self.rates,)

    def paths(self, years: int) -> tuple[Floats, Ints]:
        """The distinct futures of the rate on (path, year from 1), and the path of each (age, seniority)."""
        return self._futures.get(years) or self._futures.setdefault(years, self._paths(years))

    def _paths(self, years: int) -> tuple[Floats, Ints]:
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


NO_DYNAMIC_LAPSES = Corridor(alpha=-0.2, beta=0.0, gamma=0.0, delta=0.2, floor=0.0, ceiling=0.0)


def dynamic_lapse(gap: Any, law: Any) -> Any:
    """Extra lapse rate when the served rate exceeds the expected one by `gap`. `law` has the fields of a `Corridor`.

    Zero between beta and gamma, linear out to `ceiling` at alpha and `floor` at delta (ACPR, 2013).
    """
    below = least(most((gap - law.beta) * (1 / (law.alpha - law.beta)), 0.0), 1.0)
    above = least(most((gap - law.gamma) * (1 / (law.delta - law.gamma)), 0.0), 1.0)
    return law.ceiling * below + law.floor * above


class LapseShock(NamedTuple):
    """A change to the whole lapse rate, structural and dynamic."""

    multiplier: float = 1.0
    largest_fall: float = 1.0
    mass: float = 0.0  # the share that leaves at once, on the valuation date
    mass_of_pension_funds: float = 0.0  # that share, if higher, for the management of group pension funds

    def rate(self, central: Any) -> Any:
        return shocked_lapse(central, self.multiplier, self.largest_fall)


def shocked_lapse(rate: Any, multiplier: Any, largest_fall: Any) -> Any:
    """For numbers, arrays or lanes."""
    return least(most(rate * multiplier, rate - largest_fall), 1.0)
