"""A table of assets while it is being read."""

from collections.abc import Callable
from typing import NamedTuple

import pandas as pd

from alm.arrays import Bools
from alm.errors import Findings
from alm.files.problems import named_rows, row_problems


class Source(NamedTuple):
    """Lines of one table of the portfolio, indexed by their rows in the file that `name` names."""

    table: str
    name: str
    lines: pd.DataFrame

    def refuse(self, findings: Findings, column: str, bad: Bools | pd.Series, why: str | Callable[..., str]) -> None:
        """`why` is a template for the cell."""
        findings.problems += row_problems(self.name, column, self.lines[column], bad, why)

    def warn(self, findings: Findings, rows: Bools | pd.Series, what: str) -> None:
        if rows.any():
            findings.warn(f"{self.name}, {named_rows(self.lines.index[rows].unique())}: {what}")
