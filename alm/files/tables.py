"""The one reader of tables: from a file, as people save it, to checked columns."""

import difflib
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence

import numpy as np
import pandas as pd

from alm.arrays import Bools
from alm.errors import InputError, suggestion
from alm.files import values
from alm.files.cells import Cells, read_cells
from alm.files.columns import Column, Layout
from alm.files.folder import CaseFolder
from alm.files.headers import DATES, names_of, plain
from alm.files.totals import without_totals
from alm.settings.base import out_of_range
from alm.settings.sources import ColumnSource, TableFile, TableSource

MAX_ROWS_LISTED = 5
_SEXES = dict.fromkeys(("m", "h", "1", "male", "homme", "masculin"), "M") | dict.fromkeys(
    ("f", "2", "female", "femme", "feminin"), "F"
)
_WORTH_A_WARNING = ("guaranteed_rate", "technical_rate", "profit_share", "count", "seniority")


def read_table(folder: CaseFolder, source: TableSource, layout: Layout) -> pd.DataFrame:
    """The columns of `layout`, indexed by the row numbers that the user sees. Raises every problem at once."""
    names = [column.name for column in layout]
    if folder.tables is None:
        return RawTable(folder, source, names).checked(layout)
    key = folder.locate(source if isinstance(source, str) else source.file), repr(source), layout, folder.valuation_date
    if key not in folder.tables:
        folder.tables[key] = RawTable(folder, source, names).checked(layout)
    return folder.tables[key].copy(deep=False)


def read_pieces(folder: CaseFolder, source: TableSource, layout: Layout) -> Iterator[pd.DataFrame]:
    """The same table, a piece at a time. It stops at the first piece that has problems."""
    if folder.tables is not None:
        yield read_table(folder, source, layout)
        return
    raw = RawTable(folder, source, [column.name for column in layout], in_pieces=True)
    yield raw.checked(layout)
    while raw.advance():
        yield raw.checked(layout)


def empty_table(layout: Layout) -> pd.DataFrame:
    kinds = {"text": "str", "sex": "str", "whole": "int64"}
    return pd.DataFrame({column.name: pd.Series(dtype=kinds.get(column.kind, "float64")) for column in layout})


def row_problems(
    name: object, column: str, cells: pd.Series, bad: Bools | pd.Series, why: str | Callable[[float], str]
) -> list[str]:
    """One message for each of the first bad rows, `why` being a template for their value, and a count of the rest."""
    if not np.any(bad):
        return []
    rows, explain = cells[np.asarray(bad)], why.format if isinstance(why, str) else why
    listed = [f"{name}, row {row}, {column}: {explain(value)}" for row, value in rows.head(MAX_ROWS_LISTED).items()]
    rest = len(rows) - MAX_ROWS_LISTED
    return listed + ([f"{name}, {column}: the same in {rest:,} more rows."] if rest > 0 else [])


