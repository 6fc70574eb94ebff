"""The cases that lead from one closing to the next. Each takes one more family of inputs from the new one."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any, NamedTuple

import pandas as pd

from alm.assets.bonds import is_linked
from alm.case.carried import years_between
from alm.case.case import Case
from alm.case.markets import on_curve
from alm.case.stress import with_setting
from alm.errors import InputError
from alm.fingerprint import fingerprint
from alm.liabilities.basis import Basis
from alm.liabilities.mortality import Mortality
from alm.rolling.fraction import as_expected
from alm.rolling.policies import stacked
from alm.rolling.transfers import Book, reserves_by_fund, with_assets, with_cash, with_model_points
from alm.scenarios.generator import ScenarioGenerator
from alm.scenarios.set import expected_index

STEPS = ("model", "expected", "experience", "new_business", "operating", "assets", "economic")
MOVING_RESERVES = ("premiums", "deaths", "lapses", "maturities", "annuities")
ACTUAL_KINDS = (*MOVING_RESERVES, "expenses", "commissions", "new_premiums")
_ECONOMIC = ("symmetric_adjustment", "volatility_adjustment", "liquid_tenors")
"""Of the `solvency` section. The rest of it that is not method goes with the assets."""
_WITH_THE_ASSETS = ("assets", "fund", "funds", "reinsurance", "orsa")


class Chain(NamedTuple):
    cases: dict[str, Case]  # after each of STEPS
    expected_flows: pd.Series
    warnings: list[str]


def chain(old: Case, new: Case, actual: Mapping[str, float]) -> Chain:
    """`old` is already on the new closing's method. `actual` holds flows of the euro funds in the period, by kind."""
    years = years_between(old.settings.valuation_date, new.settings.valuation_date)
    expected, flows = as_expected(old, years)
    expected = with_setting(expected, "valuation_date", new.settings.valuation_date)
    if (terms := old.settings.solvency.transitional) and (later := new.settings.solvency.transitional):
        expected = with_setting(expected, "solvency.transitional", terms.model_copy(update={"share": later.share}))
    in_force, warnings = _in_force(old, new)
    if unknown := [name for name in new.basis.segments if name not in old.basis.segments]:
        warnings.append(
            f"The old closing has no segment {', '.join(unknown)}. Its rows follow the old general assumptions until "
            "the operating step: if it was only renamed, experience and operating changes offset each other."
        )
    if redrawn := _redrawn_segments(old, new):
        warnings.append(
            f"The segment {', '.join(redrawn)} is gone, or takes other rows. What its rows gain or lose by changing "
            "segment counts as experience, though it is a change of assumptions."
        )
    if ended := [name for name in old.settings.reinsurance if name not in new.settings.reinsurance]:
        warnings.append(
            f"The new closing has no treaty {', '.join(ended)}. Its end counts as experience, and what was settled "
            "for it comes with the assets. So does a treaty that was only renamed."
        )
    pays = years > 0 or bool(actual) or fingerprint(old.assets) != fingerprint(new.assets)

    experience = _with_policies(expected, new, in_force)
    if pays and not actual.keys() & set(MOVING_RESERVES):  # the reserves that are missing were paid out
        gone = _held(expected, expected.model_points) - _held(experience, in_force)
        experience = with_assets(experience, dict(-gone))
    surprise = sum((1 if kind == "premiums" else -1) * (actual[kind] - flows[kind]) for kind in actual if kind in flows)
    experience = with_cash(experience, _by_assets(experience, surprise))

    written = _with_policies(experience, new, new.model_points)
    reserves = reserves_by_fund(written, new.model_points) - reserves_by_fund(written, in_force)
    if pays:
        loadings = actual.get("new_premiums", reserves.sum()) - reserves.sum()
        written = with_cash(
            with_assets(written, dict(_held(written, new.model_points) - _held(written, in_force))),
            _by_assets(written, loadings),
        )

    operating = with_setting(replace(written, basis=new.basis), "assumptions", new.settings.assumptions)
    cases = old, expected, experience, written, _long_enough(operating, new), _with_assets_of(operating, old, new), new
    return Chain(dict(zip(STEPS, cases, strict=True)), flows, warnings)


