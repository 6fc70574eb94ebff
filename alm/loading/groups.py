"""Putting each contract in its IFRS 17 group as it is read."""

from collections import Counter
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from alm.errors import Findings
from alm.files.tables import row_problems
from alm.ifrs.groups import CLASS, COHORT, PORTFOLIO, Part, classes, shares_profits
from alm.liabilities.distinct import distinct
from alm.liabilities.products import column_of
from alm.settings.ifrs import ANNUITIES, EURO, PORTFOLIOS
from alm.settings.root import Settings


@dataclass
class Census:
    """What the book has shown of its groups. Rows that must have a cohort are counted by table."""

    parts: set[Part] = field(default_factory=set)
    undated: Counter[str] = field(default_factory=Counter)  # with no year of issue
    guessed: Counter[str] = field(default_factory=Counter)  # dated by their seniority, within a calendar year


def with_groups(
    findings: Findings, settings: Settings, product: str, points: pd.DataFrame, census: Census
) -> pd.DataFrame:
    """With the columns of each row's group. A multi-support contract is still one row, so both its parts get them."""
    ifrs, table, day = settings.ifrs, str(getattr(settings.liabilities, product)), settings.valuation_date
    columns = {
        "chosen": _chosen_portfolios(findings, settings, table, points),
        "shares": shares_profits(points),
        "cohort": points["cohort"],
        "seniority": points.get("seniority", np.nan),
    }
    keys, position = distinct(columns, len(points))
    portfolios, cohorts = [], []
    for (chosen, shares, cohort, seniority), rows in zip(
        pd.DataFrame(keys).to_numpy(object), np.bincount(position), strict=True
    ):
        portfolios.append(portfolio := chosen or _usual_portfolio(product, shares))
        if ifrs.is_exempt(portfolio, shares) or (cohort and "cohort" in ifrs.group_by):
            cohort = ""
        elif not cohort and np.isnan(seniority):
            census.undated[table] += int(rows)
        elif not cohort:
            cohort = str(day.year - (day.month <= 6) - int(seniority))  # the likelier of two years, but on 31 December
            census.guessed += Counter({table: int(rows) * ((day.month, day.day) != (12, 31))})
        cohorts.append(cohort)
    found = {
        name: pd.array(own, dtype="str").take(position) for name, own in ((PORTFOLIO, portfolios), (COHORT, cohorts))
    }
    return points.assign(**found, **{CLASS: classes(settings, product, points)})


def _usual_portfolio(product: str, shares_profits: bool) -> str:
    if product in (ANNUITIES, "deferred_annuities"):
        return EURO if shares_profits else ANNUITIES
    return product if product in PORTFOLIOS else EURO


def _chosen_portfolios(findings: Findings, settings: Settings, table: str, points: pd.DataFrame) -> pd.Series | str:
    column, known = settings.ifrs.portfolio_column, dict.fromkeys((*PORTFOLIOS, *settings.ifrs.portfolios))
    if column is None or (cells := column_of(points, column)) is None:
        return ""
    why = f"'{{}}' is no portfolio. Name it under ifrs.portfolios, or write one of {', '.join(PORTFOLIOS)}."
    findings.problems += row_problems(table, column, cells, ~cells.isin(["", *known]), why)
    return cells
