"""Transformations of a case: each is a function from a case to a case."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import pandas as pd

from alm.case.case import Case
from alm.case.markets import moved_curve, on_curve, with_fall
from alm.liabilities.basis import Basis
from alm.settings.assumptions import Expenses
from alm.settings.base import Section
from alm.settings.stress import Stress


def with_targets(case: Case) -> Case:
    """Each fund takes its position of today as its targets. This is done once, before any shock.

    The `target` of an investment fund, which was read as its market value, becomes its share.
    """
    targets = {name: fund.assets.as_targets(case.basic_curve) for name, fund in case.ring_fenced().items()}
    held, totals = case.assets.investment_funds, {name: sum(own.mix.values()) for name, own in targets.items()}
    held = held.assign(target=held["target"] / held["fund"].map(totals).astype(float))
    return replace(case, assets=replace(case.assets, targets=targets, investment_funds=held))


def stressed(case: Case, stress: Stress) -> Case:
    """The case after the named transformations. What they leave alone keeps its fingerprint.

    Model points are `shifted` as they are read.
    """
    if stress.curve_shift or stress.curve_twist:
        case = on_curve(case, moved_curve(case.curve, stress.curve_shift, stress.curve_twist))
    case = with_fall(with_fall(case, "equities", stress.equity_fall), "property", stress.property_fall)
    case = replace(case, basis=case.basis.each(partial(_stressed_basis, stress)))
    return with_expenses(case, stress.expense_multiplier)


def _stressed_basis(stress: Stress, basis: Basis) -> Basis:
    return replace(
        basis.with_death_rates(stress.mortality_multiplier),
        lapses=basis.lapses.scaled(stress.lapse_multiplier),
        exit_lapses={name: table.scaled(stress.lapse_multiplier) for name, table in basis.exit_lapses.items()},
        partial_surrender_rate=min(basis.partial_surrender_rate * stress.lapse_multiplier, 1),
    )


def with_expenses(case: Case, multiplier: float) -> Case:
    def dearer(_: str, costs: Expenses) -> dict[str, Any]:
        rates = {key: getattr(costs, key) * multiplier for key in ("on_reserve", "on_benefits", "on_assets")}
        return rates | costs.per_head_times(multiplier)

    return with_assumptions(case, "expenses", dearer)


def with_assumptions(case: Case, block: str, changed: Callable[[str, Any], dict[str, Any]]) -> Case:
    """In the general assumptions and in every segment. `changed` takes a segment's name and the block it follows."""
    given = case.settings.assumptions
    updates = {name: changed(name, getattr(own, block)) for name, own in given.by_segment().items()}

    def updated(section: Any, name: str) -> Any:
        return section.model_copy(update={block: getattr(section, block).model_copy(update=updates[name])})

    segments = {name: updated(own, name) for name, own in given.segments.items()}
    return with_setting(case, "assumptions", updated(given, "").model_copy(update={"segments": segments}))


def with_setting(case: Case, key: str, value: object) -> Case:
    """Change a setting that only the projection reads: no file is read again."""

    def changed(section: Section, path: list[str]) -> Any:
        inner = changed(getattr(section, path[0]), path[1:]) if path[1:] else value
        return section.model_copy(update={path[0]: inner})

    return replace(case, settings=changed(case.settings, key.split(".")))


def shifted(points: pd.DataFrame, stress: Stress) -> pd.DataFrame:
    shifts = {"age": stress.age_shift, "spouse_age": stress.age_shift, "guaranteed_rate": stress.guaranteed_rate_shift}
    return points.assign(**{name: points[name] + by for name, by in shifts.items() if by and name in points})
