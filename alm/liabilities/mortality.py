"""Life tables, period or generational, and the annuity factor."""

from dataclasses import dataclass, field, replace
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from alm.arrays import Bools, Floats, Ints

MAX_AGE = 130


@dataclass(frozen=True)
class MortalityTable:
    """Yearly death rates. A period table has one generation, which stands for all.

    A rate is NaN at ages that a generation does not have. Its last age has a rate of 1.
    A birth year outside the table takes the nearest generation.
    """

    name: str = field(compare=False)
    rates: Floats  # (generation, age from 0 to MAX_AGE)
    first_generation: int = 0
    select: tuple["MortalityTable", ...] = ()  # for each of the first policy years. `rates` are the ultimate ones

    @classmethod
    def from_rates(cls, name: str, rates: Floats, first_generation: int = 0) -> Self:
        """From qx on (generation, age from 0), NaN where unknown. Nobody outlives the last age given."""
        table = np.full((len(rates), MAX_AGE + 1), np.nan)
        for row, given in zip(table, rates, strict=True):
            certain = np.flatnonzero(given >= 1)
            last = min(certain[0] if len(certain) else np.flatnonzero(~np.isnan(given))[-1], MAX_AGE)
            row[:last], row[last] = given[:last], 1
        return cls(name, table, first_generation)

    @classmethod
    def from_survivors(cls, name: str, survivors: Floats, first_generation: int = 0) -> Self:
        """From lx on (generation, age from 0), NaN where unknown: q(x) = 1 - l(x+1) / l(x)."""
        following = np.nan_to_num(np.pad(survivors[:, 1:], ((0, 0), (0, 1))))
        return cls.from_rates(name, 1 - following / np.where(survivors > 0, survivors, np.nan), first_generation)

    def _generation(self, ages: Ints, calendar_year: int) -> Ints:
        return np.clip(calendar_year - ages - self.first_generation, 0, len(self.rates) - 1)

    def covers(self, ages: Ints, calendar_year: int) -> Bools:
        """Whether the table has lives of these ages in that year."""
        known = ~np.isnan(self.rates[self._generation(ages, calendar_year), np.clip(ages, 0, MAX_AGE)])
        return known & (ages >= 0) & (ages <= MAX_AGE)

    def lacks_generation(self, ages: Ints, calendar_year: int) -> Bools:
        """Whether a generational table has to use another generation for these ages."""
        born = calendar_year - ages - self.first_generation
        return (len(self.rates) > 1) & (born != self._generation(ages, calendar_year))

    def last_age(self, ages: Ints, calendar_year: int) -> Ints:
        """The one that lives of these ages cannot outlive."""
        return (self.rates == 1).argmax(axis=1)[self._generation(ages, calendar_year)]

    def death_rates(self, ages: Ints, calendar_year: int, years: int) -> Floats:
        """q(age + k) on (life, k from 0), for lives born in `calendar_year - age`."""
        attained = np.minimum(ages[:, None] + np.arange(years), MAX_AGE)
        return np.nan_to_num(self.rates[self._generation(ages, calendar_year)[:, None], attained], nan=1.0)

    def shifted(self, years: Ints) -> Self:
        """The rate at each age x becomes that at x + years[x]."""
        rates = self.rates[:, np.clip(np.arange(MAX_AGE + 1) + years, 0, MAX_AGE)]
        select = tuple(table.shifted(years) for table in self.select)
        return replace(type(self).from_rates(self.name, rates, self.first_generation), select=select)

    def scaled(self, multiplier: float) -> Self:
        """Every death rate multiplied, up to 1. The table still ends at its last age."""
        rates = np.where(self.rates == 1, 1, np.minimum(self.rates * multiplier, 1))
        return replace(self, rates=rates, select=tuple(table.scaled(multiplier) for table in self.select))


@dataclass(frozen=True)
class Mortality:
    """A table for each sex, read in the calendar year in which ages are given."""

    male: MortalityTable
    female: MortalityTable
    calendar_year: int
    first_year_extra: float = 0.0  # added to the death rates of the coming year

    @property
    def select_years(self) -> int:
        return max(len(self.male.select), len(self.female.select))

    def death_rates(self, is_female: Bools, ages: Ints, years: int, seniorities: Ints | None = None) -> Floats:
        """q(age + k) on (life, k from 0). They are the ultimate rates, unless `seniorities` are given."""
        last, every_age = 0 if seniorities is None else self.select_years, np.arange(MAX_AGE + 1)
        rates = np.empty((2, last + 1, MAX_AGE + 1, years))
        for own, table in zip(rates, (self.male, self.female), strict=True):
            own[:] = table.death_rates(every_age, self.calendar_year, years)
            for year, select in enumerate(table.select[:last]):
                for seniority in range(max(year - years + 1, 0), year + 1):
                    k = year - seniority
                    own[seniority, :, k] = select.death_rates(every_age, self.calendar_year, k + 1)[:, k]
        rates[..., 0] = np.minimum(rates[..., 0] + self.first_year_extra, 1)
        since = 0 if seniorities is None else np.minimum(seniorities, last)
        return rates[is_female.astype(int), since, np.clip(ages, 0, MAX_AGE)]

    def scaled(self, multiplier: float) -> Self:
        return replace(self, male=self.male.scaled(multiplier), female=self.female.scaled(multiplier))


def survival(death_rates: Floats) -> Floats:
    """The chance of living k more years, on (life, k from 0)."""
    return np.cumprod(np.pad(1 - death_rates, ((0, 0), (1, 0)), constant_values=1), axis=1, dtype=np.float64)


def prospective_reserve(
    death_rates: Floats, rate: ArrayLike, at_start: ArrayLike = 0, on_survival: ArrayLike = 0, on_death: ArrayLike = 0
) -> Floats:
    """The value of what is still to be paid to a life that is there after k years, on (life, k from 0).

    Amounts are on (life, year from 1). They fall at the year's start, or at its end on survival or on death:

        V(k) = at_start + ((1 - q) (on_survival + V(k+1)) + q on_death) / (1 + rate)
    """
    q, start, alive, dead = (
        np.asfortranarray(a) for a in np.broadcast_arrays(death_rates, at_start, on_survival, on_death)
    )
    discount, value = 1 / (1 + np.asarray(rate)), np.zeros((len(q), q.shape[1] + 1), order="F")
    for k in reversed(range(q.shape[1])):
        value[:, k] = start[:, k] + ((1 - q[:, k]) * (alive[:, k] + value[:, k + 1]) + q[:, k] * dead[:, k]) * discount
    return value


def annuity_factors(death_rates: Floats, rate: ArrayLike) -> Floats:
    """The value of 1 a year in arrears, on (life, k from 0). `death_rates` must run until nobody is left."""
    return prospective_reserve(death_rates, rate, on_survival=1)
