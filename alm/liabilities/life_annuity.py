"""What one euro of life annuity is expected to pay, and the reserve held for it."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from alm.arrays import Bools, Floats, Ints
from alm.liabilities.basis import Basis
from alm.liabilities.mortality import MAX_AGE, prospective_reserve, survival
from alm.liabilities.pooling import yearly


class Life(NamedTuple):
    """Death rates on (profile, year from 1), until nobody is left."""

    expected: Floats
    reserving: Floats

    @classmethod
    def of(cls, basis: Basis, is_female: Bools, ages: Ints, is_saver: bool = False) -> "Life":
        """An annuitant's life, or one that is expected to follow the savers' table."""
        expected = basis.mortality if is_saver else basis.annuitant_mortality
        assert expected is not None and basis.reserving_mortality is not None
        years = max(basis.horizon, MAX_AGE + 1)
        return cls(*(table.death_rates(is_female, ages, years) for table in (expected, basis.reserving_mortality)))

    def joint(self, other: "Life") -> "Life":
        """Until the first of the two deaths."""
        return Life(*(1 - (1 - mine) * (1 - theirs) for mine, theirs in zip(self, other, strict=True)))

    def alive_until(self, start: Ints) -> "Life":
        """Given that it is there after `start` years."""
        later = np.arange(self.expected.shape[1]) >= start[:, None]
        return Life(self.expected * later, self.reserving * later)


def share_at_start(frequency: ArrayLike, in_advance: ArrayLike) -> Floats:
    """The share of a year's instalments that counts as paid at its start, the rest counting at its end.

    It is (m - 1) / 2m in arrears and (m + 1) / 2m in advance, which gives the usual a + (m - 1) / 2m.
    """
    m = np.asarray(frequency, dtype=float)
    return (m - 1 + 2 * np.asarray(in_advance)) / (2 * m)


@dataclass(frozen=True)
class Schedule:
    """One euro a year from the end of year `start` on, then rising by `increase`. All on (profile,)."""

    start: Ints
    technical_rate: Floats
    increase: Floats
    share_at_start: Floats
    years: int
    levels: Floats | None = None  # (year from the start,) multiples of that euro

    @cached_property
    def _amounts(self) -> tuple[Floats, Floats]:
        paid_years = np.arange(self.years) - self.start[:, None]
        level = (1 + self.increase[:, None]) ** np.maximum(paid_years, 0) * (paid_years >= 0)
        if self.levels is not None:
            level = level * self.levels[np.maximum(paid_years, 0)]
        return level * self.share_at_start[:, None], level * (1 - self.share_at_start[:, None])

    def on(self, life: Life) -> dict[str, Floats]:
        """The vectors of the annuity on one life, on (profile, year from 0)."""
        at_start, at_end = self._amounts
        alive = survival(life.expected)
        return {
            "advance": yearly(at_start * alive[:, :-1]),
            "payment": yearly(at_end * alive[:, 1:]),
            "reserve": alive * prospective_reserve(life.reserving, self.technical_rate, at_start, at_end),
            "policies": alive,
        }

    def reverting(self, life: Life, spouse: Life) -> dict[str, Floats]:
        """Of the annuity to a spouse, who is there at the start, after the annuitant's death: a_y - a_xy."""
        started = np.arange(self.years + 1) >= self.start[:, None]
        life_from_start, spouse = life.alive_until(self.start), spouse.alive_until(self.start)
        alone, both = self.on(spouse), self.on(life_from_start.joint(spouse))
        reaches_start = self.at_start(survival(life.expected))[:, None]
        return {name: (alone[name] - both[name]) * reaches_start * started for name in alone}

    def at_start(self, vector: Floats) -> Floats:
        return vector[np.arange(len(vector)), self.start]
