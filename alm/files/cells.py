"""From a CSV, Excel or Parquet file to its header and its cells, as text."""

import csv
import io
from collections.abc import Iterator, Sequence
from itertools import islice
from pathlib import Path
from typing import NamedTuple

import pandas as pd
import pyarrow as pa
import pyarrow.compute
import pyarrow.csv
import pyarrow.parquet

from alm.errors import InputError, suggestion
from alm.files import limits
from alm.files.encodings import decoded
from alm.files.outline import DATA_MARK, MARGIN_ROWS, NAMES_MARK, Header, Row, Sought, find_header, first_note, main_row
from alm.files.workbooks import Workbook, is_workbook

TYPED = "typed"
"""In place of a separator, for a file whose numbers are not text."""


class Cells(NamedTuple):
    header: Header
    rows: pd.DataFrame  # columns by position; indexed by the row numbers that the user sees; no empty row
    separator: str = ""
    notes: Sequence[int] = ()  # the rows under the header that are no data, and are not in `rows`

    @property
    def headers(self) -> list[str]:
        return [heading.shown for heading in self.header.headings]


class _Body(NamedTuple):
    """The rows under a header, each cut or filled to its width."""

    rows: pd.DataFrame
    end: int  # the number of the row that follows
    uneven: dict[int, int]  # by row, its number of cells if they are too many or too few


def read_cells(
    path: Path, name: str, sought: Sought, sheet: str | None = None, in_pieces: bool = False
) -> Iterator[Cells]:
    """The kind of file is told by its content. It comes whole, unless `in_pieces` and it is a large CSV or Parquet."""
    with path.open("rb") as file:
        magic = file.read(4)
    try:
        if magic == b"PAR1":
            yield from _parquet(path, name, in_pieces)
        elif is_workbook(path):
            rows = _sheet_rows(Workbook(path, name), name, sought, sheet)
            header = _header(name, rows[:MARGIN_ROWS], sought)
            yield _data(name, header, _padded(name, header, rows[header.rows.stop :], header.rows.stop + 1), "", True)
        else:
            yield from _delimited(path, name, sought, in_pieces)
    except (pa.ArrowException, csv.Error, OSError, UnicodeDecodeError) as error:
        raise InputError(f"{name}: not a readable table: {error}") from None


def _check_size(name: str, rows: int, columns: int) -> None:
    if rows > limits.ROWS or columns > limits.COLUMNS:
        raise InputError(f"{name}: a table may have {limits.ROWS:,} rows and {limits.COLUMNS:,} columns at most.")


def _header(name: str, top: Sequence[Row], sought: Sought) -> Header:
    if not any(cell.strip() for row in top for cell in row):
        raise InputError(f"{name}: the file is empty, or its first {MARGIN_ROWS} rows are.")
    _check_size(name, 0, len(top[main_row(top, sought)]))
    return find_header([row[: limits.COLUMNS] for row in top], sought)


def _data(name: str, header: Header, body: _Body, separator: str, is_last: bool) -> Cells:
    """Without the empty rows and the notes."""
    _check_size(name, body.end - 1, 0)
    rows, notes = _without_empty(body.rows), pd.Index([], int)
    if header.is_marked:
        first = rows[0].str.strip()
        if len(again := first[first.str.startswith(NAMES_MARK)]):
            raise InputError(f"{name}, row {again.index[0]}: a second row of names. Give each table its own file.")
        is_data = first.str.startswith(DATA_MARK)
        rows, notes = rows[is_data], rows.index[~is_data & (first != "##END##")]
        rows[0] = first[is_data].str.slice(len(DATA_MARK)).str.strip('"')
    elif is_last and len(rows) > 1:
        tail = rows.tail(MARGIN_ROWS)
        start = first_note(dict(zip(tail.index, tail.to_numpy().tolist(), strict=True)), rows.iloc[0].tolist())
        if start is not None:
            rows, notes = rows.loc[: start - 1], rows.loc[start:].index
    for number, cells in body.uneven.items():
        if number not in notes:
            cause = "Is a decimal comma unquoted?" if cells > rows.shape[1] else "Is the row cut short?"
            raise InputError(f"{name}, row {number}: {cells} cells under {rows.shape[1]} headers. {cause}")
    return Cells(header, rows, separator, notes.tolist())


def _without_empty(rows: pd.DataFrame) -> pd.DataFrame:
    """The first columns most often settle it. A wide table is slow to go through column by column."""
    empty = rows.index
    for position in rows.columns[:3]:
        cells = rows[position] if empty is rows.index else rows[position].loc[empty]
        if (empty := empty[(cells.str.strip() == "").to_numpy()]).empty:
            return rows
    if columns := [pa.array(column, pa.large_string()) for _, column in rows.loc[empty].iloc[:, 3:].items()]:
        joined = pyarrow.compute.binary_join_element_wise(*columns, pa.scalar("", pa.large_string()))
        empty = empty[(pd.Series(pd.array(joined, dtype="str")).str.strip() == "").to_numpy()]
    return rows.drop(empty)


