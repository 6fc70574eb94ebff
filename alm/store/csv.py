"""CSV in which users' text cannot become a spreadsheet formula."""

import pandas as pd


def _inert(cell: object) -> object:
    return f"'{cell}" if isinstance(cell, str) and cell.startswith(("=", "+", "-", "@", "\t", "\r")) else cell


def csv_bytes(table: pd.DataFrame) -> bytes:
    text = {name: column.map(_inert) for name, column in table.items() if not pd.api.types.is_numeric_dtype(column)}
    return table.assign(**text).rename(columns=_inert).to_csv(index=False).encode()
