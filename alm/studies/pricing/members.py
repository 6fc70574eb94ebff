"""From the census to the rows that are priced, and what each pays."""

import numpy as np
import pandas as pd

from alm.arrays import Floats
from alm.liabilities.mortality import MAX_AGE, survival
from alm.regulation import rules_of
from alm.studies.pricing.inputs.assumptions import YOUNGEST
from alm.studies.pricing.inputs.case import PricingCase


def in_band(salary: Floats, low: float, high: float) -> Floats:
    return np.clip(salary - low, 0, high - low)


def contribution(case: PricingCase, salary: Floats) -> Floats:
    """c(S) = tA min(S, PASS) + tB clip(S - PASS, 0, 3 PASS) + tC clip(S - 4 PASS, 0, 4 PASS)."""
    given, edges = case.settings.contributions, case.ceiling * np.r_[0, rules_of("retirement")["bands"]["tops"]]
    rates = given.band_a, given.band_b, given.band_c
    return np.sum([rate * in_band(salary, *edges[i : i + 2]) for i, rate in enumerate(rates)], axis=0)


def staying(case: PricingCase) -> Floats:
    """The share of living members who are still with the employer in each year."""
    kept = 1 - case.central.reduction
    if case.settings.central.reduction_includes_deaths:
        rows, years = model_points(case), np.arange(1, len(kept))
        alive = survival(case.savers.death_rates((rows["sex"] == "F").to_numpy(), rows["age"].to_numpy(), len(years)))
        paying = rows["count"].to_numpy() * contribution(case, rows["salary"].to_numpy())
        works = years < rows["years_left"].to_numpy()[:, None]
        before, after = (paying @ (each * works) for each in (alive[:, :-1], alive[:, 1:]))
        kept = np.minimum(kept * np.r_[1, np.divide(before, after, out=np.ones(len(years)), where=after > 0)], 1)
    return np.cumprod(kept, dtype=np.float64)


def women_share(members: pd.DataFrame) -> float:
    return float(np.average(members["sex"] == "F", weights=members["count"]))


def members_of(case: PricingCase) -> pd.DataFrame:
    """The census, row by row, with each spouse's age and the `years_left` until retirement."""
    return _dated(case, case.census)


def model_points(case: PricingCase) -> pd.DataFrame:
    """The rows that the margin is taken on."""
    given, points = case.settings.members, case.census
    if given.women_share is not None:
        points = _with_women(points, given.women_share)
    if given.method != "one_by_one":
        points = _collapsed(points, by_salary=given.method == "weighted_model_point")
    return _dated(case, points)


def _dated(case: PricingCase, rows: pd.DataFrame) -> pd.DataFrame:
    given, savers = case.settings.members, case.savers
    every_age = np.arange(MAX_AGE + 1)
    known = np.all([table.covers(every_age, savers.calendar_year) for table in (savers.male, savers.female)], axis=0)
    youngest = np.minimum(max(YOUNGEST, known.argmax()), rows["age"])
    age = (rows["age"] + given.age_shift).clip(youngest, rows["retirement_age"] - 1)
    gap = (rows["spouse_age"] - rows["age"]).fillna(given.spouse_age_gap * (2 * (rows["sex"] == "F") - 1))
    return rows.assign(
        age=age, spouse_age=(age + gap).clip(0).astype(np.int64), years_left=rows["retirement_age"] - age
    )


def _with_women(rows: pd.DataFrame, share: float) -> pd.DataFrame:
    """The same part of every man becomes a woman, or the reverse. Ages and salaries stay."""
    now = women_share(rows)
    if share == now:
        return rows
    old, new, moved = ("M", "F", (share - now) / (1 - now)) if share > now else ("F", "M", 1 - share / now)
    changing = rows["count"] * moved * (rows["sex"] == old)
    both = pd.concat([rows.assign(count=rows["count"] - changing), rows.assign(count=changing, sex=new)])
    return both[both["count"] > 0].reset_index(drop=True)


def _collapsed(rows: pd.DataFrame, by_salary: bool) -> pd.DataFrame:
    """One age and one salary, split by sex and profile. A mean age of 38.5 is 39."""
    weights = rows["count"] * (rows["salary"] if by_salary else 1)
    ages = {name: int(np.average(rows[name], weights=weights) + 0.5 + 1e-9) for name in ("age", "retirement_age")}
    means = {name: np.average(rows[name], weights=rows["count"]) for name in ("salary", "transfer", "married")}
    points = rows.groupby(["sex", "profile"], as_index=False)["count"].sum().assign(**ages, **means)
    gaps = (rows["spouse_age"] - rows["age"]).groupby(rows["sex"]).mean().round()
    return points.assign(spouse_age=points["age"] + points["sex"].map(gaps))
