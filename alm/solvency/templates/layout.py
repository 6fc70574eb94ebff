"""A template has two forms: a table to read, and its cells with their official codes."""

from collections.abc import Iterable, Iterator, Mapping
from typing import NamedTuple

import pandas as pd

CELLS = ".cells"
"""After the code of a template, in the name of its file."""

Cell = tuple[str, str, float]


class Amounts(dict[str, float]):
    """The figures of a closing. One that the case does not ask for is nil."""

    def __missing__(self, name: str) -> float:
        return 0.0


class Template(NamedTuple):
    table: pd.DataFrame
    cells: pd.DataFrame  # `row, column, amount`

    @classmethod
    def of(cls, table: pd.DataFrame, *cells: Iterable[Cell]) -> "Template":
        found = sorted((row, column, amount + 0.0) for some in cells for row, column, amount in some)
        return cls(table, pd.DataFrame(found, columns=["row", "column", "amount"]))

    @classmethod
    def coded(cls, *lines: tuple[object, ...], columns: tuple[str, ...]) -> "Template":
        """One whose table has the official columns."""
        return cls.of(table := rows(*lines, columns=columns), coded(table, {name: name for name in columns}))


def rows(*lines: tuple[object, ...], columns: tuple[str, ...] = ("amount",)) -> pd.DataFrame:
    """Each line is a code, an item and its amounts. It may stop short of the last columns, or hold None."""
    names = ["row", "item", *columns]
    table = pd.DataFrame([dict(zip(names, line, strict=False)) for line in lines], columns=names)
    return table.astype(dict.fromkeys(columns, float))


def coded(table: pd.DataFrame, codes: Mapping[str, str], first: str = "R0000", last: str = "R9999") -> Iterator[Cell]:
    """The cells of those rows, with a code for each of some columns."""
    chosen = table[table["row"].between(first, last)].set_index("row")
    return ((row, code, amount) for name, code in codes.items() for row, amount in chosen[name].dropna().items())
