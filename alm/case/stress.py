"""Transformations of a case: each is a function from a case to a case."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from alm.assets.bonds import contractual_flows, spreads
from alm.assets.ratings import issuer_kinds
from alm.case.case import Case
from alm.curves.curve import Curve
from alm.settings.base import Section
from alm.settings.stress import Stress

TWIST_MATURITIES = (1, 20)


def stressed(case: Case, stress: Stress) -> Case:
    """The case after the named transformations. What they leave alone keeps its fingerprint.

    Model points are `shifted` as they are read.
    """
    if stress.curve_shift or stress.curve_twist:
        case = on_curve(case, moved_curve(case.curve, stress.curve_shift, stress.curve_twist))
    case = with_fall(with_fall(case, "equities", stress.equity_fall), "property", stress.property_fall)
    basis, deaths = case.basis, stress.mortality_multiplier
    basis = replace(
        basis,
        lapses=basis.lapses.scaled(stress.lapse_multiplier),
        partial_surrender_rate=min(basis.partial_surrender_rate * stress.lapse_multiplier, 1),
        mortality=basis.mortality and basis.mortality.scaled(deaths),
        annuitant_mortality=basis.annuitant_mortality and basis.annuitant_mortality.scaled(deaths),
    )
    return with_expenses(replace(case, basis=basis), stress.expense_multiplier)


def moved_curve(curve: Curve, shift: float, twist: float) -> Curve:
    slope = np.interp(np.arange(1, curve.last_maturity + 1), TWIST_MATURITIES, (-0.5, 0.5))
    return Curve(curve.rates + shift + twist * slope)


def on_curve(case: Case, curve: Curve) -> Case:
    """Bonds are repriced, those of units too, and the scenarios fitted again on the same random numbers."""
    moves = {
        name: mix.bonds * float(curve.price(mix.bond_maturity) / case.curve.price(mix.bond_maturity) - 1)
        for name, mix in case.mixes.items()
    }
    assets, scenarios = case.assets.repriced(case.curve, curve), case.scenarios.on_curve(curve)
    gap = case.va_gap if curve.last_maturity == case.curve.last_maturity else 0.0
    return with_unit_moves(replace(case, curve=curve, va_gap=gap, scenarios=scenarios, assets=assets), moves)


def with_fall(case: Case, asset_class: str, fall: Any, of_units: float | None = None) -> Case:
    """Market values fall by one share, or by one a line; that class in units by `of_units`. Book values stay."""
    lines = getattr(case.assets, asset_class)
    fallen = lines.assign(market_value=lines["market_value"] * (1 - fall))
    moves = {
        name: -getattr(mix, asset_class) * (fall if of_units is None else of_units) for name, mix in case.mixes.items()
    }
    return with_unit_moves(replace(case, assets=replace(case.assets, **{asset_class: fallen})), moves)


def with_wider_spreads(case: Case, rise: float, government_rise: float) -> Case:
    """Each line is priced again at its own spread plus the rise."""
    bonds, index = case.assets.bonds, case.assets.expected_index
    rises = np.where(issuer_kinds(bonds) == "government", government_rise, rise)
    if not rises.any():
        return case
    flows, spread = contractual_flows(bonds, index), spreads(bonds, case.curve, index)
    years = np.arange(1, flows.shape[1] + 1)
    before, after = ((flows * (1 + s[:, None]) ** -years) @ case.curve.price(years) for s in (spread, spread + rises))
    return with_fall(case, "bonds", 1 - after / before, of_units=0.0)


def with_unit_moves(case: Case, moves: dict[str, float]) -> Case:
    return replace(case, unit_values={name: value * (1 + moves[name]) for name, value in case.unit_values.items()})


def with_expenses(case: Case, multiplier: float) -> Case:
    expenses = case.settings.assumptions.expenses
    for name in ("per_policy", "on_reserve", "on_benefits", "on_assets"):
        case = with_setting(case, f"assumptions.expenses.{name}", getattr(expenses, name) * multiplier)
    return case


def with_setting(case: Case, key: str, value: object) -> Case:
    """Change a setting that only the projection reads: no file is read again."""

    def changed(section: Section, path: list[str]) -> Any:
        inner = changed(getattr(section, path[0]), path[1:]) if path[1:] else value
        return section.model_copy(update={path[0]: inner})

    return replace(case, settings=changed(case.settings, key.split(".")))


def shifted(points: pd.DataFrame, stress: Stress) -> pd.DataFrame:
    shifts = {"age": stress.age_shift, "spouse_age": stress.age_shift, "guaranteed_rate": stress.guaranteed_rate_shift}
    return points.assign(**{name: points[name] + by for name, by in shifts.items() if by and name in points})
