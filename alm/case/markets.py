"""A case on other markets: another curve, other prices, other spreads.

Prices follow the basic curve. The volatility adjustment is a rule for discounting liabilities, and moves no asset.
"""

from dataclasses import replace
from typing import Any

import numpy as np

from alm.arrays import Bools, Floats
from alm.assets.bonds import Bonds, to_curve
from alm.assets.derivatives import ON_EQUITIES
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
    """A move of the markets: bonds and derivatives are repriced on `basic`, and so are the bonds of units.

    By default `curve` has the volatility adjustment of the case.
    """
    before, basic = case.basic_curve, basic or Curve(curve.rates - case.va_gap)
    moves = {
        name: mix.bonds * float(basic.price(mix.bond_maturity) / before.price(mix.bond_maturity) - 1)
        for name, mix in case.mixes.items()
    }
    repriced = replace(case, assets=case.assets.revalued(before, to_curve(before, basic)))
    if len(lines := case.assets.derivatives):
        hedges = without_va(case).hedges()
        values = hedges.worth(hedges.contracts, case.scenarios.on_curve(basic))
        repriced = replace(repriced, assets=replace(repriced.assets, derivatives=lines.assign(market_value=values)))
    return with_unit_moves(with_curves(repriced, basic, curve), moves)


def with_fall(case: Case, asset_class: str, fall: float) -> Case:
    """The whole market of equities, or of property, falls by that share: lines, units and options alike."""
    if not fall:
        return case
    moves = {name: -getattr(mix, asset_class) * fall for name, mix in case.mixes.items()}
    case = with_unit_moves(with_lower_lines(case, asset_class, fall), moves)
    return with_lower_index(case, fall) if asset_class == "equities" else case


def with_lower_lines(case: Case, table: str, fall: Floats | float) -> Case:
    """Market values fall by one share, or by one a line. Book values stay."""
    lines = getattr(case.assets, table)
    fallen: dict[str, Any] = {table: lines.assign(market_value=lines["market_value"] * (1 - fall))}
    return replace(case, assets=replace(case.assets, **fallen)) if np.any(fall) else case


def with_lower_index(case: Case, fall: float) -> Case:
    """For the options on equities."""
    lines = case.assets.derivatives
    if not (options := lines["kind"].isin(ON_EQUITIES)).any():
        return case
    basic, spot = without_va(case), lines["spot"] * (1 - fall)
    hedges = basic.hedges()
    values = hedges.worth(hedges.contracts._replace(spot=spot.to_numpy()), basic.scenarios)
    lines = lines.assign(spot=spot, market_value=lines["market_value"].mask(options, values))
    return replace(case, assets=replace(case.assets, derivatives=lines))


def with_wider_spreads(case: Case, rise: float, government_rise: float) -> Case:
    """Each line is priced again at its own spread plus the rise. The bonds of units start from no spread."""
    if not (rise or government_rise):
        return case
    basic, rises = case.basic_curve, np.where(issuer_kinds(case.assets.bonds) == "government", government_rise, rise)

    def move(bonds: Bonds, rows: Bools) -> Floats:
        return bonds.promised(basic).discounted(basic).at_a_wider_spread(bonds.market_value, rises[rows])

    moves = {}
    for name, mix in case.mixes.items():
        rated = sum(mix.rated_bonds.values())
        rated_move, government_move = ((1 + s) ** -mix.bond_maturity - 1 for s in (rise, government_rise))
        moves[name] = mix.bonds * (rated * rated_move + (1 - rated) * government_move)
    return with_unit_moves(replace(case, assets=case.assets.revalued(basic, move)), moves)


def with_unit_moves(case: Case, moves: dict[str, float]) -> Case:
    return replace(case, unit_values={name: value * (1 + moves[name]) for name, value in case.unit_values.items()})
