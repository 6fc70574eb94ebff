"""From a CSV, Excel or Parquet file to its header and its cells, as text."""

import codecs
import csv
import io
import re
import zipfile
from collections.abc import Callable, Iterator, Sequence
from datetime import date
from itertools import islice
from pathlib import Path
from typing import NamedTuple

import pandas as pd
import pyarrow as pa
import pyarrow.csv
import pyarrow.parquet
from python_calamine import CalamineError, CalamineWorkbook

from alm.errors import InputError, suggestion
from alm.files import limits

TITLE_ROWS = 50
Score = Callable[[Sequence[str]], int]
"""How many of a row's cells are headers that the reader looks for."""


class Cells(NamedTuple):
    headers: list[str]
    rows: pd.DataFrame  # columns by position; indexed by the row numbers that the user sees; no empty row
    separator: str = ""


def decoded(content: bytes, name: str, lines_before: int = 0) -> str:
    """UTF-8 with or without a mark, UTF-16, or else Windows-1252."""
    head = content[:200]
    if head.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        encodings = ["utf-16"]
    elif 4 * head.count(0) > len(head):
        encodings = ["utf-16-be" if head[::2].count(0) > head[1::2].count(0) else "utf-16-le"]
    else:
        encodings = ["utf-8-sig", "cp1252"]
    for encoding in encodings:
        try:
            text = content.decode(encoding)
        except UnicodeDecodeError:
            continue
        if encoding == "cp1252" and (mixed := re.search(rb"\xc3[\xa0-\xbf]", content)):
            line = lines_before + content.count(b"\n", 0, mixed.start()) + 1
            raise InputError(f"{name}: line {line} is in UTF-8, but not all of the file is. Save it in one encoding.")
        if "\0" not in text:
            return text
        line = lines_before + text.count("\n", 0, text.index("\0")) + 1
        raise InputError(f"{name}: not text: line {line} holds a null character.")
    raise InputError(f"{name}: not text in UTF-8, UTF-16 or Windows-1252.")


def read_cells(
    path: Path, name: str, score: Score, sheet: str | None = None, in_pieces: bool = False
) -> Iterator[Cells]:
    """The header is the first of the rows that score best. The kind of file is told by its content.

    The table comes whole, unless `in_pieces` and it is a large CSV or Parquet file.
    """
    with path.open("rb") as file:
        magic = file.read(4)
    try:
        if magic == b"PAR1":
            pieces = _parquet(path, name, in_pieces)
        elif is_workbook(path):
            pieces = iter([_from_rows(name, _sheet_rows(path, name, score, sheet), score)])
        else:
            pieces = _delimited_pieces(path, name, score, in_pieces)
        for cells in pieces:
            rows = cells.rows
            _check_size(name, rows.index[-1] if len(rows) else 0, rows.shape[1])
            for position in rows:  # narrow down to the rows that are empty throughout
                rows = rows[rows[position].str.strip() == ""]
            yield cells._replace(rows=cells.rows.drop(rows.index) if len(rows) else cells.rows)
    except (pa.ArrowException, csv.Error, OSError) as error:
        raise InputError(f"{name}: not a readable table: {error}") from None


