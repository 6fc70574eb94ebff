"""Reading the table of market observations that follow a closing."""

from math import nan
from typing import Any

import pandas as pd

from alm.case import layouts
from alm.case.case import Case
from alm.case.rule_sets import curves_of_2027, rule_set
from alm.errors import InputError
from alm.files.columns import Column, Layout
from alm.files.folder import CaseFolder
from alm.files.tables import read_table, row_problems
from alm.files.values import dates
from alm.loading.load import read_curves, read_more_policies
from alm.settings.holdings import LiabilitySources
from alm.studies.monitoring.observed import Observation

OBSERVATIONS: Layout = (
    Column("date", "text"),
    Column("curve", "text", default=""),
    *(Column(name, "number", 0, 10, default=1.0, above_low=True) for name in ("equity", "property")),
    *(Column(name, "rate", -0.1, 0.1, default=0.0) for name in ("spread_rise", "government_spread_rise")),
    Column("symmetric_adjustment", "rate", -0.13, 0.13, default=nan),
    *(Column(f"new_{product}", "text", default="") for product in layouts.MODEL_POINTS),
)


def read_observations(case: Case, folder: CaseFolder, name: str) -> list[Observation]:
    """The closing's own, then one a row by rising date. An empty `curve` is that of the date before."""
    table, closed = read_table(folder, name, OBSERVATIONS), case.settings.valuation_date
    days = dates(table["date"])
    problems = row_problems(name, "date", table["date"], days.isna(), "'{}' is not a date such as 2026-01-31.")
    problems += row_problems(
        name, "date", table["date"], days <= pd.Timestamp(closed), f"{{}} is not after the closing of {closed}."
    )
    problems += row_problems(name, "date", table["date"], days.duplicated() & days.notna(), "{} appears twice.")
    if problems:
        raise InputError(*problems)
    seen = [Observation(closed, case.basic_curve, case.curve, 1.0, 1.0, 0.0, 0.0, None, ())]
    for row in table.assign(date=days).sort_values("date").to_dict("records"):
        seen.append(_observation(case, seen[-1], row, folder))
    return seen


def _observation(case: Case, last: Observation, row: dict[Any, Any], folder: CaseFolder) -> Observation:
    settings, day = case.origin.settings, row["date"].date()
    curves = last.basic_curve, last.curve
    if row["curve"]:
        folder.valuation_date = day
        source = settings.curve.model_copy(update={"file": row["curve"], "qb": None})
        curves = read_curves(folder, settings.model_copy(update={"curve": source, "valuation_date": day}))
        if curves[1].last_maturity < settings.horizon:
            raise InputError(f"{row['curve']}: it ends before the horizon of {settings.horizon} years.")
    else:
        then, now = (settings.model_copy(update={"valuation_date": each}) for each in (last.day, day))
        curves = curves if rule_set(then) == rule_set(now) else curves_of_2027(then, *curves, folder)
    new = {product: row[f"new_{product}"] for product in layouts.MODEL_POINTS if row[f"new_{product}"]}
    contracts = (read_more_policies(case, LiabilitySources(**new), folder),) if new else ()
    markets = {name: float(row[name]) for name in ("equity", "property", "spread_rise", "government_spread_rise")}
    adjustment = None if pd.isna(row["symmetric_adjustment"]) else float(row["symmetric_adjustment"])
    return Observation(
        day, curves[0], curves[1], **markets, symmetric_adjustment=adjustment, contracts=last.contracts + contracts
    )
