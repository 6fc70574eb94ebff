"""Cash flows by kind: by year as an expectation, and by month on the central path."""

from collections.abc import Mapping

import numpy as np
import xarray as xr

from alm.arrays import Floats, Label, axis
from alm.curves.curve import Curve
from alm.fund.accounts import FLOWS, KINDS, YEARS_EARLY
from alm.fund.projection import Projection
from alm.scenarios.set import ScenarioSet

_MONTHS = {"start": np.eye(12)[0], "mid_year": np.full(12, 1 / 12), "end": np.eye(12)[11]}


def yearly_flows(discounted: Mapping[str, Floats], curve: Curve) -> Floats:
    """On (kind, year), from each flow's mean present value by year.

    Each is carried forward on today's curve, so that discounting them on that curve gives the best estimate back.
    """
    year = np.arange(len(next(iter(discounted.values()))))
    flows = np.zeros((len(KINDS), len(year)))
    for name, flow in FLOWS.items():
        flows[KINDS.index(flow.kind)] += (
            flow.sign * discounted[name] / curve.price(np.maximum(year - YEARS_EARLY[flow.timing], 0))
        )
    return flows


def monthly_flows(projection: Projection, path: ScenarioSet, units: Floats | None) -> Floats:
    """On (kind, month from 1): each year's flows on `path`, placed in the months in which they fall.

    Mid-year flows are spread evenly, and annuities follow their instalments.
    """
    accounts = projection.accounts(path, units)[0, 1:]
    flows = np.zeros((len(KINDS), len(accounts), 12))
    for name, flow in FLOWS.items():
        if flow.kind != "annuities":
            flows[KINDS.index(flow.kind)] += flow.sign * np.outer(accounts[name], _MONTHS[flow.timing])
    for position, fund in enumerate(projection.funds.values()):
        groups = fund.pool.sides[1]
        level = fund.field(fund.states(path, None if units is None else units[position])[0, :-1], "revaluation")
        paid = level * (groups.vectors["advance"] + groups.vectors["payment"]).T[1:]  # (year, group)
        frequency, in_advance = (groups.terms[name][:, None] for name in ("frequency", "in_advance"))
        flows[KINDS.index("annuities")] += paid @ (
            ((np.arange(1, 13) - in_advance) % (12 // frequency) == 0) / frequency
        )
    return flows.reshape(len(KINDS), -1)


def flows_dataset(yearly: Floats, monthly: Floats) -> xr.Dataset:
    return xr.Dataset(
        {
            "expected": (("kind", "year"), yearly, Label("Expected cash flow; premiums are negative").attrs),
            "monthly": (("kind", "month"), monthly, Label("Cash flow on the certainty-equivalent path").attrs),
        },
        {
            "kind": ("kind", list(KINDS), Label("Kind of flow", "1").attrs),
            "year": axis("year", 0, yearly.shape[1]),
            "month": (
                "month",
                np.arange(1, monthly.shape[1] + 1),
                Label("Months since the valuation date", "month").attrs,
            ),
        },
    )
