"""State pensions after an unbroken career, at a salary that keeps its place against the ceiling."""

from typing import NamedTuple

import numpy as np

from alm.arrays import Floats
from alm.regulation import rules_of
from alm.regulation.retirement import in_force, on_scale
from alm.studies.pricing.members import in_band


class Career(NamedTuple):
    """On (member,)."""

    salary: Floats
    birth_year: Floats
    retirement_age: Floats
    years: Floats  # of contributions
    manager: Floats  # 1 or 0


def _required_years(career: Career, year: int) -> Floats:
    return on_scale(in_force("career", year)["quarters"], career.birth_year) / 4


def _missing_years(career: Career, year: int) -> Floats:
    """Until the full career or the age of the full rate, whichever is nearer."""
    rules = rules_of("retirement")["basic_pension"]
    missing = np.minimum(_required_years(career, year) - career.years, rules["full_rate_age"] - career.retirement_age)
    return np.clip(missing, 0, rules["most_missing_years"])


def basic_pension(career: Career, ceiling: float, year: int) -> Floats:
    """T min(1, D / Dmax) min(S, ceiling), under the law of `year`.

    T is 50%, less 5% of itself for each missing year, or more for each extra one that is worked past the legal age.
    """
    rules, required = rules_of("retirement")["basic_pension"], _required_years(career, year)
    extra = np.maximum(
        np.minimum(career.years - required, career.retirement_age - in_force("career", year)["legal_age"]), 0
    )
    rate = rules["full_rate"] * (1 + rules["per_year"] * (extra - _missing_years(career, year)))
    return rate * np.minimum(career.years / required, 1) * np.minimum(career.salary, ceiling)


def points_pension(career: Career, ceiling: float, year: int) -> Floats:
    """Each year buys rate x salary / purchase value points, and each point pays its service value."""
    yearly, early = np.zeros(len(career.salary)), rules_of("retirement")["early_points"]
    for scheme in in_force("points", year)["schemes"].values():
        for who, share in (("everyone", 1), ("managers", career.manager), ("others", 1 - career.manager)):
            for low, high, rate in scheme.get(who, ()):
                points = rate * in_band(career.salary, low * ceiling, high * ceiling) / scheme["purchase"]
                yearly += share * points * scheme["service"]
    return yearly * career.years * np.interp(_missing_years(career, year), early["missing_years"], early["kept"])
