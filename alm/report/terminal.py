"""Tables for the terminal. Users' text is never read as markup."""

import math
from collections.abc import Iterable, Sequence

import pandas as pd
from rich import box
from rich.console import RenderableType
from rich.table import Table
from rich.text import Text

from alm.report.figure_names import describe
from alm.valuation.results import Results

_STATES = {True: Text("passed", "green"), False: Text("FAILED", "bold red"), None: Text("not run", "yellow")}


def number(value: object) -> str:
    """Amounts to the euro, and smaller numbers to six digits."""
    if not isinstance(value, float):
        return "" if value is None else str(value)
    if math.isnan(value):
        return "NaN"
    return f"{value:,.0f}" if abs(value) >= 1e4 else f"{value:.6g}"


def table(title: str, headers: Sequence[str], rows: Iterable[Sequence[object]], text_columns: int = 1) -> Table:
    """The first `text_columns` are aligned left, and the others right."""
    result = Table(title=Text(title, "bold"), title_justify="left", box=box.SIMPLE_HEAD, show_header=any(headers))
    for position, header in enumerate(headers):
        result.add_column(Text(header), justify="left" if position < text_columns else "right", overflow="fold")
    for row in rows:
        result.add_row(*(cell if isinstance(cell, Text) else Text(number(cell)) for cell in row))
    return result


def frame_table(title: str, frame: pd.DataFrame, text_columns: int = 0) -> Table:
    return table(title, [str(name) for name in frame.columns], frame.itertuples(index=False), text_columns)


def figures_view(results: Results) -> RenderableType:
    rows = []
    for name, figure in results.figures.items():
        if "." in name and figure.value == 0 and not figure.standard_error:
            continue
        label, form = describe(name).label, describe(name).form
        rows.append([label, *("" if x is None else format(x, form) for x in figure)])
    return table("Figures (amounts in euros)", ["", "value", "standard error"], rows)


def controls_view(results: Results) -> RenderableType:
    controls = [(c.name.replace("_", " "), _STATES[c.passed], c.detail) for c in results.controls]
    return table("Controls", ["", "state", "detail"], controls, text_columns=3)
