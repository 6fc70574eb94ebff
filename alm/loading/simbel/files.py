"""SimBEL's folders and tables. Each table remembers which of its columns have been taken."""

from pathlib import Path, PurePosixPath

import pandas as pd

from alm.errors import InputError, suggestion
from alm.files.cells import read_cells
from alm.files.folder import CaseFolder
from alm.files.outline import Sought
from alm.files.problems import row_problems
from alm.files.values import numbers, shows_decimal_commas
from alm.files.words import YES_OR_NO, translated


class Table:
    def __init__(self, name: str, cells: pd.DataFrame) -> None:
        self.name, self.cells = name, cells
        self.taken: set[str] = set()

    def __contains__(self, column: str) -> bool:
        return column in self.cells

    def text(self, column: str) -> pd.Series:
        if column not in self:
            raise InputError(f"{self.name}: no column '{column}'. {suggestion(column, self.cells.columns)}")
        self.taken.add(column)
        return self.cells[column].str.strip()

    def figures(self, column: str) -> pd.Series:
        """NaN where a cell is no number. The column does not count as taken."""
        text = self.cells[column].str.strip()
        has_points = text.str.contains(".", regex=False).any() and not shows_decimal_commas([text])
        return numbers(text, None if has_points else True)

    def number(self, column: str, absent: float | None = None, needed: pd.Series | bool = True) -> pd.Series:
        """`absent` stands for a column that older releases of SimBEL do not have. Rows not `needed` may be NaN."""
        if absent is not None and column not in self:
            return pd.Series(absent, self.cells.index, float)
        text, found = self.text(column), self.figures(column)
        self.refuse(column, found.isna() & needed, "'{}' is not a number. Write one such as 0,5.", text)
        return found

    def flag(self, column: str) -> pd.Series:
        found = translated(text := self.text(column), YES_OR_NO)
        self.refuse(column, ~found.isin(["0", "1"]), "'{}' is not TRUE or FALSE.", text)
        return found == "1"

    def first(self, column: str) -> float:
        """Of a table of parameters, whose other rows may be empty."""
        top = Table(self.name, self.cells.head(1))
        if top.cells.empty:
            raise InputError(f"{self.name}: the table has no rows.")
        self.taken.add(column)
        return float(top.number(column).iloc[0])

    def refuse(self, column: str, bad: pd.Series, why: str, cells: pd.Series | None = None) -> None:
        if problems := row_problems(self.name, column, self.cells[column] if cells is None else cells, bad, why):
            raise InputError(*problems)


class SimbelFolder(CaseFolder):
    def __init__(self, root: Path) -> None:
        super().__init__(root)
        self.read: dict[str, Table] = {}

    def table(self, name: str) -> Table:
        if name not in self.read:
            [cells] = read_cells(self.locate(name), name, Sought())
            headers = [header.strip() for header in cells.headers]
            named = [i for i, header in enumerate(headers) if header]
            if twice := [headers[i] for i in named if headers[i] in headers[:i]]:
                raise InputError(f"{name}: column '{twice[0]}' appears twice. Rename one.")
            if cells.notes:
                raise InputError(f"{name}, row {cells.notes[0]}: it is no row of the table. Remove it.")
            self.read[name] = Table(name, cells.rows[named].set_axis([headers[i] for i in named], axis=1))
        return self.read[name]

    def listed(self, index: str) -> dict[str, str]:
        """The files that an index names, by their name in the model."""
        table = self.table(index)
        if len(table.cells.columns) < 2:
            raise InputError(f"{index}: expected a column of names, and one of files.")
        names, files = (table.text(table.cells.columns[i]) for i in (0, -1))
        table.refuse(str(names.name), names.duplicated(), "'{}' appears twice.")
        return {name: str(PurePosixPath(index).parent / file) for name, file in zip(names, files, strict=True)}

    def named(self, index: str, name: str) -> Table:
        files = self.listed(index)
        if name not in files:
            raise InputError(f"{index}: no row for '{name}'. {suggestion(name, files)}")
        return self.table(files[name])
