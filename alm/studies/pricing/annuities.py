"""What a euro of annuity, with its options, costs at retirement and pays afterwards."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from alm.arrays import Bools, Floats, Ints
from alm.liabilities.life_annuity import Life, share_at_start
from alm.liabilities.mortality import MAX_AGE, Mortality, prospective_reserve, survival
from alm.regulation.retirement import on_scale
from alm.studies.pricing.inputs.case import PricingCase
from alm.studies.pricing.inputs.contract import Annuity

YEARS = MAX_AGE + 1


class Payout(NamedTuple):
    """Expected amounts before any revaluation. The last axis is the year."""

    at_start: Floats  # instalments that count as paid at the year's start
    at_end: Floats
    invested: Floats  # the opening reserve, less `at_start`
    closing: Floats  # the closing reserve, from the payments still to come
    mortality_gain: Floats  # what deaths beyond those of the tariff release


class Annuities(NamedTuple):
    """For a first-year annuity of 1, on (row, year from retirement)."""

    payout: Payout
    contracts: Floats  # the chance that something is still being paid

    @property
    def factor(self) -> Floats:
        """F, the price of that annuity before its loading."""
        return self.payout.invested[:, 0] + self.payout.at_start[:, 0]


def death_rates_from(mortality: Mortality, is_female: Bools, ages: Ints, wait: Ints) -> Floats:
    """On (life, year), for lives of these ages today who are there in `wait` years."""
    rates = mortality.death_rates(is_female, ages, YEARS + int(wait.max()))
    return np.take_along_axis(rates, wait[:, None] + np.arange(YEARS), axis=1)


def levels(terms: Annuity) -> Floats:
    """w(k), the annuity of each year as a multiple of the first."""
    years = np.arange(YEARS)
    steps = on_scale(terms.steps or {1: 1.0}, years + 1)
    return steps / steps[0] * (1 + terms.increase) ** years


def annuities(case: PricingCase, rows: pd.DataFrame, terms: Annuity) -> Annuities:
    """F = sum_k w(k) v^k [1 in the guaranteed years; then kpx + h (kpy - kpxy)], h being reversion x married.

    The spouse is of the other sex, and alive at retirement.
    """
    is_female, wait = (rows["sex"] == "F").to_numpy(), rows["years_left"].to_numpy()
    member, spouse = (
        Life(
            *(death_rates_from(table, female, ages.to_numpy(), wait) for table in (case.annuitants, case.tariff_table))
        )
        for female, ages in ((is_female, rows["age"]), (~is_female, rows["spouse_age"]))
    )
    both, never = member.joint(spouse), np.zeros((1, YEARS))
    married = rows["married"].to_numpy()[:, None] * (terms.reversion > 0)
    certain, amounts, h = np.arange(YEARS) < terms.guaranteed_years, levels(terms), terms.reversion * married
    lives: list[tuple[Floats | float, Life]] = [(1.0, member), (h, spouse), (-h, both)]
    payout = np.array(_on(Life(never, never), amounts * certain, terms))
    payout = payout + sum(weight * np.array(_on(life, amounts * ~certain, terms)) for weight, life in lives)
    x, y, xy = (survival(life.expected)[:, :-1] for life in (member, spouse, both))
    return Annuities(Payout(*payout), np.where(certain, 1, x + married * (y - xy)))


def _on(life: Life, amounts: Floats, terms: Annuity) -> Payout:
    early = amounts * share_at_start(terms.frequency, False)
    late, alive = amounts - early, survival(life.expected)
    value = prospective_reserve(life.reserving, terms.technical_rate, early, late)
    return Payout(
        at_start=alive[:, :-1] * early,
        at_end=alive[:, 1:] * late,
        invested=alive[:, :-1] * (value[:, :-1] - early),
        closing=alive[:, 1:] * value[:, 1:],
        mortality_gain=alive[:, :-1] * (life.expected - life.reserving) * (late + value[:, 1:]),
    )
