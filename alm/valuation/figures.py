"""From the present values of the paths to the figures of a valuation."""

from typing import NamedTuple

import numpy as np
import xarray as xr

from alm.case.case import Case
from alm.controls import Control
from alm.fund.accounts import BEST_ESTIMATE_FLOWS, SURPRISES
from alm.valuation.estimators import Estimate, Estimator

IDENTITY_TOLERANCE = 1e-10


class Valuation(NamedTuple):
    estimates: dict[str, Estimate]
    controls: list[Control]


def estimator(case: Case, paths: xr.Dataset, martingale: Control) -> Estimator:
    """Surprises serve as controls only when nothing says that their mean differs from zero."""
    batches = case.scenarios.batches()
    if not case.settings.scenarios.control_variates or martingale.passed is False:
        return Estimator.plain(batches)
    controls = np.column_stack([paths[f"total_{name}"].to_numpy() for name in SURPRISES])
    return Estimator.controlled(batches, controls, case.assets.total("market_value"))


def valuation(case: Case, paths: xr.Dataset, certainty_equivalent: xr.Dataset, martingale: Control) -> Valuation:
    """`paths` and `certainty_equivalent` hold `present_values`, for every scenario and for that one path."""
    assets, mean = case.assets.total("market_value"), estimator(case, paths, martingale)
    pv = {name: paths[name].to_numpy() for name in paths}
    ce = {name: certainty_equivalent[name].item() for name in certainty_equivalent}
    best_estimate = mean(pv["best_estimate"])
    paid_out = pv["best_estimate"] + pv["pv_tax"] + pv["pv_shareholder_flow"]

    def worst(name: str) -> float:
        return float(np.abs(np.r_[pv[name], ce[name]]).max() / assets)

    estimates = {
        "assets": Estimate(assets),
        "best_estimate": best_estimate,
        **{f"best_estimate.{flow}": mean(pv[f"pv_{flow}"]) for flow in BEST_ESTIMATE_FLOWS},
        "best_estimate_ce": Estimate(ce["best_estimate"]),
        "tvog": best_estimate - ce["best_estimate"],
        "tax": mean(pv["pv_tax"]),
        "shareholder_value": mean(pv["pv_shareholder_flow"]),
        "pvfp": mean(pv["pv_shareholder_flow"] - pv["pv_own_funds_flow"]),
        "pvfp_ce": Estimate(ce["pv_shareholder_flow"] - ce["pv_own_funds_flow"]),
        "leak": assets - Estimator.plain(mean.batches)(paid_out),
        "identity_error": Estimate(worst("identity_gap")),
    }
    broken = int(np.count_nonzero(np.r_[pv["non_finite"], ce["non_finite"]]))
    controls = [
        Control("finite", broken == 0, f"{broken:,} of {len(paid_out) + 1:,} paths hold a NaN or an infinity"),
        _within_rounding("identity", worst("identity_gap")),
        _within_rounding("balance_sheet", worst("balance_gap")),
        martingale,
    ]
    return Valuation(estimates, controls)


def _within_rounding(name: str, error: float) -> Control:
    detail = f"worst path off by {error:.1e} of the assets (limit {IDENTITY_TOLERANCE:g})"
    return Control(name, error < IDENTITY_TOLERANCE, detail)
