"""Members who share a retirement year and an investment profile, and so the growth of every euro that they pay.

An account is the member's contribution times the account of a unit contribution, plus the transfer times that of a
unit transfer. Age, sex, salary and spouse only weigh these unit accounts. Projecting cohorts therefore gives what
projecting each member would, to rounding.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np
import pandas as pd
from scipy import sparse

from alm.arrays import Bools, Floats, Ints
from alm.liabilities.mortality import survival
from alm.studies.pricing.inputs.case import PricingCase
from alm.studies.pricing.inputs.contract import Profile
from alm.studies.pricing.members import contribution, staying

REGULAR, TRANSFER, UNBROKEN = range(3)
"""The streams of payments: the mean member's, who may leave; one payment at once; and those of a member who stays."""


@dataclass(frozen=True)
class Cohorts:
    """The latest to retire come first. `year` runs until the last of them has."""

    years_left: Ints  # (cohort,)
    unit_linked_share: Floats  # (cohort, year)
    rebalanced: Bools  # (cohort,)
    payments: Floats  # (stream, year) for a first payment of 1


@dataclass(frozen=True)
class Savers:
    """Rows of members, each in its cohort."""

    rows: pd.DataFrame
    cohorts: Cohorts
    cohort: Ints  # (row,)
    amounts: Floats  # (stream, row) first payments, of the whole row; only `REGULAR` and `TRANSFER`
    alive: Floats  # (row, year) at the start of each year of saving, and 0 afterwards
    death_rates: Floats  # (row, year)
    retiring: Floats  # (row,) the chance of living to retirement

    @classmethod
    def of(cls, case: PricingCase, rows: pd.DataFrame) -> Self:
        """`rows` has the `contribution` of each head."""
        keys = pd.MultiIndex.from_arrays([-rows["years_left"], rows["profile"]])
        cohort, distinct = keys.factorize(sort=True)
        cohorts = _cohorts(case, -distinct.get_level_values(0).to_numpy(), list(distinct.get_level_values(1)))
        wait, years = rows["years_left"].to_numpy(), np.arange(cohorts.years_left[0])
        rates = case.savers.death_rates((rows["sex"] == "F").to_numpy(), rows["age"].to_numpy(), len(years))
        alive, amounts = survival(rates), rows[["contribution", "transfer"]].to_numpy().T * rows["count"].to_numpy()
        saving = alive[:, :-1] * (years < wait[:, None])
        return cls(rows, cohorts, cohort, amounts, saving, rates, alive[np.arange(len(rows)), wait])

    def total(self, weights: Floats, vectors: Floats) -> Floats:
        """The weighted sum of vectors on (row, year), on (cohort, year)."""
        shape = len(self.cohorts.years_left), len(weights)
        return sparse.csr_array((weights, (self.cohort, np.arange(len(weights)))), shape) @ vectors

    def by_stream(self, vectors: Floats) -> Floats:
        """The weights of unit accounts, on (stream, cohort, year)."""
        return np.array([self.total(amounts, vectors) for amounts in self.amounts])


def with_contributions(case: PricingCase, rows: pd.DataFrame) -> pd.DataFrame:
    return rows.assign(contribution=contribution(case, rows["salary"].to_numpy()))


def _cohorts(case: PricingCase, years_left: Ints, names: list[str]) -> Cohorts:
    savings, years = case.settings.savings, np.arange(years_left[0])
    profiles = [savings.profiles.get(name, savings) for name in names]
    shares = [_unit_linked_share(profile, n - 1 - years) for n, profile in zip(years_left, profiles, strict=True)]
    growth = (1 + case.settings.members.salary_growth) ** years
    payments = np.array([growth * staying(case)[years], years == 0, growth])
    return Cohorts(years_left, np.array(shares), np.array([p.management != "free" for p in profiles]), payments)


def _unit_linked_share(profile: Profile, years_after: Ints) -> Floats:
    """`years_after` are those of saving that follow each year."""
    if profile.management == "glide":
        return profile.unit_linked * np.clip(years_after / profile.glide_years, 0, 1)
    return np.full(len(years_after), profile.unit_linked)
