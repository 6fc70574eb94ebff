"""Charts of what varies from path to path."""

import warnings
from collections.abc import Mapping
from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from alm.distributions import quantile
from alm.report.content import Lines
from alm.report.language import Language

MOST_PATHS = 8192
"""Fans are drawn from the first paths."""
FAN = (0.05, 0.25, 0.5, 0.75, 0.95)


def sample(variable: xr.DataArray) -> np.ndarray:
    return variable.isel(scenario=slice(MOST_PATHS)).to_numpy()


def quantiles(values: np.ndarray) -> np.ndarray:
    """On (FAN, year), from (scenario, year). NaN stands for a path on which nothing is left."""
    with warnings.catch_warnings(action="ignore", category=RuntimeWarning):
        return quantile(values, FAN, axis=0, skip_nan=bool(np.isnan(values).any()))


def fan(
    title: str,
    years: ArrayLike,
    q: np.ndarray,
    say: Language,
    others: Mapping[str, ArrayLike] | None = None,
    **more: Any,
) -> Lines:
    bands = [(say("5% to 95%"), q[0], q[4]), (say("25% to 75%"), q[1], q[3])]
    return Lines(title, years, {say("Median"): q[2], **(others or {})}, bands, x_label=say("Year"), **more)


def convergence(title: str, running: xr.Dataset, say: Language, suffix: str = "", **more: Any) -> Lines:
    band = say("95% interval"), running[f"running_lower{suffix}"], running[f"running_upper{suffix}"]
    return Lines(
        title,
        running["paths"],
        {say("Mean so far"): running[f"running_mean{suffix}"]},
        [band],
        x_label=say("Paths"),
        **more,
    )


def martingale(tests: xr.Dataset, say: Language) -> Lines:
    tests = tests.sel(year=slice(1, None))
    signed = tests["martingale_score"] * np.sign(tests["martingale_error"])
    return Lines(
        say("Martingale tests"),
        tests["year"],
        {say.if_known(str(name)): signed.sel(strategy=name) for name in tests["strategy"].to_numpy()},
        levels={say("Limits"): 1.0, "": -1.0},
        kind="ratio",
        x_label=say("Year"),
        note=say("Each asset's mean deflated gain, as a share of what sampling noise can explain."),
    )
