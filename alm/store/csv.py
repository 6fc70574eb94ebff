"""CSV in which users' text cannot become a spreadsheet formula."""

import io

import pandas as pd

from alm.store.folder import RunFolder


def _inert(cell: object) -> object:
    return f"'{cell}" if isinstance(cell, str) and cell.startswith(("=", "+", "-", "@", "\t", "\r")) else cell


def csv_bytes(table: pd.DataFrame) -> bytes:
    text = {name: column.map(_inert) for name, column in table.items() if not pd.api.types.is_numeric_dtype(column)}
    return table.assign(**text).rename(columns=_inert).to_csv(index=False).encode()


def read_csv(run: RunFolder, name: str, rows: int | None = None) -> pd.DataFrame:
    """A table that we wrote. Only an empty cell is missing."""
    content = io.BytesIO(run.read_bytes(name))
    return pd.read_csv(content, nrows=rows, keep_default_na=False, na_values=[""], float_precision="round_trip")
