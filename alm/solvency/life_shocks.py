"""The life shocks, as changes to the policies that carry their mark."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from alm.case.case import Case
from alm.case.rule_sets import case_rules
from alm.case.stress import with_assumptions, with_expenses
from alm.liabilities.lapses import LapseShock
from alm.liabilities.products import PENSION_FUNDS, Piece
from alm.valuation.variant import Variant

BITS = {
    name: 1 << position
    for position, name in enumerate(
        ("mortality", "longevity", "catastrophe", "lapse_up", "lapse_down", "lapse_mass", "revision", "paid_up")
    )
}
"""A policy's `shocks` is the sum of those that touch it. `paid_up` stands for `lapse_mass` where it costs more."""


def _death_rates(multiplier: float, extra: float, piece: Piece) -> Piece:
    return piece._replace(basis=piece.basis.each(lambda basis: basis.with_death_rates(multiplier, extra)))


def _lapses(shock: LapseShock, piece: Piece) -> Piece:
    """On top of any mass lapse that the case already has."""
    staying = 1 - piece.basis.lapse_shock.mass
    mass, of_pension_funds = (1 - (1 - share) * staying for share in shock[2:])
    both = shock._replace(mass=mass, mass_of_pension_funds=of_pension_funds)
    return piece._replace(basis=piece.basis.each(lambda basis: replace(basis, lapse_shock=both)))


def _premiums_stopped(shock: LapseShock, piece: Piece) -> Piece:
    share = np.maximum(shock.mass, shock.mass_of_pension_funds * piece.points.get(PENSION_FUNDS, 0))
    return piece._replace(points=piece.points.assign(premium=piece.points["premium"] * (1 - share)))


def _revised(rise: float, piece: Piece) -> Piece:
    points = piece.points
    return piece._replace(points=points.assign(annuity=points["annuity"] * (1 + rise)))


def changes(case: Case) -> dict[str, Callable[[Piece], Piece]]:
    rules = case_rules(case)["life"]
    mass = LapseShock(mass=rules["mass_lapse"], mass_of_pension_funds=rules["mass_lapse_of_pension_funds"])
    return {
        "mortality": partial(_death_rates, 1 + rules["mortality"], 0.0),
        "longevity": partial(_death_rates, 1 - rules["longevity"], 0.0),
        "catastrophe": partial(_death_rates, 1.0, rules["catastrophe"]),
        "lapse_up": partial(_lapses, LapseShock(1 + rules["lapse"])),
        "lapse_down": partial(_lapses, LapseShock(1 - rules["lapse"], rules["largest_lapse_fall"])),
        "lapse_mass": partial(_lapses, mass),
        "revision": partial(_revised, rules["revision"]),
        "paid_up": partial(_premiums_stopped, mass),
    }


def life_variants(case: Case, touched: int) -> list[Variant]:
    """`touched` holds the marks that some policy carries. The other shocks are left out."""
    by_shock: dict[str, dict[int, Callable[[Piece], Piece]]] = {}
    for name, change in changes(case).items():
        if touched & BITS[name]:
            by_shock.setdefault("lapse_mass" if name == "paid_up" else name, {})[BITS[name]] = change
    return [*(Variant(name, case, own) for name, own in by_shock.items()), Variant("expense", _dearer(case))]


def _dearer(case: Case) -> Case:
    """Commissions rise like every other expense (Delegated Regulation 2015/35, articles 31(1) and 140)."""
    rules = case_rules(case)["life"]
    case = with_expenses(case, rise := 1 + rules["expenses"])
    case = replace(
        case, basis=case.basis.each(lambda b: replace(b, commission_multiplier=b.commission_multiplier * rise))
    )
    return with_assumptions(
        case, "expenses", lambda _, costs: {"inflation": costs.inflation + rules["expense_inflation"]}
    )
