"""A case on other markets: another curve, other prices, other spreads.

Prices follow the basic curve. The volatility adjustment is a rule for discounting liabilities, and moves no asset.
"""

from dataclasses import replace
from typing import Any

import numpy as np

from alm.assets.bonds import contractual_flows, spreads
from alm.assets.ratings import issuer_kinds
from alm.case.case import Case
from alm.curves.curve import Curve

TWIST_MATURITIES = (1, 20)


def moved_curve(curve: Curve, shift: float, twist: float) -> Curve:
    slope = np.interp(np.arange(1, curve.last_maturity + 1), TWIST_MATURITIES, (-0.5, 0.5))
    return Curve(curve.rates + shift + twist * slope)


def with_curves(case: Case, basic: Curve, curve: Curve) -> Case:
    """A change of method: market values stay, and the scenarios are fitted again on the same random numbers."""
    return replace(case, curve=curve, va_gap=curve.rates - basic.rates, scenarios=case.scenarios.on_curve(curve))


def without_va(case: Case) -> Case:
    return with_curves(case, case.basic_curve, case.basic_curve) if case.has_va else case


def with_va_of(case: Case, other: Case) -> Case:
    """A case that has no volatility adjustment, with that of `other` at each maturity."""
    return with_curves(case, case.curve, Curve(case.curve.rates + other.va_gap)) if other.has_va else case


def on_curve(case: Case, curve: Curve, basic: Curve | None = None) -> Case:
    """A move of the markets: bonds are repriced on `basic`, those of units too.

    By default `curve` has the volatility adjustment of the case.
    """
    before, basic = case.basic_curve, basic or Curve(curve.rates - case.va_gap)
    moves = {
        name: mix.bonds * float(basic.price(mix.bond_maturity) / before.price(mix.bond_maturity) - 1)
        for name, mix in case.mixes.items()
    }
    repriced = replace(case, assets=case.assets.repriced(before, basic))
    return with_unit_moves(with_curves(repriced, basic, curve), moves)


def with_fall(case: Case, asset_class: str, fall: Any, of_units: float | None = None) -> Case:
    """Market values fall by one share, or by one a line; that class in units by `of_units`. Book values stay."""
    lines = getattr(case.assets, asset_class)
    fallen = lines.assign(market_value=lines["market_value"] * (1 - fall))
    moves = {
        name: -getattr(mix, asset_class) * (fall if of_units is None else of_units) for name, mix in case.mixes.items()
    }
    return with_unit_moves(replace(case, assets=replace(case.assets, **{asset_class: fallen})), moves)


def with_wider_spreads(case: Case, rise: float, government_rise: float) -> Case:
    """Each line is priced again at its own spread plus the rise. The bonds of units start from no spread."""
    if not (rise or government_rise):
        return case
    bonds, index, basic = case.assets.bonds, case.assets.expected_index, case.basic_curve
    rises = np.where(issuer_kinds(bonds) == "government", government_rise, rise)
    flows, spread = contractual_flows(bonds, index), spreads(bonds, basic, index)
    years = np.arange(1, flows.shape[1] + 1)
    before, after = ((flows * (1 + s[:, None]) ** -years) @ basic.price(years) for s in (spread, spread + rises))
    moves = {}
    for name, mix in case.mixes.items():
        rated = sum(mix.rated_bonds.values())
        rated_move, government_move = ((1 + s) ** -mix.bond_maturity - 1 for s in (rise, government_rise))
        moves[name] = mix.bonds * (rated * rated_move + (1 - rated) * government_move)
    return with_unit_moves(with_fall(case, "bonds", 1 - after / before, of_units=0.0), moves)


def with_unit_moves(case: Case, moves: dict[str, float]) -> Case:
    return replace(case, unit_values={name: value * (1 + moves[name]) for name, value in case.unit_values.items()})
