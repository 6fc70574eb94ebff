"""The one reader of tables: from a file, as people save it, to checked columns."""

import difflib
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import chain
from typing import NamedTuple

import numpy as np
import pandas as pd

from alm.arrays import Bools
from alm.errors import InputError, suggestion
from alm.files import as_of, values
from alm.files.cells import TYPED, Cells, read_cells
from alm.files.columns import Column, Layout
from alm.files.conversion import Converter, starts_with_a_date
from alm.files.folder import CaseFolder
from alm.files.headers import DATES, names_of, plain
from alm.files.outline import Header, Sought
from alm.files.problems import named_rows, row_problems
from alm.files.totals import AMOUNTS, Totals
from alm.files.where import Condition, picked_rows
from alm.files.words import NOT_APPLICABLE
from alm.settings.sources import ColumnSource, TableFile, TableSource

__all__ = ["RawTable", "empty_table", "read_pieces", "read_table", "row_problems"]

_WORTH_A_WARNING = ("guaranteed_rate", "technical_rate", "profit_share", "count", "seniority")
_PER_THOUSAND = re.compile(r"(?i)‰|\b(pour|per|p\.) ?(mille|thousand|1[0 ,.\u202f\xa0]*000)\b")
_THOUSANDS = re.compile(
    r"(?i)\b(k|m|md|mds) ?(€|eur(os?)?\b)|\b(milliers|millions?|milliards?|thousands?)\b|['\u2019]000\b"
)


def read_table(folder: CaseFolder, source: TableSource, layout: Layout) -> pd.DataFrame:
    """The columns of `layout`, indexed by the row numbers that the user sees. Raises every problem at once."""
    names = [column.name for column in layout]
    if folder.tables is None:
        return RawTable(folder, source, names).checked(layout)
    path = folder.locate(source if isinstance(source, str) else source.file)
    key = path, repr(source), layout, folder.valuation_date, folder.is_one_fund
    if key not in folder.tables:
        folder.tables[key] = RawTable(folder, source, names).checked(layout)
    return folder.tables[key].copy(deep=False)


def read_pieces(folder: CaseFolder, source: TableSource, layout: Layout) -> Iterator[pd.DataFrame]:
    """The same table, a piece at a time. It stops at the first piece that has problems."""
    raw = RawTable(folder, source, [column.name for column in layout], in_pieces=True)
    yield raw.checked(layout)
    while raw.advance():
        yield raw.checked(layout)


def empty_table(layout: Layout) -> pd.DataFrame:
    kinds = {"text": "str", "sex": "str", "whole": "int64"}
    return pd.DataFrame({column.name: pd.Series(dtype=kinds.get(column.kind, "float64")) for column in layout})


class _Found(NamedTuple):
    text: pd.Series
    holds: str  # the name of the column, or that of the date that stands for it
    position: int | None  # None for a constant


