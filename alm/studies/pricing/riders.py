"""The claims of the three riders. They cover members who still contribute."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from alm.arrays import Floats
from alm.liabilities.life_annuity import share_at_start
from alm.liabilities.mortality import prospective_reserve
from alm.studies.pricing.annuities import YEARS, annuities
from alm.studies.pricing.cohorts import REGULAR, TRANSFER, UNBROKEN, Savers
from alm.studies.pricing.inputs.case import PricingCase
from alm.studies.pricing.inputs.contract import Annuity, DeathAnnuity, DeathLumpSum
from alm.studies.pricing.members import staying

DAYS, QUARTERLY = 365, 4


def _exposures(case: PricingCase, savers: Savers) -> Floats:
    """Covered members who die in the year, then all who are covered, on (2, row, year)."""
    covered = savers.alive * staying(case)[: savers.alive.shape[1]]
    return np.array([covered * savers.death_rates, covered])


@dataclass(frozen=True)
class LumpSumCover:
    """Death pays max(account, multiple x contributions paid + transfer).

    For a member who pays c and brought s, the excess over the account is max(0, c a + s b), where a and b are the
    same for the whole cohort. With members sorted by s / (c + s), those with an excess are all on one side of a
    threshold, and running sums give their total without a loop over members.
    """

    floor: Floats  # (year,) for a unit contribution
    ratios: list[Floats]  # by cohort, rising
    running: list[Floats]  # by cohort, on (stream, exposure, rows counted from 0, year)

    @classmethod
    def of(cls, case: PricingCase, savers: Savers, rider: DeathLumpSum) -> Self:
        exposures, ratios, running = _exposures(case, savers), [], []
        ratio = savers.amounts[TRANSFER] / np.maximum(savers.amounts.sum(axis=0), np.finfo(float).tiny)
        for cohort, years in enumerate(savers.cohorts.years_left):
            rows = np.flatnonzero(savers.cohort == cohort)
            rows = rows[np.argsort(ratio[rows], kind="stable")]
            weights = savers.amounts[:, None, rows, None] * exposures[:, rows, :years]
            ratios.append(ratio[rows])
            running.append(np.pad(weights.cumsum(axis=2), ((0, 0), (0, 0), (1, 0), (0, 0))))
        return cls(rider.multiple * savers.cohorts.payments[UNBROKEN].cumsum(), ratios, running)

    def cost(self, accounts: Floats, loading: float) -> Floats:
        """Claims, then capital at risk, on (2, year, scenario), from accounts on (year, stream, cohort, scenario)."""
        total = np.zeros((2, len(accounts), accounts.shape[-1]))
        for cohort, (ratios, running) in enumerate(zip(self.ratios, self.running, strict=True)):
            years = min(running.shape[-1], len(accounts))
            a = self.floor[:years, None] - accounts[:years, UNBROKEN, cohort]
            b = 1 - accounts[:years, TRANSFER, cohort]
            threshold = np.divide(a, a - b, out=np.where(a > 0, np.inf, -np.inf), where=a != b)
            below = running[:, :, np.searchsorted(ratios, threshold), np.arange(years)[:, None]]
            paid = np.where(a >= b, below, running[:, :, -1, :years, None] - below)
            total[:, :years] += a * paid[REGULAR] + b * paid[TRANSFER]
        return total


@dataclass(frozen=True)
class AnnuityCover:
    """Death opens a temporary annuity: a share of what the account and the contributions left would have bought.

    Its value on the tariff's basis is the claim. The beneficiary has the spouse's age.
    """

    granted: Floats  # (exposure, stream, cohort, year) its value for each euro of unit account, before the loading
    on_future: Floats  # (exposure, year) and for the contributions left
    kept: Floats  # (exposure, stream, cohort, year) the accounts that the insurer keeps

    @classmethod
    def of(cls, case: PricingCase, savers: Savers, rider: DeathAnnuity) -> Self:
        terms, rows, years = case.settings.annuity, savers.rows, np.arange(savers.alive.shape[1])
        single_life = annuities(case, rows, Annuity(technical_rate=terms.technical_rate, frequency=terms.frequency))
        rates = case.tariff_table.death_rates((rows["sex"] == "M").to_numpy(), rows["spouse_age"].to_numpy(), YEARS)
        early = share_at_start(QUARTERLY, False)
        temporary = np.column_stack(
            [
                prospective_reserve(rates[:, t + 1 : t + 1 + rider.years], terms.technical_rate, early, 1 - early)[:, 0]
                for t in years
            ]
        )
        exposures = _exposures(case, savers)
        bought = exposures * rider.share * temporary / single_life.factor[:, None]
        left = (rows["years_left"].to_numpy()[:, None] - 1 - years) * savers.cohorts.payments[UNBROKEN]
        granted, kept = (np.array([savers.by_stream(side) for side in pair]) for pair in (bought, exposures))
        return cls(granted, savers.amounts[REGULAR] @ (bought * left), kept * rider.replaces_account)

    def cost(self, accounts: Floats, loading: float) -> Floats:
        """As `LumpSumCover.cost`. `loading` is that on annuities."""
        years = len(accounts)
        weights = (self.granted / (1 + loading) - self.kept)[..., :years]
        on_accounts = np.einsum("ekct,tkcs->ets", weights, accounts[:, [UNBROKEN, TRANSFER]])
        return on_accounts + self.on_future[:, :years, None] / (1 + loading)


def death_cover(case: PricingCase, savers: Savers) -> LumpSumCover | AnnuityCover | None:
    riders = case.settings.riders
    if riders.death_lump_sum:
        return LumpSumCover.of(case, savers, riders.death_lump_sum)
    return AnnuityCover.of(case, savers, riders.death_annuity) if riders.death_annuity else None


def waiver_claims(case: PricingCase, savers: Savers) -> Floats:
    """The contributions that the insurer pays and the rider premiums that it forgoes, on (year).

    The disabled share is d(t+1) = d(t) (1 - recovery) + (1 - d(t)) incidence, from 0. It is waived for the whole
    year. Disability falls evenly over a year, so the year in which it starts is waived for (1 - waiting)^2 / 2.
    """
    riders, years = case.settings.riders, np.arange(savers.alive.shape[1])
    if not (waiver := riders.waiver):
        return np.zeros(len(years))
    disabled = np.zeros(len(years))
    for t in years[:-1]:
        disabled[t + 1] = disabled[t] * (1 - waiver.recovery) + (1 - disabled[t]) * waiver.incidence
    waived = disabled + (1 - disabled) * waiver.incidence * (1 - waiver.waiting_days / DAYS) ** 2 / 2
    covered = savers.alive * (savers.rows["age"].to_numpy()[:, None] + years < waiver.end_age)
    return savers.amounts[REGULAR] @ covered * savers.cohorts.payments[REGULAR] * waived * (1 + riders.total_price())
