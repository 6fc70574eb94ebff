"""What one closing hands to the next, and the CSM that follows from it."""

from datetime import date
from typing import Literal

import numpy as np
import pandas as pd
from pydantic import BaseModel

from alm.arrays import Floats
from alm.errors import InputError
from alm.settings.ifrs import CoverageUnits, Model

CARRIED = "ifrs.json"
LONGEST_PERIOD = 1
"""Years between two closings."""


class GroupCarried(BaseModel):
    """Its balances, and what the closing expected of the coming year."""

    csm: float
    loss_component: float
    margin: tuple[float, float]
    """What backs the group less its fulfilment cash flows: now, and a year on."""
    gain: float
    """What goes to the CSM."""
    coverage_units: float
    model: Model | None = None
    measure: CoverageUnits | None = None
    """Of the coverage units, unless they were counted in a way that no measure of today repeats."""
    locked_in_rates: list[float] | None = None
    """One-year forward rates, by year. By default those of the closing."""


class Carried(BaseModel):
    format_version: Literal[1, 2] = 2
    """The first had other rules to form and name the groups, and gave neither their model nor their measure."""
    valuation_date: date
    basis: str
    """The settings that the margins depend on."""
    locked_in_rates: list[float] = []
    """For the groups that have none of their own, as in the first format."""
    groups: dict[str, GroupCarried]

    def locked_in_of(self, group: str) -> list[float]:
        """Nil for a group that it does not have."""
        return self.groups[group].locked_in_rates or self.locked_in_rates if group in self.groups else [0.0]

    def locked_in_after(self, group: str, years: float, count: int) -> Floats:
        rates = self.locked_in_of(group)
        return np.interp(np.arange(count) + years, np.arange(len(rates)), rates)


def years_between(old: date, new: date) -> float:
    """In twelfths between month ends, and otherwise in days."""
    first, last = pd.Timestamp(old), pd.Timestamp(new)
    if (first.is_month_end and last.is_month_end) or old.day == new.day:
        return (12 * (new.year - old.year) + new.month - old.month) / 12
    return (last - first).days / 365.25


def check_follows(previous: Carried, day: date, basis: str) -> None:
    if not 0 <= years_between(previous.valuation_date, day) <= LONGEST_PERIOD:
        raise InputError(
            f"ifrs.previous: that closing is of {previous.valuation_date}, not within a year before {day}."
        )
    if previous.basis != basis:
        raise InputError(
            f"ifrs.previous: that closing has {previous.basis}, and this one {basis}. "
            "A CSM cannot be carried across such a change: give it under ifrs.opening_csm."
        )
