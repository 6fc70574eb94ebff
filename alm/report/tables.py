"""Tables that the page and the workbook share."""

import json
import re
from collections.abc import Collection, Iterator, Mapping
from typing import Any

import pandas as pd
import xarray as xr

from alm.arrays import Label
from alm.report.content import Table
from alm.report.figure_names import describe, is_figure
from alm.report.language import Language
from alm.valuation.results import Results

STATES = {True: "passed", False: "FAILED", None: "not run"}
_STATISTICS = {
    "_difference_standard_error": "standard error of the difference",
    "_standard_error": "standard error",
    "_difference": "difference",
}


def shown_figures(results: Results) -> list[str]:
    """Without the parts that are exactly nil."""
    return [
        name for name, figure in results.figures.items() if "." not in name or figure.value or figure.standard_error
    ]


def kind_of(table: Table, position: int) -> str:
    """Of a column; empty for text."""
    column = table.rows.iloc[:, position]
    if not pd.api.types.is_numeric_dtype(column) or pd.api.types.is_bool_dtype(column):
        return ""
    return table.kinds.get(str(column.name)) or ("amount" if column.abs().max() >= 1e4 else "number")


def of_figures(title: str, rows: pd.DataFrame, say: Language, study: str = "", note: str = "") -> Table:
    """Columns that are figures, or their statistics, take their labels and kinds."""
    names, kinds = {}, {}
    for column in map(str, rows):
        suffix = next((suffix for suffix in _STATISTICS if column.endswith(suffix)), "")
        figure = column.removesuffix(suffix)
        if not is_figure(figure):
            names[column] = say.if_known(column.replace("_", " "))
            continue
        parts = figure.split(".")
        levels = (".".join(parts[:depth]) for depth in range(1, len(parts) + 1))
        labels = [describe(name, say, study).short for name in levels if name == figure or is_figure(name)]
        names[column] = ", ".join([*labels, *([say(_STATISTICS[suffix])] if suffix else [])])
        kinds[names[column]] = describe(figure, say, study).kind
    return Table(title, rows.rename(columns=names), kinds, note)


def of_store(title: str, store: xr.Dataset, say: Language) -> Table:
    """One row a label, and one column a variable under its long name."""
    rows = store.to_dataframe().reset_index()
    rows = rows.assign(**{name: rows[name].map(say.if_known) for name in rows.select_dtypes(exclude="number")})
    names = {name: say(str(store[name].attrs.get("long_name", name))) for name in rows}
    return Table(
        title, rows.rename(columns=names), {names[n]: "amount" for n in store if store[n].attrs.get("units") == "EUR"}
    )


def statement(title: str, store: xr.Dataset, say: Language, years: int | None = None) -> Table:
    """One row a variable, and one column a year."""
    rows = store.reset_coords(drop=True).to_dataframe().iloc[:years].T
    rows.columns = [say("Year {year}", year=year) for year in rows]
    rows.insert(0, say("Amounts in euros"), [say(store[name].attrs["long_name"]) for name in store])
    return Table(title, rows, dict.fromkeys(rows, "amount"))


def flattened(settings: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    """By dotted key. A list is one value, as text."""
    for key, value in settings.items():
        if isinstance(value, dict) and value:
            yield from flattened(value, f"{prefix}{key}.")
        else:
            yield f"{prefix}{key}", json.dumps(value, ensure_ascii=False) if isinstance(value, list | dict) else value


def sheet_name(title: str, taken: list[str]) -> str:
    """Within what Excel allows."""
    name = re.sub(r"[\[\]:*?/\\']", " ", title)[:31].strip()
    return name if name.lower() not in map(str.lower, taken) else f"{name[:27]} {len(taken)}"


def table_dataset(table: pd.DataFrame, dimension: str, labels: Collection[str]) -> xr.Dataset:
    """A table of figures along one dimension, with the columns `labels` as its coordinates."""

    def attrs(column: str) -> dict[str, str]:
        name = column.removesuffix("_standard_error")
        label, kind = describe(name)
        return Label(
            f"{label.strip()}{', standard error' * (name != column)}", "EUR" if kind == "amount" else "1"
        ).attrs

    return xr.Dataset(
        {name: (dimension, table[name].to_numpy(float), attrs(name)) for name in table if name not in labels},
        {name: (dimension, table[name].tolist(), Label(name.capitalize(), "1").attrs) for name in labels},
    )
