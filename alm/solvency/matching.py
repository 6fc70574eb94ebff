"""How well the euro assets match the liabilities: durations, key rates, and the gap between their flows."""

from collections.abc import Mapping

import numpy as np
import xarray as xr

from alm.arrays import Floats, Label
from alm.case.case import Case
from alm.case.markets import moved_curve, on_curve
from alm.curves.curve import Curve
from alm.fund.accounts import FLOWS, UNIT_LINKED_FIELDS, YEARS_EARLY
from alm.fund.investment import ladders
from alm.solvency.exposures import CentralPath
from alm.valuation.estimators import Estimate
from alm.valuation.expected_flows import yearly_flows
from alm.valuation.figures import Projected
from alm.valuation.variant import Variant

BASIS_POINT, KEY_RATE_RISE = 1e-4, 1e-3
_SMALL_RISE = 1e-7
_IN_EUROS = {name: flow for name, flow in FLOWS.items() if name not in UNIT_LINKED_FIELDS}


def durations(case: Case, path: CentralPath) -> dict[str, Estimate]:
    """-(dV/dr) / V for a parallel rise of the zero rates. What is worth nothing has none.

    Assets are priced again. The liabilities' flows stay those of the certainty-equivalent path.
    """
    higher = moved_curve(case.curve, _SMALL_RISE, 0.0)
    before, after = case.assets, on_curve(case, higher).assets
    values = {
        "assets": [own.total("market_value") for own in (before, after)],
        "bonds": [own.looked_through()["bonds"] for own in (before, after)],
        "liabilities": [_value(path.accounts, curve) for curve in (case.curve, higher)],
    }
    return {
        f"duration.{name}": Estimate((1 - moved / value) / _SMALL_RISE)
        for name, (value, moved) in values.items()
        if value > 0
    }


def _value(accounts: np.ndarray, curve: Curve) -> float:
    year = np.arange(1, len(accounts))
    at = {timing: curve.price(year - early) for timing, early in YEARS_EARLY.items()}
    return float(sum(flow.sign * accounts[name][1:] @ at[flow.timing] for name, flow in _IN_EUROS.items()))


def key_rate_variants(case: Case) -> list[Variant]:
    """Each rise fades to nothing at the keys on either side, and is flat beyond the first and the last."""
    keys, maturities = sorted(set(case.settings.outputs.key_rates)), np.arange(1, case.curve.last_maturity + 1)
    rises = (KEY_RATE_RISE * np.interp(maturities, keys, own) for own in np.eye(len(keys)))
    return [
        Variant(f"key_rate_{key}", on_curve(case, Curve(case.curve.rates + rise)))
        for key, rise in zip(keys, rises, strict=True)
    ]


def key_rates(central: Projected, shocked: Mapping[str, Projected]) -> dict[str, Estimate]:
    """What the assets less the best estimate gain for one basis point, before tax."""
    before, scale = central.position().surplus, BASIS_POINT / KEY_RATE_RISE
    gains = {
        f"key_rate.{key}y": (shocked[f"key_rate_{key}"].position().surplus - before) * scale
        for key in sorted(set(central.case.settings.outputs.key_rates))
    }
    return {"key_rate": sum(gains.values(), Estimate(0.0))} | gains if gains else {}


def cash_flow_gap(case: Case, discounted: Mapping[str, Floats]) -> xr.Dataset:
    """With no sale and no reinvestment. `discounted` holds the mean present value of each flow, by year."""
    owed = yearly_flows({name: discounted[name] * (name in _IN_EUROS) for name in FLOWS}, case.curve).sum(axis=0)
    year, path = np.arange(len(owed)), case.scenarios.certainty_equivalent()
    received, forwards = case.assets.cash * (year == 0), np.r_[0.0, 1 / path.zero_price[0, :-1, 0] - 1]
    for fund in case.ring_fenced().values():
        in_euros, linked = ladders(fund)
        fixed, floating, real = (own[:, year].sum(axis=0) for own in (in_euros.flows, in_euros.floating, linked.flows))
        received = received + fixed + floating * forwards + real * path.inflation[0] + fund.hedges().expected
    flows = {
        "asset_flows": (received, Label("Cash, then what the opening bonds and derivatives are expected to pay")),
        "liability_flows": (owed, Label("Expected outflows of the euro funds, net of premiums")),
        "gap": (received - owed, Label("Asset flows less liability flows")),
    }
    return xr.Dataset({name: ("year", values, label.attrs) for name, (values, label) in flows.items()})
