"""The figures of a grid's points, set against the base case."""

from collections.abc import Collection

import numpy as np
import pandas as pd
import xarray as xr

from alm.arrays import Floats, Label, axis
from alm.studies.grid.axes import Axes
from alm.valuation.estimators import Estimate
from alm.valuation.figures import Valuation

STATISTICS = ("", "_standard_error", "_difference", "_difference_standard_error")


def _against(point: Estimate | None, base: Estimate) -> list[float | None]:
    if point is None:
        return [None] * len(STATISTICS)
    if point.errors is None or base.errors is None or point.errors.shape == base.errors.shape:
        error = (point - base).standard_error
    else:  # other numbers of batches cannot be paired
        error = float(np.hypot(point.standard_error or np.nan, base.standard_error or np.nan))
    return [point.value, point.standard_error, point.value - base.value, error]


def points_dataset(points: list[Valuation], base: Valuation, first: int) -> xr.Dataset:
    """`statistics` on (point, figure, statistic), for the figures of the base case; and failed controls."""
    rows = [
        [_against(point.estimates.get(name), figure) for name, figure in base.estimates.items()] for point in points
    ]
    failed = [float(sum(control.passed is False for control in point.controls)) for point in points]
    return xr.Dataset(
        {
            "statistics": (
                ("point", "figure", "statistic"),
                np.array(rows, dtype=float),
                Label("Figures of each point").attrs,
            ),
            "failed_controls": ("point", failed, Label("Number of controls that failed", "1").attrs),
        },
        {"point": axis("point", first, first + len(points)), "figure": list(base.estimates)},
    )


def grid_table(axes: Axes, points: xr.Dataset) -> pd.DataFrame:
    """One row a point; one column a key, then one a figure and statistic. A key that a point leaves alone is empty."""
    positions = [axes.positions(point) for point in range(len(axes))]
    labels = {key: axes.labels(key) for key in axes.values}
    keys = {key: [labels[key][at[key]] if key in at else None for at in positions] for key in axes.values}
    values, names = points["statistics"].to_numpy(), points["figure"].to_numpy().tolist()
    figures = {
        f"{name}{suffix}": values[:, i, j] for j, suffix in enumerate(STATISTICS) for i, name in enumerate(names)
    }
    return pd.DataFrame(keys | figures | {"failed_controls": points["failed_controls"].to_numpy()})


def cube(axes: Axes, table: pd.DataFrame, amounts: Collection[str]) -> xr.Dataset:
    """One dimension a key; or, one key at a time, the dimension `point` with the keys as its coordinates.

    `amounts` are the figures that are in euros.
    """
    dims, shape = (("point",), (len(axes),)) if axes.one_at_a_time else (tuple(axes.values), axes.shape)
    coords = {}
    for key in axes.values:
        along = table[key] if pd.api.types.is_numeric_dtype(table[key]) else table[key].fillna("")
        labels = ("point", along.tolist()) if axes.one_at_a_time else (key, axes.labels(key))
        coords[key] = (*labels, Label(key, "1").attrs)
    variables, in_euros = {}, {f"{name}{suffix}" for name in amounts for suffix in STATISTICS}
    for name in table.columns.drop(list(axes.values)):
        values: Floats = table[name].to_numpy().reshape(shape)
        variables[name] = dims, values, Label(name.replace("_", " "), "EUR" if name in in_euros else "1").attrs
    return xr.Dataset(variables, coords)


def rate_sensitivities(down: Valuation, base: Valuation, up: Valuation, shift: float) -> dict[str, Estimate]:
    """Effective duration and convexity, by central differences."""
    figures = {}
    for prefix, name in (("", "best_estimate"), ("asset_", "assets")):
        low, middle, high = (run.estimates[name] for run in (down, base, up))
        if middle.value:
            figures[f"{prefix}duration"] = (low - high) / middle / (2 * shift)
            figures[f"{prefix}convexity"] = (low + high - 2 * middle) / middle / shift**2
    return figures
