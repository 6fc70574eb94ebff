"""From a CSV, Excel or Parquet file to its header and its cells, as text."""

import codecs
import csv
import io
import re
import zipfile
from collections.abc import Callable, Iterable, Sequence
from datetime import date
from itertools import islice
from pathlib import Path
from typing import NamedTuple

import pandas as pd
import pyarrow as pa
import pyarrow.csv
import pyarrow.parquet
from python_calamine import CalamineError, CalamineWorkbook

from alm.case.readers import limits
from alm.errors import InputError, suggestion

TITLE_ROWS = 50
Score = Callable[[Sequence[str]], int]
"""How many of a row's cells are headers that the reader looks for."""


class Cells(NamedTuple):
    headers: list[str]
    rows: pd.DataFrame  # columns by position; indexed by the row numbers that the user sees; no empty row
    separator: str = ""


def decoded(content: bytes, name: str) -> str:
    """UTF-8 with or without a mark, UTF-16, or else Windows-1252."""
    head = content[:200]
    if head.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        encodings = ["utf-16"]
    elif b"\0" in head:
        encodings = ["utf-16-be" if head[::2].count(0) > head[1::2].count(0) else "utf-16-le"]
    else:
        encodings = ["utf-8-sig", "cp1252"]
    for encoding in encodings:
        try:
            text = content.decode(encoding)
        except UnicodeDecodeError:
            continue
        if encoding == "cp1252" and (mixed := re.search(rb"\xc3[\xa0-\xbf]", content)):
            line = content.count(b"\n", 0, mixed.start()) + 1
            raise InputError(f"{name}: line {line} is in UTF-8, but not all of the file is. Save it in one encoding.")
        if "\0" not in text:
            return text
    raise InputError(f"{name}: not text in UTF-8, UTF-16 or Windows-1252.")


def read_cells(path: Path, name: str, score: Score, sheet: str | None = None) -> Cells:
    """The header is the first of the rows that score best. The kind of file is told by its content."""
    with path.open("rb") as file:
        magic = file.read(4)
    try:
        if magic == b"PAR1":
            cells = _parquet(path, name)
        elif is_workbook(path):
            cells = _from_rows(name, _sheet_rows(path, name, score, sheet), score)
        else:
            cells = _delimited(decoded(path.read_bytes(), name), name, score)
    except (pa.ArrowException, csv.Error, OSError) as error:
        raise InputError(f"{name}: not a readable table: {error}") from None
    _check_size(name, *cells.rows.shape)
    rows = cells.rows
    for position in rows:  # narrow down to the rows that are empty throughout
        rows = rows[rows[position].str.strip() == ""]
    return cells._replace(rows=cells.rows.drop(rows.index) if len(rows) else cells.rows)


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


def _parquet(path: Path, name: str) -> Cells:
    metadata = pyarrow.parquet.read_metadata(path)
    _check_size(name, metadata.num_rows, metadata.num_columns)
    table = pyarrow.parquet.read_table(path)
    texts = [column.cast(pa.string()).fill_null("") for column in table.columns]
    return Cells(table.column_names, _frame(texts, first_row=1), separator="typed")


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


def _delimited(text: str, name: str, score: Score) -> Cells:
    def rows(separator: str, content: str) -> Iterable[list[str]]:
        return csv.reader(io.StringIO(content, newline=""), delimiter=separator, skipinitialspace=separator != "\t")

    tops = {separator: list(islice(rows(separator, text[:100_000]), TITLE_ROWS)) for separator in ",;\t|"}
    first_filled = {s: next((len(row) for row in top if any(row)), 0) for s, top in tops.items()}
    separator = max(tops, key=lambda s: (max(map(score, tops[s]), default=0), first_filled[s], s == ";"))
    top = tops[separator]
    header = _header_row(top, score)
    if top and not any("\n" in cell or "\r" in cell for row in top[: header + 1] for cell in row) and ' "' not in text:
        names = list(map(str, range(len(top[header]))))
        try:
            table = pyarrow.csv.read_csv(
                io.BytesIO(text.encode()),
                pyarrow.csv.ReadOptions(skip_rows=header + 1, column_names=names),
                pyarrow.csv.ParseOptions(delimiter=separator, ignore_empty_lines=False),
                pyarrow.csv.ConvertOptions(column_types=dict.fromkeys(names, pa.string())),
            )
            return Cells(top[header], _frame(table.columns, header + 2), separator)
        except pa.ArrowInvalid:
            pass  # rows of uneven length: the slower reader says where
    return _from_rows(name, list(rows(separator, text.rstrip("\x1a"))), score)._replace(separator=separator)


def _from_rows(name: str, rows: list[list[str]], score: Score) -> Cells:
    if not any(map(any, rows)):
        raise InputError(f"{name}: the file is empty.")
    header = _header_row(rows, score)
    width, body = len(rows[header]), rows[header + 1 :]
    for number, row in enumerate(body, start=header + 2):
        if any(cell.strip() for cell in row[width:]):
            raise InputError(
                f"{name}, row {number}: {len(row)} cells under {width} headers. Is a decimal comma unquoted?"
            )
        if sum(map(bool, row)) > 1 and len(row) < width - rows[header].count(""):
            raise InputError(f"{name}, row {number}: {len(row)} cells under {width} headers. Is the row cut short?")
    padded = [row[:width] + [""] * (width - len(row)) for row in body]
    return Cells(rows[header], pd.DataFrame(padded, range(header + 2, len(rows) + 1), range(width), dtype="str"))
