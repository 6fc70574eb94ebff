"""The assumptions that turn model points into yearly vectors."""

from dataclasses import dataclass

from alm.liabilities.lapses import LapseTable
from alm.liabilities.mortality import Mortality


@dataclass(frozen=True)
class Basis:
    """A table is None when no product of the case needs it."""

    horizon: int
    lapses: LapseTable
    mortality: Mortality | None
    annuitant_mortality: Mortality | None
    reserving_mortality: Mortality | None
