"""One variable of a store, drawn in the terminal or to a file."""

import numpy as np
import pandas as pd
import xarray as xr
from rich.console import RenderableType

from alm.errors import InputError
from alm.report.content import Chart, Histogram, Lines
from alm.report.language import Language
from alm.report.terminal import table

WIDTH, BINS, MOST_LINES = 60, 20, 10


def _along_one_axis(array: xr.DataArray, summary: pd.DataFrame) -> tuple[str, pd.DataFrame]:
    """The last dimension with several labels, and one column a line: a statistic, or a label of another dimension."""
    dims = [str(name) for name in array.dims if name in summary and summary[name].nunique() > 1]
    if not dims or len(dims) > 2 or array.dtype.kind not in "fiu":
        raise InputError(f"--plot: {array.name} must be numbers along one or two axes. Narrow it with --sel.")
    x = "year" if "year" in dims else dims[-1]
    values = summary.drop(columns=[name for name in array.dims if name in summary])
    if len(dims) == 1:
        return x, values.set_axis(summary[x])
    lines = summary.pivot_table(values.columns[0], x, next(name for name in dims if name != x), dropna=False)
    if lines.shape[1] > MOST_LINES:
        raise InputError(
            f"--plot: too many lines. Keep {MOST_LINES} values of {lines.columns.name} at most with --sel."
        )
    return x, lines.rename(columns=lambda label: f"{lines.columns.name} {label}")


def _is_sample(array: xr.DataArray) -> bool:
    return array.squeeze().dims == ("scenario",)


def chart_of(array: xr.DataArray, summary: pd.DataFrame, say: Language) -> Chart:
    title = str(array.attrs.get("long_name", array.name))
    kind = "amount" if array.attrs.get("units") == "EUR" else "number"
    if _is_sample(array):
        return Histogram(title, {"": array.squeeze()}, kind=kind, wide=True)
    x, lines = _along_one_axis(array, summary)
    if "mean" not in lines:
        return Lines(title, lines.index, dict(lines.items()), kind=kind, x_label=x, wide=True)
    bands = [("0.5% to 99.5%", lines["q0.5%"], lines["q99.5%"]), (say("5% to 95%"), lines["q5%"], lines["q95%"])]
    return Lines(
        title,
        lines.index,
        {"Mean": lines["mean"], say("Median"): lines["q50%"]},
        bands,
        kind=kind,
        x_label=x,
        wide=True,
    )


def sketch(array: xr.DataArray, summary: pd.DataFrame) -> RenderableType:
    """One row a label. A dot is the value or the mean, and a line runs from the 5% to the 95% quantile."""
    title = f"{array.name}: {array.attrs.get('long_name', '')}"
    if _is_sample(array):
        values = array.to_numpy().ravel()
        counts, edges = np.histogram(values[np.isfinite(values)], BINS)
        bars = ["█" * int(np.ceil(WIDTH * count / max(counts.max(), 1))) for count in counts]
        return table(
            title, ["from", "paths", ""], zip(edges.tolist(), counts.tolist(), bars, strict=False), text_columns=3
        )
    x, lines = _along_one_axis(array, summary)
    dots, ends = (lines[["mean"]], lines[["q5%", "q95%"]]) if "mean" in lines else (lines, lines.iloc[:, [0, 0]])
    low, high = min(dots.min().min(), ends.min().min()), max(dots.max().max(), ends.max().max())
    marks, rows = "●" if dots.shape[1] == 1 else "0123456789", []
    for label, row, (start, stop) in zip(lines.index, dots.to_numpy(), ends.to_numpy(), strict=True):
        cells, places = [" "] * (WIDTH + 1), WIDTH * (np.r_[start, stop, row] - low) / ((high - low) or 1)
        if np.isfinite(places).all():
            first, last, *points = places.round().astype(int)
            cells[first : last + 1] = "─" * (last + 1 - first)
            for mark, place in zip(marks, points, strict=False):
                cells[place] = mark
        rows.append([str(label), float(row[0]), "│" + "".join(cells)])
    legend = "".join(f"; {mark}: {name}" for mark, name in zip(marks, dots, strict=False)) * (dots.shape[1] > 1)
    return table(
        title + legend,
        [x, str(dots.columns[0]), f"{low:<{WIDTH // 2},.4g}{high:>{WIDTH // 2 + 2},.4g}"],
        rows,
        text_columns=3,
    )
