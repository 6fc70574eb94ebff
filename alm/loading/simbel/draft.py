"""A case as the conversion builds it up."""

from dataclasses import dataclass, field
from typing import Any

import pandas as pd

SEGMENT = "segment"
"""The column of the converted model points that their segments test."""


@dataclass
class Draft:
    keys: dict[str, Any] = field(default_factory=dict)  # by dotted key
    tables: dict[str, pd.DataFrame] = field(default_factory=dict)  # by the name of their file
    copies: dict[str, str] = field(default_factory=dict)  # the path of each file that is kept as it is
    approximations: list[str] = field(default_factory=list)

    def add(self, key: str, name: str, table: pd.DataFrame) -> None:
        """A table with no row is left out."""
        if len(table):
            self.keys[key], self.tables[f"{name}.csv"] = f"{name}.csv", table

    def approximate(self, what: str, amounts: pd.Series, of: str = "reserves") -> None:
        """`amounts` are those of the rows concerned. With none, there is nothing to say."""
        if len(amounts):
            points = f"{len(amounts):,} row{'s' * (len(amounts) > 1)}"
            self.approximations.append(f"{what} ({points}, {of} of {amounts.sum():,.2f}).")
