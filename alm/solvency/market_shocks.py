"""The market shocks, as variants of a case. One that would touch nothing is left out."""

from collections.abc import Mapping

import numpy as np

from alm.arrays import Floats
from alm.case.case import Case
from alm.case.markets import on_curve, with_fall
from alm.case.rule_sets import case_rules, extrapolation, rule_set
from alm.curves.curve import Curve
from alm.curves.regulatory import shocked
from alm.solvency.credit import concentration_falls, spread_falls
from alm.valuation.variant import Variant

_NEARLY_ALL = 1 - 1e-9  # a bond that is worth nothing has no yield


def market_variants(case: Case) -> list[Variant]:
    name, tail = rule_set(case.settings), extrapolation(case.settings)
    rules, assets = case_rules(case), case.assets
    up, down = (shocked(case.basic_curve, case.curve, direction, name, tail) for direction in ("up", "down"))
    if (multiple := case.calibration.interest_multiplier) != 1:
        today = case.curve.price(np.arange(1, up.last_maturity + 1))
        up, down = (
            Curve.from_prices(today * (c.forward_prices(0, len(today))[0] / today) ** multiple) for c in (up, down)
        )
    variants = [Variant("interest_up", on_curve(case, up)), Variant("interest_down", on_curve(case, down))]

    types, adjustment = rules["equity"]["types"], case.settings.solvency.symmetric_adjustment or 0.0
    fall, adjusted, counts_as = np.array([types[kind or "type1"] for kind in (*assets.equities["type"], "type1")]).T
    fall = np.minimum(fall + adjusted * adjustment, 1)  # the last is that of the equities in units
    currency = {"": 0, "EUR": 0} | rules["currency"]["pegged"]
    foreign = {
        asset_class: np.array([currency.get(code.upper(), rules["currency"]["fall"]) for code in lines["currency"]])
        for asset_class, lines in assets.lines().items()
    }
    spreads = case.calibration.spread_multiplier * spread_falls(assets, rules)
    shocks = {
        "equity_type1": _fallen(case, {"equities": (fall * (counts_as == 1))[:-1]}, of_units=fall[-1]),
        "equity_type2": _fallen(case, {"equities": (fall * (counts_as == 2))[:-1]}),
        "property": _fallen(case, {"property": rules["property"]["fall"]}, of_units=rules["property"]["fall"]),
        "spread": _fallen(case, {"bonds": np.minimum(spreads, _NEARLY_ALL)}),
        "concentration": _fallen(case, concentration_falls(assets, rules)),
        "currency": _fallen(case, foreign),
    }
    return variants + [Variant(name, own) for name, own in shocks.items() if own.opening_assets != case.opening_assets]


def _fallen(case: Case, falls: Mapping[str, Floats | float], of_units: float = 0.0) -> Case:
    for asset_class, fall in falls.items():
        case = with_fall(case, asset_class, fall, of_units)
    return case