def _redrawn_segments(old: Case, new: Case) -> list[str]:
    """A row takes the first segment that it meets, so their order counts too."""
    before, after = (case.settings.assumptions.segments for case in (old, new))
    kept = zip([name for name in before if name in after], [name for name in after if name in before], strict=True)
    moved = {name for name, other in kept if name != other or before[name].where != after[name].where}
    return [name for name in before if name not in after or name in moved]


def _held(case: Case, book: Book) -> pd.Series:
    return reserves_by_fund(case, book, net="held")


def _in_force(old: Case, new: Case) -> tuple[Book, list[str]]:
    """The new closing's rows whose `id` the old one has, in any product."""
    known = pd.concat([points["id"] for points in old.model_points.values()])
    kept = {product: (points["id"] == "") | points["id"].isin(known) for product, points in new.model_points.items()}
    if all(rows.all() for rows in kept.values()):
        unnamed = any((points["id"] == "").any() for points in new.model_points.values())
        return new.model_points, [
            "Rows with no id cannot be told from new business: they count as experience."
        ] * unnamed
    if not any(rows.any() for rows in kept.values()):
        return new.model_points, ["No id is in both closings: all changes of the policies count as experience."]
    return stacked((product, new.model_points[product][rows]) for product, rows in kept.items()), []


def _with_policies(case: Case, new: Case, book: Book) -> Case:
    """On the assumptions of `case`, but for the tables and mixes that only the new policies need."""
    year = new.settings.valuation_date.year

    def dated(basis: Basis) -> Basis:
        tables: dict[str, Any] = {
            name: replace(getattr(basis, name) or table, calendar_year=year)
            for name, table in vars(new.basis).items()
            if isinstance(table, Mortality)
        }
        return replace(basis, **tables)

    mixes = new.settings.assumptions.unit_linked.mixes | case.settings.assumptions.unit_linked.mixes
    case = with_setting(replace(case, basis=case.basis.each(dated)), "assumptions.unit_linked.mixes", mixes)
    return _long_enough(with_model_points(case, book), new)


def _with_assets_of(case: Case, old: Case, new: Case) -> Case:
    """Prices that have changed are taken back to the basic curve of `case`: what rates did to them is economic."""
    same_rates = fingerprint(new.basic_curve) == fingerprint(case.basic_curve)
    back = new if same_rates else on_curve(new, case.curve, case.basic_curve)
    assets = (new if fingerprint(old.assets.bonds) == fingerprint(new.assets.bonds) else back).assets
    unit_values = (
        new if all(old.unit_values.get(mix, 1.0) == v for mix, v in new.unit_values.items()) else back
    ).unit_values
    case = _long_enough(case, new)
    if is_linked(assets.bonds).any():
        assets = replace(assets, expected_index=expected_index(case.scenarios))
    solvency = new.settings.solvency.model_copy(update={key: getattr(case.settings.solvency, key) for key in _ECONOMIC})
    sections = {"solvency": solvency} | {name: getattr(new.settings, name) for name in _WITH_THE_ASSETS}
    sections["statutory"] = new.settings.statutory and (case.settings.statutory or new.settings.statutory)
    settings = case.settings.model_copy(update=sections)
    return replace(
        case, settings=settings, assets=assets, unit_values=unit_values, sales=new.sales, own_rules=new.own_rules
    )


def _long_enough(case: Case, new: Case) -> Case:
    """The same paths, with the prices that the new closing's bonds and rules need."""
    source, linked = case.scenarios, bool(is_linked(new.assets.bonds).any())
    if isinstance(source, ScenarioGenerator):
        needs = {
            "maturities": max(source.maturities, new.scenarios.maturities),
            "indexed_bonds": source.indexed_bonds or linked,
        }
        return replace(case, scenarios=replace(source, **needs))  # type: ignore[arg-type]
    if linked or source.maturities < new.scenarios.maturities:
        raise InputError("The old closing's supplied scenarios lack prices that the new closing's assets need.")
    return case


def _by_assets(case: Case, amount: float) -> dict[str, float]:
    return {name: amount * own.opening_assets / case.opening_assets for name, own in case.ring_fenced().items()}
