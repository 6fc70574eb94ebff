"""A series of past values, and its moves from one date to the next."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np
import pandas as pd

from alm.arrays import Bools, Floats
from alm.errors import InputError

DAYS_A_YEAR = 365.25
MIN_MOVES = 8
FIRST_WEEK, LAST_WEEK = 7, 24  # days of the month


@dataclass(frozen=True)
class History:
    """`values` are indexed by rising dates, `months` apart but for gaps; 0 for a daily or weekly series."""

    name: str
    values: pd.Series
    months: int

    @classmethod
    def of(cls, name: str, values: pd.Series) -> Self:
        """In a monthly or slower series, dates move to month ends: back if they open their months, else forward."""
        values = values.sort_index()
        dates = pd.DatetimeIndex(values.index)
        if len(dates) <= MIN_MOVES:
            raise InputError(f"--history {name}: {len(dates)} values are too few. Give more than {MIN_MOVES}.")
        days = np.median(_days_apart(dates))
        if days < LAST_WEEK:
            return cls(name, values, 0)
        ends = (dates.to_period("M") - int(np.median(dates.day) <= FIRST_WEEK)).to_timestamp(how="end").normalize()
        if ends.has_duplicates:
            twice = dates[ends.duplicated()][0]
            raise InputError(f"--history {name}: {twice:%Y-%m} has two values, and other months one. Keep one.")
        return cls(name, values.set_axis(ends), round(12 * days / DAYS_A_YEAR))

    @property
    def dates(self) -> pd.DatetimeIndex:
        return pd.DatetimeIndex(self.values.index)

    def every(self, months: int, ending: pd.Timestamp | None = None) -> Self:
        """Its values that many months apart, counting back from `ending` or from its last whole month."""
        if months % max(self.months, 1):
            raise InputError(f"--history {self.name}: its values are {self.months} months apart. Use a longer --every.")
        values = self.values
        if not self.months:
            values = values[self.dates.day >= LAST_WEEK].resample("ME").last().dropna()
        number = _month_numbers(pd.DatetimeIndex(values.index))
        last = _month_numbers(pd.DatetimeIndex([ending])) if ending else number[-1:]
        return replace(self, values=values[(number - last) % months == 0], months=months)

    def regular(self) -> Bools:
        """For each move, whether it spans one step and no gap. Week-ends and holidays are no gaps."""
        if self.months:
            return np.diff(_month_numbers(self.dates)) == self.months
        days = _days_apart(self.dates)
        return days <= np.median(days) + 5

    def moves(self) -> tuple[Floats, Floats]:
        """The values before and after each regular move."""
        values, regular = self.values.to_numpy(), self.regular()
        if regular.sum() < MIN_MOVES:
            raise InputError(f"--history {self.name}: {regular.sum()} moves are too few. Give {MIN_MOVES} or more.")
        return values[:-1][regular], values[1:][regular]

    @property
    def step(self) -> float:
        """In years."""
        return self.months / 12 or float(_days_apart(self.dates)[self.regular()].mean() / DAYS_A_YEAR)

    def summary(self) -> dict[str, object]:
        period = {"from": f"{self.dates[0]:%Y-%m-%d}", "to": f"{self.dates[-1]:%Y-%m-%d}"}
        return period | {"moves": int(self.regular().sum()), "moves_a_year": 1 / self.step}

    def warnings(self) -> tuple[str, ...]:
        gaps = self.dates[:-1][~self.regular()]
        if gaps.empty:
            return ()
        return (f"{self.name}: moves across gaps are left out: {len(gaps)}, the first after {gaps[0]:%Y-%m-%d}.",)


def _days_apart(dates: pd.DatetimeIndex) -> Floats:
    return np.diff(dates.to_numpy()) / np.timedelta64(1, "D")


def _month_numbers(dates: pd.DatetimeIndex) -> np.ndarray:
    return np.asarray(12 * dates.year + dates.month)
