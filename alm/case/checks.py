"""Checks of sense that need more than one cell."""

import numpy as np
import pandas as pd

from alm.case.case import Case
from alm.case.readers.tables import row_problems
from alm.case.settings.root import Settings
from alm.errors import Findings, suggestion
from alm.ifrs.groups import groups_of
from alm.liabilities.basis import Basis
from alm.liabilities.mortality import Mortality
from alm.liabilities.products import UNIT_LINKED, opening_reserves
from alm.rolling.roll import check_can_roll
from alm.valuation.supplier import case_pieces


def check_model_points(
    findings: Findings, settings: Settings, model_points: dict[str, pd.DataFrame], basis: Basis
) -> None:
    for product, points in model_points.items():
        source = getattr(settings.liabilities, product)
        if source is None:  # the units of multi-support savings, which are checked with those
            continue
        name, ids, shift = str(source), points["id"], settings.stress.age_shift
        repeated = ids.duplicated() & (ids != "") & ((points["count"] > 0) | (product != UNIT_LINKED))
        findings.problems += row_problems(name, "id", ids, repeated, "'{}' appears twice.")
        tables = [basis.annuitant_mortality, basis.reserving_mortality] if "annuity" in points else [basis.mortality]
        for mortality in filter(None, tables):
            _check_ages(findings, name, points[["sex", "age"]], shift, mortality)
            if "reversion" in points:
                couples = points[(points["reversion"] > 0) & points["spouse_age"].notna()]
                _check_ages(findings, name, couples[["spouse_sex", "spouse_age"]], shift, mortality)
        if "reversion" in points:
            alone = (points["reversion"] > 0) & points["spouse_age"].isna()
            findings.problems += row_problems(name, "spouse_age", ids, alone, "needed when there is a reversion.")


def check_case(case: Case, findings: Findings) -> None:
    for key, lines in case.assets.lines().items():
        ids, name = lines["id"], getattr(case.settings.assets, key)
        findings.problems += row_problems(name, "id", ids, ids.duplicated() & (ids != ""), "'{}' appears twice.")
    if case.opening_assets <= 0:
        findings.problems.append("assets: the fund holds nothing. Give `assets.cash` or tables of assets.")
    if not findings.problems:
        _check_cover(case, findings)
        _check_groups(case, findings)
    if case.curve.last_maturity < case.settings.horizon:
        findings.problems.append(
            f"curve: it ends at {case.curve.last_maturity} years, before the horizon of {case.settings.horizon}. "
            "Give a longer curve, or swap rates under `curve.swaps`."
        )


def _check_cover(case: Case, findings: Findings) -> None:
    owed = sum(opening_reserves(piece).sum() for piece in case_pieces(case) if piece.product != UNIT_LINKED)
    owed += sum(sum(fund.settings.fund.ppe) for fund in case.ring_fenced().values())
    if (book := case.assets.total("book_value")) < owed * (1 - 1e-9):
        findings.warn(f"Assets of {book:,.0f} at book value do not cover provisions of {owed:,.0f}.")


def _check_groups(case: Case, findings: Findings) -> None:
    ifrs, day = case.settings.ifrs, case.settings.valuation_date
    if ifrs.cohorts_by_seniority and (day.month, day.day) != (12, 31):
        findings.problems.append(
            f"ifrs.cohort_exemption: on {day}, seniority does not give a year of issue. Put `cohort` in ifrs.group_by."
        )
    if ifrs.shock:
        findings.attempt(check_can_roll, case)
    if isinstance(ifrs.opening_csm, dict):
        names = {str(group) for piece in case_pieces(case) for group, _ in groups_of(case, piece)}
        unknown, missing = sorted(ifrs.opening_csm.keys() - names), sorted(names - ifrs.opening_csm.keys())
        findings.problems += [f"ifrs.opening_csm: no group is called '{n}'. {suggestion(n, names)}" for n in unknown]
        findings.problems += [f"ifrs.opening_csm: the group '{name}' is missing." for name in missing]


def _check_ages(findings: Findings, name: str, lives: pd.DataFrame, shift: int, mortality: Mortality) -> None:
    """`lives` holds a column of sexes, then one of ages."""
    for sex, table in (("M", mortality.male), ("F", mortality.female)):
        ages = lives.iloc[:, 1][lives.iloc[:, 0] == sex].astype(np.int64) + shift
        outside = ~table.covers(ages.to_numpy(), mortality.calendar_year)
        why = "nobody is {} in the table " + table.name.replace("{", "{{").replace("}", "}}") + "."
        found = row_problems(name, str(ages.name), ages, outside, why)
        findings.problems += [problem for problem in found if problem not in findings.problems]
        if borrowed := table.lacks_generation(ages.to_numpy(), mortality.calendar_year).sum():
            findings.warn(f"{name}: {borrowed:,} lives were born outside {table.name}; its nearest generation is used.")
