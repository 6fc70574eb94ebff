"""The assumptions that turn model points into yearly vectors."""

from dataclasses import dataclass, field

from alm.liabilities.lapses import LapseShock, LapseTable
from alm.liabilities.mortality import Mortality
from alm.settings.products import Annuitisation, Premiums, Retirement


@dataclass(frozen=True)
class Basis:
    """A table is None when no product of the case needs it."""

    horizon: int
    lapses: LapseTable
    mortality: Mortality | None
    annuitant_mortality: Mortality | None
    reserving_mortality: Mortality | None
    cover_reserving_mortality: Mortality | None = None  # the savers' table before any shock
    premiums: Premiums = field(default_factory=Premiums)
    annuitisation: Annuitisation = field(default_factory=Annuitisation)
    retirement: Retirement = field(default_factory=Retirement)
    partial_surrender_rate: float = 0.0
    lapse_shock: LapseShock = field(default_factory=LapseShock)