def _parquet(path: Path, name: str, in_pieces: bool) -> Iterator[Cells]:
    file, first = pyarrow.parquet.ParquetFile(path), 1
    rows = file.metadata.num_rows
    _check_size(name, rows, file.metadata.num_columns)
    pieces = max(rows // limits.PIECE_ROWS, 1) if in_pieces else 1
    for table in file.iter_batches(-(-rows // pieces)) if pieces > 1 else [file.read()]:
        table.validate(full=True)
        texts = [column.cast(pa.string()).fill_null("") for column in table.columns]
        yield Cells(Header.of(table.column_names), _without_empty(_frame(texts, first)), TYPED)
        first += len(table)


def _frame(columns: list[pa.ChunkedArray], first_row: int) -> pd.DataFrame:
    frame = pd.DataFrame({position: pd.array(column, dtype="str") for position, column in enumerate(columns)})
    return frame.set_axis(range(first_row, first_row + len(frame)))


def _sheet_rows(workbook: Workbook, name: str, sought: Sought, sheet: str | None) -> list[list[str]]:
    if sheet is not None and sheet not in workbook.sheets:
        raise InputError(f"{name}: no sheet '{sheet}'. {suggestion(sheet, workbook.sheets)}")
    sheets = {title: workbook.texts(title) for title in ([sheet] if sheet else workbook.sheets)}
    scores = {title: max(map(sought.score, rows[:MARGIN_ROWS]), default=0) for title, rows in sheets.items()}
    best = [title for title in sheets if scores[title] == max(scores.values())]
    if len(best) > 1 and scores[best[0]]:
        raise InputError(f"{name}: sheets {', '.join(best)} all look like this table. Name one with `sheet`.")
    return sheets[best[0]] if best else []


def _delimited(path: Path, name: str, sought: Sought, in_pieces: bool) -> Iterator[Cells]:
    header, separator, first = None, "", 1
    for text, is_last in _texts(path, name, in_pieces):
        skipped, is_plain = 0, True
        if header is None:
            separator, top = _separator(text, sought)
            header = _header(name, top, sought)
            skipped, first = header.rows.stop, header.rows.stop + 1
            is_plain = not any("\n" in cell or "\r" in cell for row in top[:skipped] for cell in row)
        if is_plain and (columns := _quickly(text, separator, len(header.headings), skipped)):
            body = _Body(_frame(columns, first), first + len(columns[0]), {})
        else:
            body = _padded(name, header, list(_rows(separator, text))[skipped:], first)
        first = body.end
        yield _data(name, header, body, separator, is_last)


def _texts(path: Path, name: str, in_pieces: bool) -> Iterator[tuple[str, bool]]:
    """Each piece, and whether it is the last. It ends on a line end that no quote leaves open. UTF-16 is not cut."""
    size = path.stat().st_size
    with path.open("rb") as file:
        pieces = max(size // limits.PIECE_BYTES, 1) if in_pieces and b"\0" not in file.read(200) else 1
        file.seek(0)
        is_last, lines, wanted = False, 0, size // pieces
        while not is_last:
            parts = [file.read(wanted if size - file.tell() > 1.5 * wanted else -1), file.readline()]
            quotes = sum(part.count(b'"') for part in parts)
            while quotes % 2 and parts[-1]:
                parts.append(file.readline())
                quotes += parts[-1].count(b'"')
            content, is_last = b"".join(parts), file.tell() >= size or not parts[-1]
            yield decoded(content, name, lines).rstrip("\x1a"), is_last
            lines += content.count(b"\n")


def _rows(separator: str, text: str) -> Iterator[list[str]]:
    return csv.reader(io.StringIO(text, newline=""), delimiter=separator, skipinitialspace=separator != "\t")


def _separator(text: str, sought: Sought) -> tuple[str, list[list[str]]]:
    """With the first rows. Where no header tells, a comma is the last choice, since it may be a decimal mark."""
    tops = {separator: list(islice(_rows(separator, text[:100_000]), MARGIN_ROWS)) for separator in ",;\t|"}

    def merit(separator: str) -> tuple[int, bool, int, bool]:
        filled = [row for row in tops[separator] if any(row)] or [[]]
        splits_most = separator != "," and 2 * sum(len(row) > 1 for row in filled) > len(filled)
        score = max(map(sought.score, filled))
        return score, splits_most, len(filled[main_row(filled, sought)]), separator == ";"

    separator = max(tops, key=merit)
    return separator, tops[separator]


def _quickly(text: str, separator: str, width: int, skipped: int) -> list[pa.ChunkedArray]:
    """Nothing if rows are of uneven length, which the slower reader places, or if it might read quotes otherwise."""
    if ' "' in text:
        return []
    names = list(map(str, range(width)))
    if width * text.count("\n") > len(text) + limits.SPARE_CELLS:
        return []
    try:
        table = pyarrow.csv.read_csv(
            pa.BufferReader(text.encode()),
            pyarrow.csv.ReadOptions(skip_rows=skipped, column_names=names),
            pyarrow.csv.ParseOptions(delimiter=separator, ignore_empty_lines=False, newlines_in_values='"' in text),
            pyarrow.csv.ConvertOptions(column_types=dict.fromkeys(names, pa.string())),
        )
    except pa.ArrowInvalid:
        return []
    return list(table.columns)


def _padded(name: str, header: Header, rows: list[list[str]], first: int) -> _Body:
    width, unnamed = len(header.headings), sum(not heading.shown for heading in header.headings)
    filled = {number: row for number, row in enumerate(rows, start=first) if any(row)}
    if width * len(filled) > 4 * sum(map(len, filled.values())) + limits.SPARE_CELLS:
        raise InputError(f"{name}: most rows have far fewer cells than the {width} headers. Is the separator the same?")
    uneven = {
        number: len(row)
        for number, row in filled.items()
        if len(row) != width
        and (any(cell.strip() for cell in row[width:]) or (sum(map(bool, row)) > 1 and len(row) < width - unnamed))
    }
    padded = [row[:width] + [""] * (width - len(row)) for row in filled.values()]
    return _Body(
        pd.DataFrame(padded, pd.Index(list(filled), int), range(width), dtype="str"), first + len(rows), uneven
    )
