"""The spread, concentration and default charges."""

from typing import Any

import numpy as np
import pandas as pd

from alm.arrays import Floats
from alm.assets.bonds import contractual_flows, effective_yield
from alm.assets.portfolio import Portfolio
from alm.assets.ratings import UNRATED, issuer_kinds, quality_step, quality_steps

Rules = dict[str, Any]


def spread_falls(assets: Portfolio, rules: Rules) -> Floats:
    """Of each bond line, by its modified duration at its own yield, which counts as a year at least."""
    bonds, tables = assets.bonds, rules["spread"]
    flows = contractual_flows(bonds, assets.expected_index)
    price = (bonds["market_value"] / bonds["nominal"]).to_numpy()
    growth, years = 1 + effective_yield(flows, price), np.arange(1, flows.shape[1] + 1)
    durations = np.maximum((flows * growth[:, None] ** -years) @ years / price / growth, 1)
    falls = np.zeros(len(bonds))
    for line, (kind, step, duration) in enumerate(
        zip(issuer_kinds(bonds), quality_steps(bonds), durations, strict=True)
    ):
        if kind != "government":
            by_step = tables["corporate" if kind == "covered" and step >= len(tables["covered"]) else kind]
            bands = tables["unrated"] if step == UNRATED else by_step[min(step, len(by_step) - 1)]
            lowest, a, b = next(band for band in reversed(bands) if duration > band[0])
            falls[line] = min((a + b * (duration - lowest)) / 100, 1)
    return falls


def concentration_falls(assets: Portfolio, rules: Rules) -> dict[str, Floats]:
    """Falls by line, for each class, that together lose the root of the sum of the squared charges of all names.

    A name's charge is g (exposure - threshold x assets)+. Each line of property is a name unless `issuer` groups them.
    Bonds and equities with no issuer are taken to be diversified.
    """
    table, held = rules["concentration"], assets.lines()
    kinds = {"bonds": issuer_kinds(assets.bonds), "equities": "corporate", "property": "property"}
    lines = pd.concat(
        {name: t.assign(kind=kinds[name], step=quality_steps(t)) for name, t in held.items()}, names=["class", "row"]
    )
    lines["step"] = lines["step"].replace(UNRATED, table["unrated_step"])
    lines.loc[(lines["kind"] == "covered") & (lines["step"] > 1), "kind"] = "corporate"
    alone = (lines["kind"] == "property") & (lines["issuer"] == "")
    lines["name"] = lines["issuer"].str.casefold().where(~alone, [f"line {n}" for n in range(len(lines))])
    values, falls, squares = lines["market_value"].to_numpy(), np.zeros(len(lines)), 0.0
    for (kind, name), rows in lines.groupby(["kind", "name"]).indices.items():
        exposure = values[rows].sum()
        if name and kind != "government" and exposure > 0:
            step = int(np.ceil(np.average(lines["step"].to_numpy()[rows], weights=values[rows]) - 1e-9))
            threshold, factor = {
                "corporate": (table["threshold"][step], table["factor"][step]),
                "covered": (table["covered_threshold"], table["factor"][step]),
                "other_government": (table["threshold"][step], table["other_government_factor"][step]),
                "property": (table["property_threshold"], table["property_factor"]),
            }[kind]
            charge = factor * max(exposure - threshold * values.sum(), 0)
            falls[rows], squares = charge / exposure, squares + charge**2
    if squares:
        falls *= np.sqrt(squares) / (falls @ values)
    return dict(zip(held, np.split(falls, np.cumsum([len(t) for t in held.values()])[:-1]), strict=True))


def default_charge(exposures: list[tuple[float, str]], receivables: float, overdue: float, rules: Rules) -> float:
    """`exposures` holds the loss given default and the rating of each type 1 counterparty."""
    table, losses = rules["default"], np.array([loss for loss, _ in exposures])
    p = np.array([table["probability"][quality_step(rating)] for _, rating in exposures])  # unrated: the last
    spread = p * (1 - p) * losses
    between = np.outer(spread, spread) / (1.25 * np.add.outer(p, p) - np.outer(p, p))
    deviation = np.sqrt(between.sum() + (1.5 * spread * losses / (2.5 - p)).sum())
    type1 = next((k * deviation for share, k in table["multiples"] if deviation <= share * losses.sum()), losses.sum())
    type2 = table["overdue_receivables"] * overdue + table["receivables"] * receivables
    return float(np.sqrt(type1**2 + 2 * table["correlation"] * type1 * type2 + type2**2))
