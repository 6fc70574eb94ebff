"""Checks of sense that need more than one cell."""

from collections import Counter
from typing import NamedTuple

import numpy as np
import pandas as pd

from alm.case.case import Case
from alm.errors import Findings
from alm.files.tables import row_problems
from alm.liabilities.basis import Basis
from alm.liabilities.mortality import Mortality
from alm.liabilities.products import UNIT_LINKED, Piece, by_segment
from alm.loading.group_checks import check_groups
from alm.loading.groups import Census
from alm.loading.segments import check_segments
from alm.loading.selecting import Condition
from alm.loading.treaties import check_treaties
from alm.loading.unapplied import unapplied
from alm.rolling.roll import check_can_roll
from alm.settings.root import Settings
from alm.settings.scenarios import DRIVERS

_OLDEST_CLOSING_AGE = 100  # a table that ends before it was cut, not closed


class BookTotals(NamedTuple):
    """What the checks of a whole case need of its model points."""

    units: Counter[tuple[str, str, str]]  # unit-linked reserves, by fund, mix and treaties
    reserves: Counter[str]  # the others, by product
    filled: set[str]  # those of the user's columns, and `last_served_rate`, that some row fills
    groups: Census  # of IFRS 17
    segments: Counter[tuple[str, str]]  # rows, by segment and product
    sums: Counter[tuple[str, str]]  # of some columns, by product and column
    met: set[Condition]  # of the segments and the treaties, by some row
    ceded: Counter[str]  # rows, by the key of their treaties


def check_own_columns(findings: Findings, settings: Settings, book: BookTotals) -> None:
    for section in ("outputs", "ifrs"):
        for column in getattr(settings, section).group_by:
            if column != "product" and column not in book.filled:
                findings.problems.append(f"{section}.group_by: no table of model points fills a column '{column}'.")
    if (chosen := settings.ifrs.portfolio_column) and chosen not in book.filled:
        findings.problems.append(f"ifrs.portfolio_column: no table of model points fills a column '{chosen}'.")


def check_model_points(findings: Findings, settings: Settings, piece: Piece) -> None:
    table, ids = str(getattr(settings.liabilities, piece.product)), piece.points["id"]
    findings.problems += row_problems(table, "id", ids, ids.duplicated() & (ids != ""), "'{}' appears twice.")
    for _, (product, points, basis) in by_segment(piece):
        name, ids, shift = str(getattr(settings.liabilities, product)), points["id"], settings.stress.age_shift
        tables = [basis.annuitant_mortality, basis.reserving_mortality] if "annuity" in points else [basis.mortality]
        for mortality in filter(None, tables):
            _check_ages(findings, name, points[["sex", "age"]], shift, mortality)
            if "reversion" in points:
                couples = points[(points["reversion"] > 0) & points["spouse_age"].notna()]
                _check_ages(findings, name, couples[["spouse_sex", "spouse_age"]], shift, mortality)
        if "annuitisation" in points and ((points["annuitisation"] > 0) & (points["term"] > settings.horizon)).any():
            findings.warn(f"{name}: savings whose term is past the horizon are paid out then, and buy no annuity.")
        lapses = basis.exit_lapses.get(product)
        if lapses and lapses.rates.shape[1] > 1 and points["seniority"].isna().any():
            findings.warn(f"{name}: rows with no seniority take the lapse rates of a new contract.")
        if product == "covers":
            _check_covers(findings, name, points, shift, basis)
        elif any(table and table.select_years for table in tables):
            findings.warn(f"{name}: select rates are for covers alone. These rows take the ultimate rates.")
        if "retirement_age" in points and points["surrender_share"].isna().any():
            findings.warn(f"{name}: without a surrender_share, rights are taken to be transferable for their reserve.")
        if "reversion" in points:
            alone = (points["reversion"] > 0) & points["spouse_age"].isna()
            findings.problems += row_problems(name, "spouse_age", ids, alone, "needed when there is a reversion.")


