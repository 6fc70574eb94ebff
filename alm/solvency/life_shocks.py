"""The life shocks, and the policies that each one touches: those whose provisions it raises."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd

from alm.arrays import Floats, Ints
from alm.case.case import Case
from alm.case.rule_sets import case_rules
from alm.case.stress import with_expenses, with_setting
from alm.liabilities.lapses import LapseShock
from alm.liabilities.mortality import Mortality
from alm.liabilities.products import Piece
from alm.valuation.variant import Variant

BITS = {
    name: 1 << position
    for position, name in enumerate(
        ("mortality", "longevity", "catastrophe", "lapse_up", "lapse_down", "lapse_mass", "revision")
    )
}
"""A policy's `shocks` is the sum of those that touch it."""


def _death_rates(multiplier: float, extra: float, piece: Piece) -> Piece:
    def shock(table: Mortality | None) -> Mortality | None:
        return table and replace(table.scaled(multiplier), first_year_extra=extra)

    basis = piece.basis
    return piece._replace(
        basis=replace(basis, mortality=shock(basis.mortality), annuitant_mortality=shock(basis.annuitant_mortality))
    )


def _lapses(shock: LapseShock, piece: Piece) -> Piece:
    return piece._replace(basis=replace(piece.basis, lapse_shock=shock))


def _revised(rise: float, piece: Piece) -> Piece:
    points = piece.points
    return piece._replace(points=points.assign(annuity=points["annuity"] * (1 + rise))) if len(points) else piece


def changes(case: Case) -> dict[str, Callable[[Piece], Piece]]:
    rules = case_rules(case)["life"]
    return {
        "mortality": partial(_death_rates, 1 + rules["mortality"], 0.0),
        "longevity": partial(_death_rates, 1 - rules["longevity"], 0.0),
        "catastrophe": partial(_death_rates, 1.0, rules["catastrophe"]),
        "lapse_up": partial(_lapses, LapseShock(1 + rules["lapse"])),
        "lapse_down": partial(_lapses, LapseShock(1 - rules["lapse"], rules["largest_lapse_fall"])),
        "lapse_mass": partial(_lapses, LapseShock(mass=rules["mass_lapse"])),
        "revision": partial(_revised, rules["revision"]),
    }


def marks(case: Case, piece: Piece, values: Floats, value: Callable[[Piece], Floats]) -> Ints:
    """For each policy, the shocks that touch it.

    Death rates: the policy is valued again under each. Lapses: its surrender value is set against its best estimate.
    """
    points, shocks, rounding = piece.points, changes(case), 1e-10 * np.abs(values)
    touched = {
        name: value(shocks[name](piece)) > values + rounding for name in ("mortality", "longevity", "catastrophe")
    }
    if "reserve" in points:
        penalty = points["surrender_penalty"].where(points["penalty_term"] != 0, 0) if "penalty_term" in points else 0
        strain = (_reserves(case, points) * (1 - penalty)).to_numpy() - values
        touched |= {"lapse_up": strain > rounding, "lapse_mass": strain > rounding, "lapse_down": strain < -rounding}
    if "revisable" in points:
        touched["revision"] = points["revisable"].to_numpy() > 0
    return np.sum([BITS[name] * chosen for name, chosen in touched.items()], axis=0)


def _reserves(case: Case, points: pd.DataFrame) -> pd.Series:
    return points["reserve"] * (points["mix"].map(case.unit_values) if "mix" in points else 1)


def life_variants(case: Case, touched: int) -> list[Variant]:
    """`touched` holds the marks that some policy carries. The other shocks are left out."""
    rules, expenses = case_rules(case)["life"], case.settings.assumptions.expenses
    dearer = with_expenses(case, 1 + rules["expenses"])
    dearer = with_setting(dearer, "assumptions.expenses.inflation", expenses.inflation + rules["expense_inflation"])
    marked = [Variant(name, case, BITS[name], change) for name, change in changes(case).items() if touched & BITS[name]]
    return [*marked, Variant("expense", dearer)]