def is_workbook(path: Path) -> bool:
    with path.open("rb") as file:
        return file.read(4) in (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")


def open_workbook(path: Path, name: str) -> CalamineWorkbook:
    try:
        if zipfile.is_zipfile(path):
            with zipfile.ZipFile(path) as archive:
                if sum(entry.file_size for entry in archive.infolist()) > limits.WORKBOOK_BYTES:
                    raise InputError(f"{name}: over {limits.WORKBOOK_BYTES:,} bytes once unzipped. Save it as CSV.")
        return CalamineWorkbook.from_filelike(io.BytesIO(path.read_bytes()))
    except (CalamineError, zipfile.BadZipFile) as error:
        raise InputError(f"{name}: not a readable workbook: {error}") from None


def _check_size(name: str, rows: int, columns: int) -> None:
    if rows > limits.ROWS or columns > limits.COLUMNS:
        raise InputError(f"{name}: a table may have {limits.ROWS:,} rows and {limits.COLUMNS:,} columns at most.")


def _parquet(path: Path, name: str, in_pieces: bool) -> Iterator[Cells]:
    file, first = pyarrow.parquet.ParquetFile(path), 1
    rows = file.metadata.num_rows
    _check_size(name, rows, file.metadata.num_columns)
    pieces = max(rows // limits.PIECE_ROWS, 1) if in_pieces else 1
    for table in file.iter_batches(-(-rows // pieces)) if pieces > 1 else [file.read()]:
        texts = [column.cast(pa.string()).fill_null("") for column in table.columns]
        yield Cells(table.column_names, _frame(texts, first), "typed")
        first += len(table)


def _frame(columns: list[pa.ChunkedArray], first_row: int) -> pd.DataFrame:
    frame = pd.DataFrame({position: column.to_pandas() for position, column in enumerate(columns)})
    return frame.set_axis(range(first_row, first_row + len(frame)))


def _sheet_rows(path: Path, name: str, score: Score, sheet: str | None) -> list[list[str]]:
    workbook = open_workbook(path, name)
    if sheet is not None and sheet not in workbook.sheet_names:
        raise InputError(f"{name}: no sheet '{sheet}'. {suggestion(sheet, workbook.sheet_names)}")
    sheets = {
        title: [list(map(_text, row)) for row in workbook.get_sheet_by_name(title).to_python(skip_empty_area=False)]
        for title in ([sheet] if sheet else workbook.sheet_names)
    }
    scores = {title: max(map(score, rows[:TITLE_ROWS]), default=0) for title, rows in sheets.items()}
    best = [title for title in sheets if scores[title] == max(scores.values())]
    if len(best) > 1 and scores[best[0]]:
        raise InputError(f"{name}: sheets {', '.join(best)} all look like this table. Name one with `sheet`.")
    return sheets[best[0]]


def _text(cell: object) -> str:
    if isinstance(cell, float):  # the exponent keeps 1.234 from looking like a thousand
        return str(int(cell)) if cell.is_integer() else repr(cell) + ("" if "e" in repr(cell) else "e0")
    return cell.strftime("%Y-%m-%d") if isinstance(cell, date) else str(cell)


def _header_row(rows: Sequence[Sequence[str]], score: Score) -> int:
    top = range(min(len(rows), TITLE_ROWS))
    return max(top, key=lambda row: (score(rows[row]), any(rows[row])), default=0)


def _delimited_pieces(path: Path, name: str, score: Score, in_pieces: bool) -> Iterator[Cells]:
    """Each piece ends with a row: on a line end that no quote leaves open. UTF-16 is not cut."""
    size = path.stat().st_size
    with path.open("rb") as file:
        pieces = max(size // limits.PIECE_BYTES, 1) if in_pieces and b"\0" not in file.read(200) else 1
        file.seek(0)
        cells, lines = None, 0
        while cells is None or file.tell() < size:
            wanted = size // pieces
            parts = [file.read(wanted if size - file.tell() > 1.5 * wanted else -1), file.readline()]
            quotes = sum(part.count(b'"') for part in parts)
            while quotes % 2 and parts[-1]:
                parts.append(file.readline())
                quotes += parts[-1].count(b'"')
            content = b"".join(parts)
            text, lines = decoded(content, name, lines), lines + content.count(b"\n")
            yield (cells := _delimited(text, name, score) if cells is None else _continued(text, name, cells))


def _rows(separator: str, text: str) -> Iterator[list[str]]:
    return csv.reader(io.StringIO(text, newline=""), delimiter=separator, skipinitialspace=separator != "\t")


def _delimited(text: str, name: str, score: Score) -> Cells:
    tops = {separator: list(islice(_rows(separator, text[:100_000]), TITLE_ROWS)) for separator in ",;\t|"}
    first_filled = {s: next((len(row) for row in top if any(row)), 0) for s, top in tops.items()}
    separator = max(tops, key=lambda s: (max(map(score, tops[s]), default=0), first_filled[s], s == ";"))
    top = tops[separator]
    header = _header_row(top, score)
    is_plain = top and not any("\n" in cell or "\r" in cell for row in top[: header + 1] for cell in row)
    if is_plain and (columns := _quickly(text, separator, len(top[header]), header + 1)):
        return Cells(top[header], _frame(columns, header + 2), separator)
    return _from_rows(name, list(_rows(separator, text.rstrip("\x1a"))), score)._replace(separator=separator)


def _continued(text: str, name: str, before: Cells) -> Cells:
    first = before.rows.index.stop
    if columns := _quickly(text, before.separator, len(before.headers), 0):
        return before._replace(rows=_frame(columns, first))
    return before._replace(rows=_body(name, before.headers, list(_rows(before.separator, text.rstrip("\x1a"))), first))


def _quickly(text: str, separator: str, width: int, skipped: int) -> list[pa.ChunkedArray]:
    """Nothing if rows are of uneven length, which the slower reader places, or if it might read quotes otherwise."""
    if ' "' in text:
        return []
    names = list(map(str, range(width)))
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


def _from_rows(name: str, rows: list[list[str]], score: Score) -> Cells:
    if not any(map(any, rows)):
        raise InputError(f"{name}: the file is empty.")
    header = _header_row(rows, score)
    return Cells(rows[header], _body(name, rows[header], rows[header + 1 :], header + 2))


def _body(name: str, headers: list[str], rows: list[list[str]], first: int) -> pd.DataFrame:
    width = len(headers)
    for number, row in enumerate(rows, start=first):
        if any(cell.strip() for cell in row[width:]):
            raise InputError(
                f"{name}, row {number}: {len(row)} cells under {width} headers. Is a decimal comma unquoted?"
            )
        if sum(map(bool, row)) > 1 and len(row) < width - headers.count(""):
            raise InputError(f"{name}, row {number}: {len(row)} cells under {width} headers. Is the row cut short?")
    padded = [row[:width] + [""] * (width - len(row)) for row in rows]
    return pd.DataFrame(padded, range(first, first + len(rows)), range(width), dtype="str")
