"""Naming rows in messages."""

from collections.abc import Callable, Sequence

import numpy as np
import pandas as pd

from alm.arrays import Bools

MAX_ROWS_LISTED = 5


def row_problems(
    name: object, column: str, cells: pd.Series, bad: Bools | pd.Series, why: str | Callable[[float], str]
) -> list[str]:
    """One message for each of the first bad rows, `why` being a template for their value, and a count of the rest."""
    if not np.asarray(bad).any():
        return []
    rows, explain = cells[np.asarray(bad)], why.format if isinstance(why, str) else why
    listed = [f"{name}, row {row}, {column}: {explain(value)}" for row, value in rows.head(MAX_ROWS_LISTED).items()]
    rest = len(rows) - MAX_ROWS_LISTED
    return listed + ([f"{name}, {column}: the same in {rest:,} more rows."] if rest > 0 else [])


def named_rows(rows: Sequence[int] | pd.Index) -> str:
    """Such as `row 4` or `rows 4, 9`."""
    rest = f" and {len(rows) - MAX_ROWS_LISTED:,} more" if len(rows) > MAX_ROWS_LISTED else ""
    return f"row{'s' * (len(rows) > 1)} {', '.join(map(str, rows[:MAX_ROWS_LISTED]))}{rest}"
