"""What the columns of a product mean together: their checks, and the cells that follow from others."""

import numpy as np
import pandas as pd

from alm.assets.portfolio import Portfolio
from alm.case import layouts
from alm.errors import Findings
from alm.files.tables import row_problems
from alm.fingerprint import fingerprint
from alm.liabilities.products import CONTRACT, UNIT_LINKED
from alm.settings.root import Settings


def check_terms(findings: Findings, settings: Settings, model_points: dict[str, pd.DataFrame]) -> None:
    """Also puts the words of each column of choices in their one spelling."""
    for product, points in model_points.items():
        name = str(getattr(settings.liabilities, product))
        check_words(findings, settings, name, points)
        _check_terms(findings, settings, name, points)


def check_words(findings: Findings, settings: Settings, name: str, table: pd.DataFrame) -> None:
    for column, words in layouts.CHOICES.items():
        if column in table and (table[column] != "").any():
            table[column] = table[column].str.lower()
            bad = ~table[column].isin(["", *words])
            findings.problems += row_problems(name, column, table[column], bad, f"'{{}}' is not {' or '.join(words)}.")
    declared = {
        "fund": (list(settings.funds) or [""], "funds"),
        "mix": (["", *settings.assumptions.unit_linked.mixes], "assumptions.unit_linked.mixes"),
    }
    for column, (known, key) in declared.items():
        if column in table:
            bad = ~table[column].isin(known)
            findings.problems += row_problems(name, column, table[column], bad, f"'{{}}' is not named under `{key}`.")


def _check_terms(findings: Findings, settings: Settings, name: str, points: pd.DataFrame) -> None:
    def refuse(column: str, bad: pd.Series, why: str) -> None:
        findings.problems += row_problems(name, column, points[column], bad, why)

    if "frequency" in points:
        refuse("frequency", 12 % points["frequency"] > 0, "{} payments a year: write 1, 2, 3, 4, 6 or 12.")
    if "retirement_age" in points:
        past = points["retirement_age"] <= points["age"] + settings.stress.age_shift
        refuse("retirement_age", past, "{} is already reached. Put the row with the annuities in payment.")
    if "annuitisation" in points:
        refuse("annuitisation", (points["annuitisation"] > 0) & points["term"].isna(), "{:g} needs a term.")
    if "rebate" in points:
        refuse("rebate", points["rebate"] > points["fund_charge"], "{:g} is more than the fund charge it comes from.")
        floored = points["maturity_floor"] > 0
        refuse("maturity_floor", floored & points["term"].isna(), "{:g} needs a term.")
        refuse("term", floored & (points["term"] > settings.horizon), "{:g} years: the floor falls past the horizon.")
    if "unit_linked_reserve" in points:
        no_units = points["unit_linked_reserve"].isna()
        for column in ("death_floor", "maturity_floor", "unit_linked_premium_share"):
            refuse(column, (points[column] > 0) & no_units, "{:g} needs a unit_linked_reserve, which may be 0.")
        for column in ("surrender_penalty", "annuitisation", "free_premium_rate"):
            if points[column].any() and (_holds_units(points) & (points[column] > 0)).any():
                findings.warn(f"{name}: {column} acts on the euros of a multi-support contract, and not on its units.")


