"""Checks of sense that need more than one cell."""

import numpy as np
import pandas as pd

from alm.case.case import Case
from alm.case.readers.tables import row_problems
from alm.errors import Findings
from alm.liabilities.mortality import Mortality


def check_case(case: Case, findings: Findings) -> None:
    basis = case.basis
    for product, points in case.model_points.items():
        name = getattr(case.settings.liabilities, product)
        ids = points["id"]
        findings.problems += row_problems(name, "id", ids, ids.duplicated() & (ids != ""), "'{}' appears twice.")
        tables = [basis.annuitant_mortality, basis.reserving_mortality] if product == "annuities" else [basis.mortality]
        for mortality in filter(None, tables):
            _check_ages(findings, name, points, "", mortality)
            if "reversion" in points:
                couples = points[(points["reversion"] > 0) & points["spouse_age"].notna()]
                _check_ages(findings, name, couples, "spouse_", mortality)
        if "reversion" in points:
            alone = (points["reversion"] > 0) & points["spouse_age"].isna()
            findings.problems += row_problems(name, "spouse_age", ids, alone, "needed when there is a reversion.")
    if case.assets.total("market_value") <= 0:
        findings.problems.append("assets: the fund holds nothing. Give `assets.cash` or tables of assets.")
    if case.curve.last_maturity < case.settings.horizon:
        findings.problems.append(
            f"curve: it ends at {case.curve.last_maturity} years, before the horizon of {case.settings.horizon}. "
            "Give a longer curve, or swap rates under `curve.swaps`."
        )


def _check_ages(findings: Findings, name: str, points: pd.DataFrame, whose: str, mortality: Mortality) -> None:
    for sex, table in (("M", mortality.male), ("F", mortality.female)):
        ages = points.loc[points[f"{whose}sex"] == sex, f"{whose}age"].astype(np.int64)
        outside = ~table.covers(ages.to_numpy(), mortality.calendar_year)
        why = "nobody is {} in the table " + table.name.replace("{", "{{").replace("}", "}}") + "."
        found = row_problems(name, f"{whose}age", ages, outside, why)
        findings.problems += [problem for problem in found if problem not in findings.problems]
        if borrowed := table.lacks_generation(ages.to_numpy(), mortality.calendar_year).sum():
            findings.warn(f"{name}: {borrowed:,} lives were born outside {table.name}; its nearest generation is used.")
