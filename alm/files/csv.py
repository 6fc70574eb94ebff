"""CSV in which users' text cannot become a spreadsheet formula."""

import io
import re
from collections.abc import Callable, Sequence

import pandas as pd

_FORMULA = re.compile(r"'*[=+\-@\t\r]")  # text that already has the apostrophe gets one more, so it can be taken off


def _inert(cell: object) -> object:
    return f"'{cell}" if isinstance(cell, str) and _FORMULA.match(cell) else cell


def _as_typed(cell: object) -> object:
    return cell[1:] if isinstance(cell, str) and cell.startswith("'") and _FORMULA.match(cell) else cell


def _on_text(table: pd.DataFrame, change: Callable[[object], object]) -> pd.DataFrame:
    text = {name: column.map(change) for name, column in table.items() if not pd.api.types.is_numeric_dtype(column)}
    return table.assign(**text).rename(columns=change)


def csv_bytes(table: pd.DataFrame) -> bytes:
    return _on_text(table, _inert).to_csv(index=False).encode()


def csv_table(content: bytes, text: Sequence[str] = ()) -> pd.DataFrame:
    """A table that we wrote. Only an empty cell is missing, and the columns `text` are never taken for numbers."""
    table = pd.read_csv(io.BytesIO(content), keep_default_na=False, na_values=[""], dtype=dict.fromkeys(text, str))
    return _on_text(table, _as_typed)
