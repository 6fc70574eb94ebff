"""The falls of the spread and concentration shocks."""

from typing import Any

import numpy as np
import pandas as pd

from alm.arrays import Bools, Floats
from alm.assets.bonds import Bonds, Move
from alm.assets.portfolio import Portfolio
from alm.assets.ratings import UNRATED, countries, is_sovereign, issuer_kinds, quality_step, quality_steps
from alm.curves.curve import Curve
from alm.settings.products import UnitMix

Rules = dict[str, Any]
NEARLY_ALL = 1 - 1e-9  # a bond that is worth nothing has no yield


def _spread_fall(kind: str, step: int | None, duration: float, rules: Rules) -> float:
    """A modified duration counts as a year at least (Art. 176 and 180)."""
    if kind == "government":
        return 0.0
    assert step is not None
    tables, duration = rules["spread"], max(duration, 1)
    by_step = tables["corporate" if kind == "covered" and step >= len(tables["covered"]) else kind]
    bands = tables["unrated"] if step == UNRATED else by_step[min(step, len(by_step) - 1)]
    lowest, a, b = next(band for band in reversed(bands) if duration > band[0])
    return min((a + b * (duration - lowest)) / 100, 1)


def spread_move(bonds: pd.DataFrame, basic: Curve, multiple: float, rules: Rules) -> Move:
    """Each line falls by its modified duration at its own yield. A floater's coupons are the forwards (Art. 176(2))."""
    kinds, steps = issuer_kinds(bonds).to_numpy(str), quality_steps(bonds)

    def move(lines: Bonds, rows: Bools) -> Floats:
        durations = lines.promised(basic).modified_duration(lines.market_value)
        falls = [_spread_fall(*line, rules) for line in zip(kinds[rows], steps[rows], durations, strict=True)]
        return lines.market_value * (1 - np.minimum(multiple * np.array(falls), NEARLY_ALL))

    return move


def unit_spread_fall(mix: UnitMix, basic: Curve, rules: Rules) -> float:
    """Of the bonds in a mix, which are zero-coupon and yield the basic rate (Art. 84)."""
    duration = mix.bond_maturity * float(basic.price(mix.bond_maturity)) ** (1 / mix.bond_maturity)
    rated = mix.rated_bonds.items()
    return sum(share * _spread_fall("corporate", quality_step(rating), duration, rules) for rating, share in rated)


def concentration_falls(assets: Portfolio, rules: Rules) -> dict[str, Floats]:
    """Falls by line, for each class, that together lose the root of the sum of the squared charges of all names.

    A name's charge is g (exposure - threshold x assets)+. Each line of property is a name unless `issuer` groups them.
    A state's name is its `country`. Bonds and equities with no issuer are taken to be diversified.
    """
    table, state = rules["concentration"], countries(assets.bonds)
    issuers = assets.bonds["issuer"].mask(is_sovereign(assets.bonds) & (state != ""), "state " + state)
    held = {"bonds": assets.bonds.assign(issuer=issuers), "equities": assets.equities, "property": assets.property}
    kinds = {"bonds": issuer_kinds(assets.bonds), "equities": "corporate", "property": "property"}
    lines = pd.concat(
        {name: t.assign(kind=kinds[name], step=quality_steps(t)) for name, t in held.items()}, names=["class", "row"]
    )
    lines["step"] = lines["step"].replace(UNRATED, table["unrated_step"])
    lines.loc[(lines["kind"] == "covered") & (lines["step"] > 1), "kind"] = "corporate"
    alone = (lines["kind"] == "property") & (lines["issuer"] == "")
    lines["name"] = lines["issuer"].str.casefold().where(~alone, [f"line {n}" for n in range(len(lines))])
    values, steps = lines["market_value"].to_numpy(), lines["step"].to_numpy()
    falls, squares, total = np.zeros(len(lines)), 0.0, values.sum()
    for (kind, name), rows in lines.groupby(["kind", "name"]).indices.items():
        exposure = values[rows].sum()
        if name and kind != "government" and exposure > 0:
            step = int(np.ceil(steps[rows] @ values[rows] / exposure - 1e-9))
            threshold, factor = {
                "corporate": (table["threshold"][step], table["factor"][step]),
                "covered": (table["covered_threshold"], table["factor"][step]),
                "other_government": (table["threshold"][step], table["other_government_factor"][step]),
                "property": (table["property_threshold"], table["property_factor"]),
            }[kind]
            charge = factor * max(exposure - threshold * total, 0)
            falls[rows], squares = charge / exposure, squares + charge**2
    if squares:
        falls *= np.sqrt(squares) / (falls @ values)
    return dict(zip(held, np.split(falls, np.cumsum([len(t) for t in held.values()])[:-1]), strict=True))
