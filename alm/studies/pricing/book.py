"""All that the members bring to a projection. It depends neither on the scenario nor on the tariff's prices."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from alm.arrays import Floats
from alm.studies.pricing.annuities import Payout, annuities
from alm.studies.pricing.cohorts import REGULAR, TRANSFER, Cohorts, Savers, with_contributions
from alm.studies.pricing.inputs.case import PricingCase
from alm.studies.pricing.members import model_points
from alm.studies.pricing.riders import AnnuityCover, LumpSumCover, death_cover, waiver_claims

SINGLE_PREMIUM_WEIGHT = 0.1
_ALIKE = ["sex", "age", "years_left", "spouse_age", "married", "profile"]


@dataclass(frozen=True)
class Book:
    """Vectors on (year) run to the horizon. Weights multiply the unit accounts of each (stream, cohort)."""

    ape: float
    members: pd.DataFrame  # those that differ only in size are one row; `in_units` is their cohort's mean share
    cohorts: Cohorts
    payments: Floats  # (year,) contributions and transfers
    in_units: Floats  # (year,) the part of them that buys units, at the mean shares
    rider_premiums: Floats  # (year,)
    waiver_claims: Floats  # (year,)
    contracts: Floats  # (euro, unit-linked or annuity; year)
    saving: Floats  # (stream, cohort, year of saving) weights of those who are there at the year's start
    dying: Floats  # likewise, of those who die in it
    retiring: Floats  # (stream, cohort)
    payout: Payout  # (stream, cohort, year) of the annuities that unit accounts buy, were there no loading
    death_cover: LumpSumCover | AnnuityCover | None
    in_force_after_horizon: float


def pool(case: PricingCase, *, switches: bool = True) -> Book:
    """Without `switches`, each cohort puts its mean share of every payment in units, and leaves it there."""
    horizon, price = case.settings.horizon, case.settings.riders.total_price()
    savers = Savers.of(case, _merged(case, with_contributions(case, model_points(case))))
    cohorts, heads = savers.cohorts, savers.rows["count"].to_numpy()
    saving, shares = savers.by_stream(savers.alive), cohorts.unit_linked_share
    paid = (cohorts.payments[[REGULAR, TRANSFER]] * case.curve.price(np.arange(shares.shape[1]))).cumsum(axis=1)
    mean = np.average(shares, axis=1, weights=np.einsum("kct,kt->ct", saving, paid) + 1e-300)
    if not switches:
        cohorts = replace(cohorts, unit_linked_share=0 * shares + mean[:, None], rebalanced=mean < 0)
    bought = annuities(case, savers.rows, case.settings.annuity)
    annuity = (savers.retiring / bought.factor)[:, None]
    regular, single = savers.amounts @ savers.alive * cohorts.payments[[REGULAR, TRANSFER]]

    accounts = savers.total(heads, savers.alive)
    in_units = accounts * cohorts.unit_linked_share
    in_payment = savers.total(heads * savers.retiring, bought.contracts)
    contracts = np.array(
        [
            _until(horizon + 1, (accounts - in_units).sum(axis=0)),
            _until(horizon + 1, in_units.sum(axis=0)),
            _from_retirement(horizon + 1, cohorts, in_payment).sum(axis=0),
        ]
    )
    return Book(
        ape=float(regular[0] * (1 + price) + SINGLE_PREMIUM_WEIGHT * single[0]),
        members=savers.rows.assign(in_units=mean[savers.cohort]),
        cohorts=cohorts,
        payments=_until(horizon, regular + single),
        in_units=_until(horizon, np.einsum("kct,kt,c->t", saving, cohorts.payments[[REGULAR, TRANSFER]], mean)),
        rider_premiums=_until(horizon, regular * price),
        waiver_claims=_until(horizon, waiver_claims(case, savers)),
        contracts=contracts[:, :horizon],
        saving=saving,
        dying=savers.by_stream(savers.alive * savers.death_rates),
        retiring=savers.by_stream(savers.retiring[:, None])[..., 0],
        payout=Payout(*(_from_retirement(horizon, cohorts, savers.by_stream(annuity * v)) for v in bought.payout)),
        death_cover=death_cover(case, savers),
        in_force_after_horizon=float(contracts[:, horizon].sum()),
    )


def _merged(case: PricingCase, rows: pd.DataFrame) -> pd.DataFrame:
    """Rows that differ only in size become one. The death lump sum also tells apart their mix of payments."""
    amounts = {name: rows[name] * rows["count"] for name in ("contribution", "transfer")}
    mix = (rows["transfer"] / rows["contribution"]).fillna(0) if case.settings.riders.death_lump_sum else 0
    totals = rows.assign(**amounts, mix=mix).groupby([*_ALIKE, "mix"], as_index=False)[["count", *amounts]].sum()
    return totals.assign(**{name: totals[name] / totals["count"] for name in amounts})


def _until(years: int, vector: Floats) -> Floats:
    return np.pad(vector, (0, years))[:years]


def _from_retirement(years: int, cohorts: Cohorts, vectors: Floats) -> Floats:
    """From (..., cohort, year since retirement) to (..., cohort, year of the plan)."""
    since = np.arange(years) - cohorts.years_left[:, None]
    known = (since >= 0) & (since < vectors.shape[-1])
    return vectors[..., np.arange(len(since))[:, None], since * known] * known