class RawTable:
    """A file's cells under their headers, for a reader that looks at the headers before it chooses a layout."""

    def __init__(
        self,
        folder: CaseFolder,
        source: TableSource,
        wanted: Sequence[str],
        numbered: bool = False,
        in_pieces: bool = False,
        keyed: bool = False,
        spellings: Mapping[str, str] | None = None,
    ) -> None:
        """`wanted` are the columns by which the header is found; `Sought` explains `numbered` and `keyed`.

        `spellings` holds, by column, a pattern for the plain headers that stand for it when no usual one is there.
        """
        self.folder, self.name, self._spellings = folder, str(source), spellings or {}
        self.source = source if isinstance(source, TableFile) else TableFile(file=source)
        known = {name for column in wanted for name in names_of(column) + names_of(DATES.get(column, column))}
        known |= {plain(given.column) for given in self.source.columns.values() if given.column}
        known |= set(map(plain, self.source.where))
        spelt = re.compile("|".join(pattern for name, pattern in self._spellings.items() if name in wanted) or "(?!)")
        sought = Sought(lambda name: name in known or bool(spelt.fullmatch(name)), numbered, keyed)
        pieces = read_cells(folder.locate(self.source.file), self.name, sought, self.source.sheet, in_pieces)
        self._converter, self._totals = Converter(folder, self.name), Totals(folder, self.name)
        self._problems, self._is_first = self._converter.problems, True
        self.replace_cells(first := next(pieces))
        conditions = self._conditions()
        self._filtered = {condition.position for condition in conditions}
        pieces = picked_rows(folder, self.name, _with_notes_told(folder, self.name, first, pieces), conditions)
        self._pieces = (cells for cells in pieces if len(cells.rows))
        self.cells = next(self._pieces, first)
        self._next = next(self._pieces, None)
        if len(rows := first.header.rows) > 1 and not keyed:
            folder.warn(f"{self.name}: rows {rows.start + 1} to {rows.stop} are read as one header.")

    def replace_cells(self, cells: Cells) -> None:
        self.cells, self._sample = cells, cells.rows.head(2000)
        self.headers = [heading.name for heading in cells.header.headings]
        self._used: set[int] = set()

    def take_header_as_data(self, headers: Sequence[str]) -> None:
        """For a file that turns out to have no header."""
        row = pd.DataFrame([self.cells.headers], [self.cells.header.rows.stop], dtype="str")
        self.replace_cells(self.cells._replace(header=Header.of(headers), rows=pd.concat([row, self.cells.rows])))

    def keep(self, rows: Bools | pd.Series, by: int) -> None:
        """Only these rows, which the column at the position `by` has picked."""
        self.cells = self.cells._replace(rows=self.cells.rows[np.asarray(rows)])
        self._used.add(by)

    def advance(self) -> bool:
        """To the next piece, if there is one."""
        if self._next is None:
            return False
        self.cells, self._next, self._is_first = self._next, next(self._pieces, None), False
        return True

    def has(self, column: str) -> bool:
        return column in self.source.columns or bool(self.positions(column))

    def positions(self, column: str) -> list[int]:
        """Of the headers that could be this column, the best first."""
        if label := self.source.columns.get(column, ColumnSource()).column:
            return self.under(label, column)
        found = [i for name in dict.fromkeys(names_of(column)) for i, h in enumerate(self.headers) if h == name]
        return found or [i for i, header in enumerate(self.headers) if self._spells(header, column)]

    def under(self, label: str, column: str = "") -> list[int]:
        """The positions that a label of the user's names. Under a merged cell: `column`, or else the first."""
        name, headings = plain(label), self.cells.header.headings
        exact = [i for i, header in enumerate(self.headers) if header == name]
        found = [i for i, heading in enumerate(headings) if heading.answers_to(name)]
        spans = len(found) > 1 and all(plain(headings[i].path[-1]) != name for i in found if headings[i].path)
        if not spans:
            return found if len(self.cells.header.rows) > 1 and not column else exact or found
        names = names_of(column)
        called = [i for i in found if any(h in names or self._spells(h, column) for h in map(plain, headings[i].path))]
        return called or ([i for i in exact if len(self.cells.header.rows) == 1] or found)[: 1 if column else None]

    def _spells(self, header: str, column: str) -> bool:
        return column in self._spellings and bool(re.fullmatch(self._spellings[column], header))

    def _conditions(self) -> list[Condition]:
        conditions = []
        for label, wanted in self.source.where.items():
            found = self.under(label) or self.positions(label)
            if len(found) != 1:
                why = "appears twice." if found else f"is not there. {suggestion(label, self.cells.headers)}"
                raise InputError(f"{self.name}, where: the column '{label}' {why}")
            conditions.append(Condition(label, found[0], wanted))
            self._used.add(found[0])
        return conditions

    def grid(self, positions: Sequence[int], column: Column) -> pd.DataFrame:
        """Many columns of one kind of number, by position. `checked` must follow, and reports their problems."""
        self._used.update(positions)
        rows, scale = self.cells.rows, self.scale(column.name)
        text = pd.concat([rows[position] for position in positions], ignore_index=True).str.strip()
        self._learn_commas([text, *(rows[position] for position in positions[:: 1 + len(positions) // 4])])
        numbers = self._converter.parsed(text, column, scale, set())
        grid = pd.DataFrame(numbers.to_numpy().reshape(len(positions), len(rows)).T, rows.index, positions)
        for position in grid.columns[~((grid >= column.low) & (grid <= column.high) & np.isfinite(grid)).all()][:3]:
            named = replace(column, name=self.cells.headers[position].strip())
            self._converter.checked(rows[position].str.strip(), named, named.name, scale, grid[position])
        self.source = self.source.model_copy(
            update={"columns": {name: given for name, given in self.source.columns.items() if name != column.name}}
        )
        return grid

    def checked(self, layout: Layout, is_template: bool = False) -> pd.DataFrame:
        """An official template has many columns that we do not need, and they are not reported.

        Its writers also put `N/A` and the like where a field does not apply.
        """
        layout = tuple(replace(c, default=np.nan) if any(map(self.has, c.unless)) else c for c in layout)
        for name in set(self.source.columns) - {name for c in layout for name in (c.name, DATES.get(c.name))}:
            self._problems.append(
                f"{self.name}, columns: no column '{name}'. {suggestion(name, (c.name for c in layout))}"
            )
        found: dict[Column, _Found] = {}
        for column in layout:
            if cells := self._find(column, [earlier.position for earlier in found.values()]):
                found[column] = cells
        layout, found = self._to_the_day(layout, found)
        if is_template:
            self._used.update(range(len(self.headers)))
            blanked = {c: f for c, f in found.items() if c.may_be_empty}
            found |= {
                c: f._replace(text=f.text.mask(f.text.str.lower().isin(NOT_APPLICABLE), "")) for c, f in blanked.items()
            }
        if self._is_first:
            numeric = [cells for column, cells in found.items() if column.kind not in ("text", "sex", "date")]
            unpicked = [self._sample[c.position] for c in numeric if self.source.where and c.position is not None]
            self._learn_commas([cells.text for cells in numeric] + unpicked)
        found, rows, parsed = self._without_totals(found)
        self._report_unused([column for column in layout if column not in found], rows, layout)
        table = {
            c.name: self._converter.checked(cells.text, c, cells.holds, self.scale(c.name), parsed.get(c.name))
            for c, cells in found.items()
        }
        if self._problems:
            if self._next is not None:
                self._problems.append(f"{self.name}: the rows from {self._next.rows.index[0]:,} on were not checked.")
            raise InputError(*self._problems)
        absent = {c.name: _constant(pd.NaT if c.kind == "date" else c.default, rows) for c in layout if c not in found}
        return pd.DataFrame(table | absent, rows, copy=False)[[column.name for column in layout]]

    def _to_the_day(self, layout: Layout, found: dict[Column, _Found]) -> tuple[Layout, dict[Column, _Found]]:
        """Where a layout has both a number of years and its date, a date is kept as it is. One of the two will do."""
        columns, cells = {column.name: column for column in layout}, {c.name: own for c, own in found.items()}
        for years, day in DATES.items():
            if years not in cells or day not in columns:
                continue
            if cells[years].holds == day or starts_with_a_date(cells[years].text):
                cells[day], columns[day] = cells.pop(years), replace(columns[day], default=None)
            elif day in cells and not starts_with_a_date(cells[day].text):
                self._used -= {cells.pop(day).position}
            if day in cells:
                columns[years] = replace(columns[years], default=np.nan)
        return tuple(columns.values()), {columns[name]: own for name, own in cells.items()}

    def scale(self, column: str) -> float | None:
        return self.source.columns.get(column, ColumnSource()).scale

    def _learn_commas(self, texts: list[pd.Series]) -> None:
        if self.cells.separator != TYPED and values.shows_decimal_commas(texts):
            self._converter.commas = True

    def _without_totals(self, found: dict[Column, _Found]) -> tuple[dict[Column, _Found], pd.Index, dict]:
        """Also the rows that are left; and the amounts as they were parsed, if that is all of the rows."""
        cells, read = self.cells.rows, {c: f for c, f in found.items() if f.position is not None}
        readings: dict[Column, set[str]] = {c: set() for c in read if c.name in AMOUNTS}
        if cells.empty or not read:
            return found, cells.index, {}
        parsed = {c.name: self._converter.parsed(read[c].text, c, self.scale(c.name), r) for c, r in readings.items()}
        amounts = pd.DataFrame(parsed, cells.index) / [self.scale(name) or 1 for name in parsed]
        stripped = pd.DataFrame(dict(cells.items()) | {f.position: f.text for f in read.values()}, copy=False)
        columns = {int(f.position or 0): c for c, f in read.items()}
        totals = self._totals.left_out(stripped, columns, amounts, self._next is None)
        if totals.any():
            return {c: f._replace(text=f.text[~totals]) for c, f in found.items()}, cells.index[~totals], {}
        for column, marks in readings.items():
            self._converter.note(column, marks, cells.index[-1])
        return found, cells.index, parsed

    def _find(self, column: Column, taken: list[int | None]) -> _Found | None:
        """An optional column leaves a header to an earlier one that goes by it, as a `tenor` does a `maturity`."""
        names = [column.name, *([DATES[column.name]] if column.name in DATES else [])]
        for name in sorted(names, key=lambda name: name not in self.source.columns):
            given = self.source.columns.get(name, ColumnSource())
            if given.value is not None:
                return _Found(_constant(str(given.value), self.cells.rows.index), name, None)
            shares = column.default is None or given.column
            if positions := [each for each in self.positions(name) if shares or each not in taken]:
                if name == "fund" and self.folder.is_one_fund and positions[0] in self._filtered:
                    return None  # `where` has picked the rows of the case's only fund
                self._used.add(positions[0])
                text = self.cells.rows[positions[0]].str.strip()
                self._check_choice(name, positions, given)
                self._check_unit(name, positions[0], text, given)
                return _Found(text, name, positions[0])
            if given.column:
                self._problems.append(
                    f"{self.name}: no column '{given.column}'. {suggestion(given.column, self.cells.headers)}"
                )
        return None

    def _check_choice(self, name: str, positions: list[int], given: ColumnSource) -> None:
        first, *others = (self.headers[position] for position in positions)
        if first in others or (others and (given.column or first not in names_of(name))):
            shown = dict.fromkeys(" ".join(self.cells.header.headings[position].path) for position in positions)
            cure = f"Name one under `columns`: {', '.join(shown)}." if len(shown) > 1 else "Rename one."
            self._problems.append(f"{self.name}: column '{first if first in others else name}' appears twice. {cure}")
        elif others:
            self.folder.warn(f"{self.name}: {name} is read from '{first}', not from '{others[0]}'.")

    def _check_unit(self, name: str, position: int, text: pd.Series, given: ColumnSource) -> None:
        if given.scale is not None:
            return
        header, shown = self.cells.header, self.cells.headers[position]
        if "%" in shown and not text.str.endswith("%").any():
            cure = f"`columns: {{{name}: {{scale: 0.01}}}}` if 2.5 means 2.5%, or a scale of 1"
            self._problems.append(f"{self.name}, {shown}: percent or decimals? Give {cure}.")
        if unit := _PER_THOUSAND.search(shown):
            cure = f"`columns: {{{name}: {{scale: 0.001}}}}` for rates per 1,000, or the scale that they need"
            self._problems.append(f"{self.name}, {shown}: the header says '{unit[0]}'. Give {cure}.")
        above = " ".join([shown, *(cell for row in header.titles for cell in row)])
        if name in AMOUNTS and name != "count" and (unit := _THOUSANDS.search(above)):
            doubt = f"{self.name}, {name}: the file says '{unit[0]}'. Give the column's `scale`, or a scale of 1."
            if len(header.rows) > 1 and unit.start() < len(shown):
                self._problems.append(doubt)
            else:
                self.folder.warn(doubt)

    def _report_unused(self, absent: list[Column], rows: pd.Index, layout: Layout) -> None:
        spare = [i for i, header in enumerate(self.headers) if i not in self._used and header]
        unused = {self.headers[i]: self.cells.headers[i].strip() for i in spare}
        is_book = any(column.kind == "sex" for column in layout)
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
        for i in spare if self._is_first else ():
            if as_of.HEADER.fullmatch(self.headers[i]):
                as_of.warn_of_other_rows(self.folder, self.name, unused[self.headers[i]], self.cells.rows[i])


def _constant(value: object, rows: pd.Index) -> pd.Series:
    return pd.Series([value]).take(np.zeros(len(rows), dtype=np.intp)).set_axis(rows)


def _with_notes_told(folder: CaseFolder, name: str, first: Cells, others: Iterator[Cells]) -> Iterator[Cells]:
    """The same pieces, with a warning for the rows that are no data, and for a Prophet file that miscounts its own."""
    stated = [row[1].strip() for row in first.header.titles if len(row) > 1 and plain(row[0]) == "numlines"]
    count = 0
    for cells in chain([first], others):
        if cells.notes:
            folder.warn(f"{name}, {named_rows(cells.notes)}: taken for notes, and left out.")
        count += len(cells.rows)
        yield cells
    if first.header.is_marked and stated and stated[0] != str(count):
        folder.warn(f"{name}: NUMLINES is {stated[0]}, but {count:,} rows are marked as data. Is the file cut short?")
