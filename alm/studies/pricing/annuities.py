"""What a euro of annuity, with its options, costs at retirement and pays afterwards."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from alm.arrays import Bools, Floats, Ints
from alm.liabilities.life_annuity import Life
from alm.liabilities.mortality import MAX_AGE, Mortality
from alm.liabilities.pensions import pension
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


def annuities(case: PricingCase, rows: pd.DataFrame, terms: Annuity) -> Annuities:
    """The spouse is of the other sex, and alive at retirement."""
    is_female, wait = (rows["sex"] == "F").to_numpy(), rows["years_left"].to_numpy()
    member, spouse = (
        Life(*(death_rates_from(table, female, age.to_numpy(), wait) for table in (case.annuitants, case.tariff_table)))
        for female, age in ((is_female, rows["age"]), (~is_female, rows["spouse_age"]))
    )
    unit = pension(member, spouse, rows["married"].to_numpy(), 0 * wait, terms.technical_rate, terms)
    at_start, at_end, closing = (unit[name][:, 1:] for name in ("advance", "payment", "reserve"))
    invested = unit["reserve"][:, :-1] - at_start
    gain = invested * (1 + terms.technical_rate) - at_end - closing
    return Annuities(Payout(at_start, at_end, invested, closing, gain), unit["policies"][:, :-1])