def check_case(case: Case, book: BookTotals, findings: Findings) -> None:
    if case.opening_assets <= 0:
        findings.problems.append("assets: the fund holds nothing. Give `assets.cash` or tables of assets.")
    if not findings.problems:
        _check_cover(case, sum(book.reserves.values()), findings)
        _check_rules(case, [*book.reserves, *([UNIT_LINKED] if book.units else [])], findings)
        _check_models(case, findings)
        check_segments(findings, case.settings, book.segments, book.filled, book.met)
        check_treaties(findings, case.settings, book.ceded, book.met)
        check_groups(case, book.groups, findings)
        if case.settings.ifrs.shock:
            findings.attempt(check_can_roll, case)
    if case.curve.last_maturity < case.settings.horizon:
        findings.problems.append(
            f"curve: it ends at {case.curve.last_maturity} years, before the horizon of {case.settings.horizon}. "
            "Give a longer curve, or swap rates under `curve.swaps`."
        )


def _check_cover(case: Case, owed: float, findings: Findings) -> None:
    owed += sum(sum(fund.settings.fund.ppe) for fund in case.ring_fenced().values())
    if (book := case.assets.total("book_value")) < owed * (1 - 1e-9):
        findings.warn(f"Assets of {book:,.0f} at book value do not cover provisions of {owed:,.0f}.")


def _check_models(case: Case, findings: Findings) -> None:
    """An index that is left out has no volatility. Beside models that are given, that is an oversight."""
    given, held = case.settings.scenarios, case.assets.looked_through()
    if given.supplied or not given.model_fields_set & set(DRIVERS):
        return
    for index, kind in (("equity", "equities"), ("property", "property")):
        is_held = held[kind] > 0 or any(getattr(mix, kind) for mix in case.mixes.values())
        if is_held and index not in given.model_fields_set:
            findings.warn(
                f"scenarios.{index}: no model is given, so what the case holds of it has no volatility, and guarantees "
                "look cheaper than they are."
            )


def _check_rules(case: Case, products: list[str], findings: Findings) -> None:
    for warning in unapplied(case.settings.assumptions, products):
        findings.warn(warning)
    for rules, has_target in ((fund.settings.fund, fund.has_target) for fund in case.ring_fenced().values()):
        if rules.legal_minimum and getattr(rules.crediting, "recovers", False):
            findings.warn(
                "fund.crediting: recovering the debit cuts later years below the legal minimum of profit sharing, "
                "which article A132-11 of the Code des assurances does not allow."
            )
        if not has_target and any(own.target_spread for own in case.settings.assumptions.by_segment().values()):
            findings.warn("target_spread is not used in a fund that has no target_rate.")
        if not (has_target or case.decides("ppe_to_release")) and rules.ppe_bounds.min:
            findings.warn("ppe_bounds.min only limits what a target draws, and is not used in a fund that has none.")
        if rules.legal_debit and not rules.legal_minimum:
            findings.warn("fund.legal_debit is not used, since fund.legal_minimum is false.")


def _check_ages(findings: Findings, name: str, lives: pd.DataFrame, shift: int, mortality: Mortality) -> None:
    """`lives` holds a column of sexes, then one of ages."""
    for sex, table in (("M", mortality.male), ("F", mortality.female)):
        ages = lives.iloc[:, 1][lives.iloc[:, 0] == sex].astype(np.int64) + shift
        outside = ~table.covers(ages.to_numpy(), mortality.calendar_year)
        why = "nobody is {} in the table " + table.name.replace("{", "{{").replace("}", "}}") + "."
        found = row_problems(name, str(ages.name), ages, outside, why)
        findings.problems += [problem for problem in found if problem not in findings.problems]
        if table.lacks_generation(ages.to_numpy(), mortality.calendar_year).any():
            findings.warn(f"{name}: some lives were born outside {table.name}; its nearest generation is used.")


def _check_covers(findings: Findings, name: str, points: pd.DataFrame, shift: int, basis: Basis) -> None:
    if not (mortality := basis.mortality):
        return
    if (basis.policy_years > 1 or mortality.select_years) and points["seniority"].isna().any():
        findings.warn(f"{name}: rows with no seniority take the costs and the mortality of a new contract.")
    for sex, table in (("M", mortality.male), ("F", mortality.female)):
        ages, terms = points.loc[points["sex"] == sex, ["age", "term"]].to_numpy().T
        last = table.last_age(ages + shift, mortality.calendar_year)
        if (cut_short := last[(ages + shift + terms > last) & (last < _OLDEST_CLOSING_AGE)]).size:
            findings.warn(
                f"{name}: some covers reach age {cut_short.min()}, where {table.name} ends and everybody dies."
            )