def check_funds(findings: Findings, settings: Settings, assets: Portfolio) -> None:
    fund = settings.fund
    amounts = {
        "assets.cash": settings.assets.cash,
        "fund.ppe": sum(fund.ppe),
        "fund.capitalisation_reserve": fund.capitalisation_reserve,
        "fund.legal_debit": fund.legal_debit,
        "fund.pre.opening": fund.pre and fund.pre.opening,
        "fund.tax_losses.opening": fund.tax_losses and fund.tax_losses.opening,
        "fund.crediting.debit": getattr(fund.crediting, "debit", 0),
    }
    for key, amount in amounts.items():
        if amount and settings.funds:
            findings.problems.append(f"{key}: with several funds, give this amount under each of `funds`.")
    funds = {f"funds.{name}": own.applied_to(fund) for name, own in settings.funds.items()} or {"fund": fund}
    for place, rules in funds.items():
        if rules.new_bonds and rules.keep_rating_mix:
            findings.problems.append(f"{place}: give new_bonds or keep_rating_mix, not both.")
        if rules.share_reserve_income and not rules.legal_minimum:
            findings.problems.append(f"{place}.share_reserve_income: it needs legal_minimum, whose account it changes.")
        if rules.contractual_share == "through_ppe" and rules.target_rate is None:
            findings.warn(f"{place}.contractual_share: with no target_rate, it acts only if a rule of yours sets one.")
        if len(rules.ppe) > rules.ppe_years:
            findings.problems.append(
                f"{place}.ppe: {len(rules.ppe)} vintages, where ppe_years allows at most {rules.ppe_years}."
            )
    for name, own in settings.funds.items():
        if assets.of_fund(name, own.cash).total("market_value") <= 0:
            findings.problems.append(f"funds.{name}: the fund holds nothing. Give it `cash`, or lines of assets.")


def completed(model_points: dict[str, pd.DataFrame], source: str) -> dict[str, pd.DataFrame]:
    """With empty cells filled, and the units of multi-support contracts moved to the unit-linked table."""
    tables = {name: _with_contract_keys(name, points, source) for name, points in model_points.items()}
    if "annuities" in tables:
        points = tables["annuities"]
        other_sex = points["sex"].map({"M": "F", "F": "M"})
        tables["annuities"] = points.assign(
            spouse_sex=points["spouse_sex"].where(points["spouse_sex"] != "", other_sex)
        )
    units = [tables[UNIT_LINKED]] if UNIT_LINKED in tables else []
    if "savings" in tables:
        savings = tables["savings"]
        to_units = savings["premium"] * savings["unit_linked_premium_share"]
        held = _holds_units(savings)
        heads = savings["count"] * _share_of_units(savings, to_units)
        both = savings.assign(premium=to_units, count=heads)[held]
        if len(both):
            both = both.assign(reserve=both["unit_linked_reserve"], fee=both["unit_linked_fee"].fillna(both["fee"]))
            euro_only = {column.name for column in layouts.SAVINGS} - {column.name for column in layouts.UNIT_LINKED}
            units.append(both.drop(columns=list(euro_only)))
        savings = savings.assign(premium=savings["premium"] - to_units, count=savings["count"] - heads)
        tables["savings"] = savings.drop(columns=[column.name for column in layouts.UNITS_OF_SAVINGS])
    if units:
        points = pd.concat(units).fillna({"death_floor": 0.0, "maturity_floor": 0.0})
        tables[UNIT_LINKED] = points.assign(fund_charge=points["fund_charge"].fillna(points["rebate"]))
    return tables


def _holds_units(savings: pd.DataFrame) -> pd.Series:
    buys = savings["premium"] * savings["unit_linked_premium_share"] > 0
    has_some = (savings[["unit_linked_reserve", "death_floor", "maturity_floor"]] > 0).any(axis=1)
    return savings["unit_linked_reserve"].notna() & (has_some | buys)


def _share_of_units(savings: pd.DataFrame, to_units: pd.Series) -> pd.Series:
    """Of a contract's cost per policy, which is paid once. The annuity that its euros may buy must bear it whole."""
    units = savings["unit_linked_reserve"] + to_units
    share = units / (savings["reserve"] + savings["unit_linked_reserve"] + savings["premium"])
    return share.fillna(0.0) * (savings["annuitisation"] == 0)


def _with_contract_keys(product: str, points: pd.DataFrame, source: str) -> pd.DataFrame:
    """Savings and units are one contract when they come from one row, or share an id, a sex and an age."""
    if product not in ("savings", UNIT_LINKED):
        return points
    named = pd.util.hash_array(points["id"].to_numpy(object), categorize=False)
    numbered = pd.util.hash_array(points.index.to_numpy(np.int64) + int(fingerprint(product, source)[:15], 16))
    return points.assign(**{CONTRACT: np.where(points["id"] != "", named, numbered).view(np.int64)})