class RawTable:
    """A file's cells under their headers, for a reader that looks at the headers before it chooses a layout."""

    def __init__(
        self,
        folder: CaseFolder,
        source: TableSource,
        wanted: Sequence[str],
        numbered: bool = False,
        in_pieces: bool = False,
    ) -> None:
        """`wanted` are the columns by which the header is found; with `numbered`, so are increasing numbers."""
        self.folder, self.name = folder, str(source)
        self.source = source if isinstance(source, TableFile) else TableFile(file=source)
        known = {name for column in wanted for name in names_of(column) + names_of(DATES.get(column, column))}
        known |= {plain(given.column) for given in self.source.columns.values() if given.column}

        def score(row: Sequence[str]) -> int:
            named = sum(plain(cell) in known for cell in row)
            return named + (numbered and len(row) > 2 and all(cell.strip()[:1].isdigit() for cell in row[1:3]))

        self._pieces = read_cells(folder.locate(self.source.file), self.name, score, self.source.sheet, in_pieces)
        self.cells: Cells = next(self._pieces)
        self._next, self._is_first = self._next_piece(), True
        self._sums: Counter[str] = Counter()
        self._marks: defaultdict[str, set[str]] = defaultdict(set)
        self.headers = [plain(header) for header in self.cells.headers]
        self._used: set[int] = set()
        self._problems: list[str] = []

    def _next_piece(self) -> Cells | None:
        return next((cells for cells in self._pieces if len(cells.rows)), None)

    def advance(self) -> bool:
        """To the next piece, if there is one."""
        if self._next is None:
            return False
        self.cells, self._next, self._is_first = self._next, self._next_piece(), False
        return True

    def has(self, column: str) -> bool:
        return column in self.source.columns or any(name in self.headers for name in names_of(column))

    def checked(self, layout: Layout) -> pd.DataFrame:
        for column in set(self.source.columns) - {name for c in layout for name in (c.name, DATES.get(c.name))}:
            self._problems.append(
                f"{self.name}, columns: no column '{column}'. {suggestion(column, (c.name for c in layout))}"
            )
        found = {column: self._find(column) for column in layout}
        texts = {column: text for column, (text, _) in found.items() if text is not None}
        if self._is_first:
            numeric = [text for c, text in texts.items() if c.kind not in ("text", "sex")]
            self._commas = (self.cells.separator != "typed" and values.shows_decimal_commas(numeric)) or None
        rows = self.cells.rows.index
        if texts and self._next is None:
            rows = without_totals(self.folder, self.name, texts, self._commas, self._sums)
        self._report_unused(
            [column for column in layout if column not in texts], rows, any(c.kind == "sex" for c in layout)
        )
        table = {column.name: self._converted(texts[column].loc[rows], column, found[column][1]) for column in texts}
        if self._problems:
            if self._next is not None:
                self._problems.append(f"{self.name}: the rows from {self._next.rows.index[0]:,} on were not checked.")
            raise InputError(*self._problems)
        absent = {column.name: _constant(column.default, rows) for column in layout if column not in texts}
        return pd.DataFrame(table | absent, copy=False)[[column.name for column in layout]]

    def _find(self, column: Column) -> tuple[pd.Series | None, str]:
        """Its cells, and the name of what they hold: the column's, or that of a date."""
        names = sorted(
            [column.name, *([DATES[column.name]] if column.name in DATES else [])],
            key=lambda n: n not in self.source.columns,
        )
        for name in names:
            given = self.source.columns.get(name, ColumnSource())
            if given.value is not None:
                return _constant(str(given.value), self.cells.rows.index), name
            headers = [
                h
                for h in ([plain(given.column)] if given.column else dict.fromkeys(names_of(name)))
                if h in self.headers
            ]
            if given.column and not headers:
                self._problems.append(
                    f"{self.name}: no column '{given.column}'. {suggestion(given.column, self.cells.headers)}"
                )
            if headers:
                if self.headers.count(headers[0]) > 1:
                    self._problems.append(f"{self.name}: column '{headers[0]}' appears twice.")
                if headers[1:]:
                    self.folder.warn(
                        f"{self.name}: {column.name} is read from '{headers[0]}', not from '{headers[1]}'."
                    )
                position = self.headers.index(headers[0])
                self._used.add(position)
                text = self.cells.rows[position].str.strip()
                if "%" in self.cells.headers[position] and given.scale is None and not text.str.endswith("%").any():
                    cure = f"`columns: {{{name}: {{scale: 0.01}}}}` if 2.5 means 2.5%, or a scale of 1"
                    self._problems.append(
                        f"{self.name}, {self.cells.headers[position]}: percent or decimals? Give {cure}."
                    )
                return text, name
        return None, column.name

    def _report_unused(self, absent: list[Column], rows: pd.Index, is_book: bool) -> None:
        unused = {h: self.cells.headers[i].strip() for i, h in enumerate(self.headers) if i not in self._used and h}
        for column in absent:
            close = difflib.get_close_matches(column.name, unused, n=1, cutoff=0.88)
            if column.default is None or close:
                hint = (
                    f"Is it '{unused[close[0]]}'? "
                    if close
                    else f"The headers are: {', '.join(self.cells.headers[:40])}. "
                )
                self._problems.append(
                    f"{self.name}: column '{column.name}' is missing. {hint}Rename it, or map it under `columns`."
                )
            elif column.name in _WORTH_A_WARNING and column.kind != "text" and is_book and pd.notna(column.default):
                self.folder.warn(f"{self.name}: no column {column.name}: it is {column.default:g} on every row.")
        if rows.empty:
            self._problems.append(f"{self.name}: the table has no rows.")
        if unused:
            self.folder.warn(f"{self.name}: columns not used: {', '.join(unused.values())}.")

    def _refuse(self, column: Column, cells: pd.Series, bad: pd.Series, why: str | Callable[[float], str]) -> None:
        self._problems += row_problems(self.name, column.name, cells, bad, why)

    def _converted(self, text: pd.Series, column: Column, holds: str) -> pd.Series:
        empty = text == ""
        if not column.may_be_empty:
            self._refuse(column, text, empty, "the cell is empty.")
        if column.kind == "text":
            return text
        if column.kind == "sex":
            codes, words = pd.factorize(text)
            sex = pd.Series(
                pd.array([_SEXES.get(plain(word), "") for word in words], dtype="str").take(codes), text.index
            )
            self._refuse(column, text, ~empty & (sex == ""), "'{}' is not M, H or 1, nor F or 2.")
            return sex
        is_date = holds != column.name or (column.name in DATES and values.dates(text[~empty].head(1)).notna().any())
        numbers = self._years(text, column) if is_date else self._numbers(text, column)
        outside = (numbers < column.low) | (numbers > column.high)
        self._refuse(
            column, numbers, outside, lambda x: out_of_range(x, column.low, column.high, column.kind == "rate")
        )
        if column.above_low:
            self._refuse(column, numbers, numbers == column.low, "must be above {:g}.")
        if column.kind == "whole":
            self._refuse(column, numbers, numbers % 1 > 0, "{:g} is not a whole number.")
            if not column.may_be_empty:
                return numbers.where(~outside).fillna(0).astype("int64")
        return numbers

    def _numbers(self, text: pd.Series, column: Column) -> pd.Series:
        marks, scale = self._marks[column.name], self.source.columns.get(column.name, ColumnSource()).scale
        numbers = values.numbers(text, self._commas, marks)
        self._sums[column.name] += numbers.sum()
        if not self._is_first and values.is_ambiguous(marks):
            self._problems.append(
                f"{self.name}, {column.name}: by row {text.index[-1]:,}, a mark has meant decimals and thousands."
            )
        self._refuse(column, text, (text != "") & numbers.isna(), "'{}' is not a number, or can be read in two ways.")
        if column.kind != "rate":
            self._refuse(column, text, text.str.endswith("%"), "'{}' is a percentage, and this is no rate.")
        numbers = numbers if scale is None else numbers * scale
        if column.kind == "whole" and column.name in ("maturity", "term") and (numbers % 1 > 0).any():
            self.folder.warn(f"{self.name}: {column.name} is rounded to whole years, and to 1 at least.")
            numbers = numbers.where(~(numbers > 0), np.floor(numbers + 0.5).clip(lower=1))
        return numbers

    def _years(self, text: pd.Series, column: Column) -> pd.Series:
        days, today = values.dates(text), self.folder.valuation_date
        self._refuse(column, text, (text != "") & days.isna(), "'{}' is not a date such as 31/12/2025 or 2025-12-31.")
        if today is None:
            raise InputError(f"{self.name}, {column.name}: dates need a valuation date. Give years instead.")
        return (values.years_until if DATES[column.name] == "maturity_date" else values.years_since)(
            days, today
        ).astype(float)


def _constant(value: object, rows: pd.Index) -> pd.Series:
    return pd.Series([value]).take(np.zeros(len(rows), dtype=np.intp)).set_axis(rows)
