"""`results.xlsx`: one subject a sheet, numbers as numbers, and text as text."""

import io
import math
from collections.abc import Sequence
from typing import Any

import pandas as pd
import xlsxwriter

from alm.report.content import Content, Table
from alm.report.figure_names import describe
from alm.report.language import Language
from alm.report.tables import STATES, flattened, kind_of, sheet_name
from alm.store.run import Run

MOST_CELLS, MOST_COLUMNS = 500_000, 16_000
_FORMATS = {"amount": "#,##0", "ratio": "0.00%", "number": "General", "error": "0.0E+00", "": "General"}


def workbook(run: Run, content: Content, say: Language) -> bytes:
    out, results = io.BytesIO(), run.results
    names = {name: describe(name, say, run.kind) for name in results.figures}
    figures = [(names[name].label, *figure, name) for name, figure in results.figures.items()]
    controls = [(say(c.name.replace("_", " ")), say(STATES[c.passed]), say.message(c.detail)) for c in results.controls]
    controls += [(say("Warning"), "", say.message(warning)) for warning in results.warnings]
    sources = [*run.manifest["inputs"].items(), *run.manifest["versions"].items()]

    def table(title: str, rows: Sequence[Any], *headers: str) -> Table:
        return Table(say(title), pd.DataFrame(rows, columns=[say(header) for header in headers], dtype=object))

    with xlsxwriter.Workbook(out, {"in_memory": True}) as book:
        writer = _Writer(book, say)
        note = "" if results.passed else say("A control failed. Do not rely on these figures.")
        first = table("Figures", figures, "Amounts in euros", "Value", "Standard error", "Name")
        writer.add(Table(first.title, first.rows, note=note), [name.kind for name in names.values()])
        writer.add(table("Controls", controls, "Control", "State", "Detail"))
        for sheet in content.sheets:
            writer.add(sheet)
        own = {"rules": run.manifest["rules"]} if run.manifest["rules"] else {}
        writer.add(table("Assumptions", list(flattened(run.manifest["case"] | own)), "Key", "Value"))
        writer.add(table("Inputs", sources, "File or package", "SHA-256 or version"))
    return out.getvalue()


class _Writer:
    def __init__(self, book: Any, say: Language) -> None:
        self._book, self._say = book, say
        self._formats = {kind: book.add_format({"num_format": form}) for kind, form in _FORMATS.items()}
        self._header = book.add_format(
            {"bold": True, "font_color": "white", "bg_color": "#1F3A5F", "text_wrap": True, "valign": "top"}
        )
        self._note = book.add_format({"bold": True, "font_color": "#B3261E"})

    def add(self, table: Table, row_kinds: Sequence[str] = ()) -> None:
        sheet = self._book.add_worksheet(sheet_name(table.title, [each.name for each in self._book.worksheets()]))
        rows = table.rows.iloc[: max(MOST_CELLS // max(table.rows.shape[1], 1), 1), :MOST_COLUMNS]
        cut = self._say("This sheet is cut short. The run's folder has the whole table.") * (
            rows.shape != table.rows.shape
        )
        if top := int(bool(note := " ".join([table.note, cut]).strip())):
            sheet.write_string(0, 0, note, self._note)
        for column, header in enumerate(rows):
            cells, kind = rows.iloc[:, column].tolist(), kind_of(table, column)
            longest = max((len(cell) for cell in cells if isinstance(cell, str)), default=0)
            sheet.set_column(column, column, min(max(longest + 2, 17), 70))
            sheet.write_string(top, column, str(header), self._header)
            for row, cell in enumerate(cells):
                self._write(sheet, top + 1 + row, column, cell, row_kinds[row] if row_kinds else kind)
        sheet.freeze_panes(top + 1, 1)

    def _write(self, sheet: Any, row: int, column: int, cell: Any, kind: str) -> None:
        """Never through `write`, which takes some texts for formulas or links."""
        if isinstance(cell, bool):
            sheet.write_boolean(row, column, cell)
        elif isinstance(cell, int | float):
            if math.isfinite(cell):
                sheet.write_number(row, column, cell, self._formats[kind])
        elif not pd.isna(cell):
            sheet.write_string(row, column, str(cell))
