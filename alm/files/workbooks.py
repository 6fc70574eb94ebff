"""Excel workbooks, opened within limits."""

import io
import re
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

from python_calamine import CalamineWorkbook

from alm.errors import InputError
from alm.files import limits
from alm.files.extent import column_number, far_cell
from alm.files.values import is_figure

_ERROR_CELL = re.compile(rb'<c r="([A-Z]+)(\d+)"[^<>]* t="e"[^<>]*>(?:<f[^<]*(?:</f>)?)?<v>([^<]+)')


def is_workbook(path: Path) -> bool:
    with path.open("rb") as file:
        return file.read(4) in (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")


class Workbook:
    def __init__(self, path: Path, name: str) -> None:
        self._name, self._path = name, path
        with self._reading():
            if zipfile.is_zipfile(path):
                self._check_size(path)
            self._book = CalamineWorkbook.from_filelike(io.BytesIO(path.read_bytes()))
        self.sheets: list[str] = self._book.sheet_names

    def values(self, sheet: str) -> list[list[Any]]:
        with self._reading():
            self._check_extent(sheet, self._xml(sheet))
            return self._book.get_sheet_by_name(sheet).to_python(skip_empty_area=False)

    def texts(self, sheet: str) -> list[list[str]]:
        """A word in a cell that is merged over several rows holds for each. A number does not: it could be a sum."""
        with self._reading():
            self._check_extent(sheet, xml := self._xml(sheet))
            errors, xml = _errors(xml), b""
            cells = self._book.get_sheet_by_name(sheet)
            rows = [list(map(_text, row)) for row in cells.to_python(skip_empty_area=False)]
            for (number, column), error in errors.items():
                rows[number][column] = error
            for (top, column), (bottom, _) in cells.merged_cell_ranges or ():
                if top < len(rows) and column < len(rows[top]) and not is_figure(word := rows[top][column]):
                    for row in rows[top : bottom + 1]:
                        row[column] = word if any(row) else ""
        return rows

    def _xml(self, sheet: str) -> bytes:
        """Nothing unless the workbook is of the kind .xlsx."""
        if not zipfile.is_zipfile(self._path):
            return b""
        with zipfile.ZipFile(self._path) as archive:
            if "xl/workbook.xml" not in archive.namelist():
                return b""
            listed = ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet")
            [own] = (
                value
                for each in listed
                if each.get("name") == sheet
                for key, value in each.items()
                if key.endswith("}id")
            )
            parts = {
                each.get("Id"): each.get("Target", "")
                for each in ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
            }
            return archive.read("xl/" + parts[own].removeprefix("/").removeprefix("xl/"))

    def _check_extent(self, sheet: str, xml: bytes) -> None:
        if far := far_cell(xml):
            raise InputError(f"{self._name}, sheet {sheet}: the cell {far} is far from any table. Clear it.")

    @contextmanager
    def _reading(self) -> Iterator[None]:
        try:
            yield
        except (InputError, KeyboardInterrupt, SystemExit, MemoryError):
            raise
        except BaseException as error:  # a damaged file can make the reader panic, which is no `Exception`
            raise InputError(f"{self._name}: not a readable workbook: {error}. Save it again, or as CSV.") from None

    def _check_size(self, path: Path) -> None:
        with zipfile.ZipFile(path) as archive:
            if sum(entry.file_size for entry in archive.infolist()) > limits.WORKBOOK_BYTES:
                raise InputError(f"{self._name}: over {limits.WORKBOOK_BYTES:,} bytes once unzipped. Save it as CSV.")


def _errors(xml: bytes) -> dict[tuple[int, int], str]:
    """Cells such as #N/A, by row and column from 0. The reader shows them as empty."""
    found = _ERROR_CELL.findall(xml) if b't="e"' in xml else []
    return {(int(row) - 1, column_number(letters) - 1): error.decode() for letters, row, error in found}


def _text(cell: object) -> str:
    if isinstance(cell, float):  # the exponent keeps 1.234 from looking like a thousand
        return str(int(cell)) if cell.is_integer() else repr(cell) + ("" if "e" in repr(cell) else "e0")
    return cell.strftime("%Y-%m-%d") if isinstance(cell, date) else str(cell)
