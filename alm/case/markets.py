"""A case on other markets: another curve, other prices, other spreads."""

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
