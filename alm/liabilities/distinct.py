"""The distinct rows of a table. Small tables stay plain arrays, since pandas costs more than their values do."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from alm.arrays import Ints

Columns = dict[str, np.ndarray]


def distinct(columns: Mapping[str, Any], rows: int) -> tuple[Columns, Ints]:
    """The distinct rows, sorted, and the position of each row among them.

    A column may be one value for all rows. NaN is a value like any other.
    """
    columns = {name: _bare(column) for name, column in columns.items()}
    position, count = np.zeros(rows, dtype=np.int64), 1
    for column in columns.values():
        if getattr(column, "ndim", 0) and not _is_constant(column):
            codes, span = _codes(column)
            if count * span >= 2**62:
                position, count = pd.factorize(position, sort=True)[0], rows
            position, count = position * span + codes, count * span
    position = pd.factorize(position, sort=True)[0]
    example = np.empty(position.max() + 1, dtype=np.int64)
    example[position] = np.arange(rows)
    return {name: _taken(column, example) for name, column in columns.items()}, position


def _codes(column: Any) -> tuple[Ints, int]:
    """Numbers from 0 in the order of the values, and a number above them all. Small whole numbers need no hashing."""
    if isinstance(column, np.ndarray) and column.dtype.kind in "bi":
        least, most = int(column.min()), int(column.max())
        if most - least < 2**16:
            return column.astype(np.int64, copy=False) - least, most - least + 1
    codes, values = pd.factorize(column, sort=True, use_na_sentinel=False)
    return codes, len(values)


def _bare(column: Any) -> Any:
    if not isinstance(column, pd.Series):
        return column
    return column.to_numpy() if isinstance(column.dtype, np.dtype) else column.array


def _taken(column: Any, rows: Ints) -> np.ndarray:
    if getattr(column, "ndim", 0):
        return np.asarray(column.take(rows))
    return np.full(len(rows), column, object if isinstance(column, str) else None)


def _is_constant(column: Any) -> bool:
    first = column[0]
    return bool((column == first if first == first else pd.isna(column)).all())
