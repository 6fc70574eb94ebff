"""The assumptions that turn model points into yearly vectors."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from alm.arrays import Ints
from alm.liabilities.lapses import LapseShock, LapseTable
from alm.liabilities.mortality import Mortality
from alm.settings.products import Annuitisation, AnnuityOptions, Premiums, Retirement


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
    exit_lapses: dict[str, LapseTable] = field(default_factory=dict)  # of covers and of deferred annuities
    fixed_cost_share: float = 0.0  # of the cost per policy, which a lapse shock does not move
    policy_years: int = 0  # that the costs and commissions of covers tell apart
    commission_multiplier: float = 1.0  # applied by the projection, so that it changes no pool
    annuity_options: AnnuityOptions | None = None  # of a priced plan, whose savings have more columns
    segment: str = ""
    segments: dict[str, "Basis"] = field(default_factory=dict)  # of the general basis alone

    def of(self, segment: str) -> "Basis":
        """That of some rows alone. Rows of a segment that it does not know follow the general one."""
        return self.segments.get(segment) or (replace(self, segments={}) if self.segments else self)

    def each(self, change: Callable[["Basis"], "Basis"]) -> "Basis":
        """With the same change in every segment."""
        return replace(change(self), segments={name: change(own) for name, own in self.segments.items()})

    def with_death_rates(self, multiplier: float, first_year_extra: float = 0.0) -> "Basis":
        """The expected ones. Reserves keep their tables."""

        def moved(table: Mortality | None) -> Mortality | None:
            return table and replace(table.scaled(multiplier), first_year_extra=first_year_extra)

        return replace(self, mortality=moved(self.mortality), annuitant_mortality=moved(self.annuitant_mortality))

    def cost_heads(self, shocked: Any, central: Any = 1.0) -> Any:
        """The policies that bear a cost under a lapse shock: f N_central + (1 - f) N_shocked."""
        return shocked + self.fixed_cost_share * (central - shocked)

    def premium_years(self, contractual: Ints, ages: Ints) -> Ints:
        """How many of the contract's years of premiums count."""
        limits = self.premiums
        years = contractual if limits.end_age is None else np.minimum(contractual, np.maximum(limits.end_age - ages, 0))
        return years if limits.boundary is None else np.minimum(years, limits.boundary)
