"""What each path is worth, and the two identities that it must satisfy."""

import numpy as np
import xarray as xr

from alm.arrays import Floats, Label, axis
from alm.fund.accounts import BEST_ESTIMATE_FLOWS, MID_YEAR_FLOWS, SURPRISES
from alm.fund.projection import LABELS
from alm.scenarios.set import ScenarioSet

DISCOUNTED = (*BEST_ESTIMATE_FLOWS, "tax", "shareholder_flow", "own_funds_flow")
PATH_LABELS = {
    "best_estimate": Label("Present value of benefits and expenses, less premiums"),
    **{f"pv_{name}": Label(f"Present value: {LABELS[name].long_name}") for name in DISCOUNTED},
    **{f"total_{name}": Label(f"Sum over the years: {LABELS[name].long_name}") for name in SURPRISES},
    "identity_gap": Label("Opening assets and surprises, less the present value of all that is paid out"),
    "balance_gap": Label("Largest deflated gap between book assets and the liabilities and equity"),
    "non_finite": Label("Number of amounts that are NaN or infinite", "1"),
}


def mid_year_deflator(scenarios: ScenarioSet) -> Floats:
    """D(t-1) sqrt(P(t-1,t)) on (scenario, year)."""
    deflator = np.ones_like(scenarios.deflator)
    deflator[:, 1:] = scenarios.deflator[:, :-1] * np.sqrt(scenarios.zero_price[:, :-1, 0])
    return deflator


def present_values(accounts: np.ndarray, scenarios: ScenarioSet, assets: float, first_scenario: int = 0) -> xr.Dataset:
    """The variables of PATH_LABELS on (scenario,). `assets` is the opening market value in the user's files."""
    mid_year = mid_year_deflator(scenarios)
    paths = {
        f"pv_{name}": np.einsum("st,st->s", accounts[name], mid_year if name in MID_YEAR_FLOWS else scenarios.deflator)
        for name in DISCOUNTED
    }
    paths |= {f"total_{name}": accounts[name].sum(axis=1) for name in SURPRISES}
    paths["best_estimate"] = sum(paths[f"pv_{name}"] for name in BEST_ESTIMATE_FLOWS)
    paid_out = paths["best_estimate"] + paths["pv_tax"] + paths["pv_shareholder_flow"]
    paths["identity_gap"] = assets + sum(paths[f"total_{name}"] for name in SURPRISES) - paid_out

    claims = ("savings_reserve", "annuity_reserve", "ppe", "capitalisation_reserve", "book_equity")
    imbalance = accounts["book_assets"] - sum(accounts[name] for name in claims)
    paths["balance_gap"] = np.abs(imbalance * scenarios.deflator).max(axis=1)
    paths["non_finite"] = np.count_nonzero(~np.isfinite(accounts.view(np.float64)), axis=1).astype(float)
    return xr.Dataset(
        {name: ("scenario", paths[name], label.attrs) for name, label in PATH_LABELS.items()},
        {"scenario": axis("scenario", first_scenario, first_scenario + len(accounts))},
    )
