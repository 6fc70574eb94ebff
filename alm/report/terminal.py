"""Tables for the terminal. Users' text is never read as markup."""

import math
from collections.abc import Iterable, Sequence

import pandas as pd
from rich import box
from rich.console import RenderableType
from rich.table import Table
from rich.text import Text

from alm.report.figure_names import describe
from alm.report.tables import STATES, shown_figures
from alm.valuation.results import Results

_STYLES = {True: "green", False: "bold red", None: "yellow"}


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


def figures_view(results: Results, study: str = "") -> RenderableType:
    rows = []
    for name in shown_figures(results):
        named = describe(name, study=study)
        rows.append([named.label, *("" if x is None else format(x, named.form) for x in results.figures[name])])
    return table("Figures (amounts in euros)", ["", "value", "standard error"], rows)


def controls_view(results: Results, title: str = "Controls") -> RenderableType:
    controls = [(c.name, Text(STATES[c.passed], _STYLES[c.passed]), c.detail) for c in results.controls]
    return table(title, ["", "state", "detail"], controls, text_columns=3)
