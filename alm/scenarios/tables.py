"""Labels for the datasets that describe a scenario set."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from alm.arrays import Label

_AXES = {
    "year": Label("Years since the valuation date", "year"),
    "strategy": Label("What is held and tested", "1"),
    "asset": Label("Asset bought today", "1"),
    "option": Label("At-the-money option", "1"),
    "driver": Label("Source of risk", "1"),
    "other_driver": Label("Source of risk", "1"),
    "series": Label("Simulated quantity", "1"),
    "quantile": Label("Share of the paths below", "1"),
    "paths": Label("Number of paths taken", "1"),
}


def labelled(axes: Mapping[str, Any], **variables: tuple[ArrayLike, Label]) -> xr.Dataset:
    """Variables that all lie on `axes`."""
    return xr.Dataset(
        {name: (list(axes), values, label.attrs) for name, (values, label) in variables.items()},
        {name: (name, np.asarray(values), _AXES[name].attrs) for name, values in axes.items()},
    )
