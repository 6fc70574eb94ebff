"""The market shocks, as variants of a case. One that would touch nothing is left out."""

from collections.abc import Callable, Mapping
from dataclasses import replace

import numpy as np

from alm.arrays import Floats
from alm.case.case import Case
from alm.case.markets import on_curve, with_lower_index, with_lower_lines, with_unit_moves
from alm.case.rule_sets import case_rules, extrapolation, rule_set
from alm.curves.curve import Curve
from alm.curves.regulatory import Direction, adjusted_alike, shocked
from alm.settings.products import UnitMix
from alm.solvency.credit import NEARLY_ALL, Rules, concentration_falls, spread_move, unit_spread_fall
from alm.solvency.ring_fencing import held_by, parts
from alm.valuation.variant import Variant


def market_variants(case: Case) -> list[Variant]:
    """Investment funds and units are looked through (Art. 84). Units take every shock but concentration."""
    rules, assets, multiple = case_rules(case), case.assets, case.calibration.spread_multiplier
    types, equity = rules["equity"]["types"], equity_falls(case, rules)
    kinds = [kind or "type1" for kind in assets.equities["type"]]
    type1, type2 = (np.array([equity[kind] * (types[kind][2] == n) for kind in kinds]) for n in (1, 2))
    estate, abroad, basic = rules["property"]["fall"], rules["currency"]["fall"], case.basic_curve
    currency = {"": 0, "EUR": 0} | rules["currency"]["pegged"]
    foreign = {
        asset_class: np.array([currency.get(code.upper(), abroad) for code in lines["currency"]])
        for asset_class, lines in assets.lines().items()
    }
    shocks = {
        "equity_type1": _fallen(
            with_lower_index(case, equity["type1"]),
            {"equities": type1},
            lambda mix: mix.equities * (1 - (mix.type2_equities or 0)) * equity["type1"],
        ),
        "equity_type2": _fallen(
            case, {"equities": type2}, lambda mix: mix.equities * (mix.type2_equities or 0) * equity["type2"]
        ),
        "property": _fallen(case, {"property": estate}, lambda mix: mix.property * estate),
        "spread": _fallen(
            replace(case, assets=assets.revalued(basic, spread_move(assets.bonds, basic, multiple, rules))),
            {},
            lambda mix: mix.bonds * min(multiple * unit_spread_fall(mix, basic, rules), NEARLY_ALL),
        ),
        "concentration": _fallen(case, _concentration_falls(case, rules), lambda mix: 0.0),
        "currency": _fallen(case, foreign, lambda mix: (mix.foreign or 0) * abroad),
    }
    variants = [Variant("interest_up", on_rates(case, "up")), Variant("interest_down", on_rates(case, "down"))]
    return variants + [Variant(name, own) for name, own in shocks.items() if own.opening_assets != case.opening_assets]


def _concentration_falls(case: Case, rules: Rules) -> dict[str, Floats]:
    """A ring-fenced fund has its own names and its own thresholds."""
    if not parts(case):
        return concentration_falls(case.assets, rules)
    falls = {name: np.zeros(len(lines)) for name, lines in case.assets.lines().items()}
    for funds in filter(None, parts(case).values()):
        for name, own in concentration_falls(held_by(case.assets, funds), rules).items():
            falls[name][case.assets.lines()[name]["fund"].isin(funds).to_numpy()] = own
    return falls


def equity_falls(case: Case, rules: Rules) -> dict[str, float]:
    """By type. An option is on an index of type 1."""
    adjustment = case.settings.solvency.symmetric_adjustment or 0.0
    return {kind: min(fall + share * adjustment, 1) for kind, (fall, share, _) in rules["equity"]["types"].items()}


def on_rates(case: Case, direction: Direction) -> Case:
    name, today = rule_set(case.settings), case.basic_curve
    basic = shocked(today, today, direction, name, extrapolation(case.settings))
    if (multiple := case.calibration.interest_multiplier) != 1:
        years = np.arange(1, basic.last_maturity + 1)
        basic = Curve.from_prices(today.price(years) * (basic.price(years) / today.price(years)) ** multiple)
    return on_curve(case, adjusted_alike(basic, today, case.curve, name), basic)


def _fallen(case: Case, falls: Mapping[str, Floats | float], of_units: Callable[[UnitMix], float]) -> Case:
    """`falls` is by class of the euro funds' assets, and `of_units` gives the share of its value that a mix loses."""
    for asset_class, fall in falls.items():
        case = with_lower_lines(case, asset_class, fall)
    return with_unit_moves(case, {name: -of_units(mix) for name, mix in case.mixes.items()})
