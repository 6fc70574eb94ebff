"""A table of market data. No case maps its columns, so they go by their usual names, and `--scale` gives the unit."""

from collections.abc import Sequence

import pandas as pd

from alm.errors import InputError
from alm.files.columns import Layout
from alm.files.folder import CaseFolder
from alm.files.tables import RawTable, row_problems
from alm.files.values import years_of
from alm.settings.sources import ColumnSource

UNITS = "For percent give --scale 0.01, and for basis points --scale 0.0001."


class MarketTable(RawTable):
    def named(self, names: Sequence[str]) -> str:
        """The first of `names` that is a column, or else the first, to be reported as missing."""
        return next(filter(self.has, names), names[0])

    def scaled(self, layout: Layout, rates: Sequence[str], scale: float | None, cure: str = UNITS) -> pd.DataFrame:
        """`scale` multiplies the columns called `rates`. `cure` is for when most of them are out of range."""
        for header, shown, position in zip(self.headers, self.cells.headers, self.cells.rows, strict=True):
            signs = self.cells.rows[position].str.strip().str.endswith("%").any()
            if header in rates and signs and scale not in (None, 1):
                raise InputError(f"{self.name}, {shown}: its cells carry a % sign. Leave --scale out.")
            if header in rates and not signs and "%" in shown and scale is None:
                raise InputError(f"{self.name}, {shown}: percent or decimals? Give --scale 0.01, or --scale 1.")
        columns = {c.name: ColumnSource(scale=(c.name in rates and scale) or 1) for c in layout}
        self.source = self.source.model_copy(update={"columns": {n: c for n, c in columns.items() if self.has(n)}})
        try:
            return self.checked(layout)
        except InputError as error:
            problems = [problem.replace(", or map it under `columns`", "") for problem in error.problems]
            outside = [problem for problem in problems if "would be" in problem or "must be between" in problem]
            if rates and scale is None and any("the same in" in problem for problem in problems) and outside:
                raise InputError(f"{outside[0]} Many rows are alike. {cure}") from None
            raise InputError(*problems) from None

    def years(self, texts: pd.Series) -> pd.Series:
        found = years_of(texts)
        why = "'{}' is not a term of up to 100 years, such as 5, 5Y or 18M."
        self.refuse(texts, ~((found > 0) & (found <= 100)), why)
        return found

    def refuse(self, cells: pd.Series, bad: pd.Series, why: str) -> None:
        if problems := row_problems(self.name, str(cells.name), cells, bad, why):
            raise InputError(*problems)


def open_table(
    folder: CaseFolder, file: str, *names: Sequence[str], numbered: bool = False, keyed: bool = False
) -> MarketTable:
    return MarketTable(folder, file, [name for group in names for name in group], numbered, keyed=keyed)
