"""The one reader of tables: from a file to checked columns."""

from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.csv

from alm.arrays import Bools
from alm.case.layouts import Column, Layout
from alm.case.readers.folder import CaseFolder
from alm.case.settings.base import out_of_range
from alm.errors import InputError, suggestion

MAX_ROWS_LISTED = 5


def read_table(folder: CaseFolder, name: str, layout: Layout) -> pd.DataFrame:
    """The columns of `layout`, indexed by the row numbers that the user sees."""
    return checked(folder, name, read_cells(folder.locate(name), name), layout)


def empty_table(layout: Layout) -> pd.DataFrame:
    kinds = {"text": "str", "sex": "str", "whole": "int64"}
    return pd.DataFrame({column.name: pd.Series(dtype=kinds.get(column.kind, "float64")) for column in layout})


def read_cells(path: Path, name: str) -> pd.DataFrame:
    """The cells of a CSV file as text, or those of a Parquet file as they are."""
    try:
        if path.suffix.lower() in (".parquet", ".pq"):
            cells, first_row = pd.read_parquet(path).reset_index(drop=True), 1
        else:
            lines = pyarrow.csv.ParseOptions(ignore_empty_lines=False)
            as_text = dict.fromkeys(pyarrow.csv.open_csv(path, parse_options=lines).schema.names, pa.string())
            options = pyarrow.csv.ConvertOptions(column_types=as_text)
            cells, first_row = pyarrow.csv.read_csv(path, parse_options=lines, convert_options=options).to_pandas(), 2
    except (ValueError, OSError) as error:
        raise InputError(f"{name}: not a readable table: {error}") from None
    cells.columns = [str(header).strip().lower() for header in cells.columns]
    if cells.columns.has_duplicates:
        raise InputError(f"{name}: column '{cells.columns[cells.columns.duplicated()][0]}' appears twice.")
    cells.index += first_row
    return cells[(cells != "").any(axis=1)]


def checked(folder: CaseFolder, name: str, cells: pd.DataFrame, layout: Layout) -> pd.DataFrame:
    """`cells` converted to `layout`. Raises every problem at once."""
    problems: list[str] = []
    columns = {}
    for column in layout:
        if column.name in cells:
            columns[column.name] = _converted(name, cells[column.name], column, problems)
        elif column.default is None:
            problems.append(f"{name}: column '{column.name}' is missing. {suggestion(column.name, cells.columns)}")
        else:
            columns[column.name] = pd.Series(column.default, index=cells.index)
    if cells.empty:
        problems.append(f"{name}: the table has no rows.")
    if problems:
        raise InputError(*problems)
    if unused := [header for header in cells.columns if header not in columns]:
        folder.warn(f"{name}: columns not used: {', '.join(unused)}.")
    return pd.DataFrame(columns)


def row_problems(name: str, column: str, values: pd.Series, bad: Bools | pd.Series, why: str) -> list[str]:
    """One message for each of the first bad rows, `why` being a template for their value, and a count of the rest."""
    rows = values[np.asarray(bad)]
    listed = [f"{name}, row {row}, {column}: {why.format(value)}" for row, value in rows[:MAX_ROWS_LISTED].items()]
    rest = len(rows) - MAX_ROWS_LISTED
    return listed + ([f"{name}, {column}: the same in {rest:,} more rows."] if rest > 0 else [])


def _converted(name: str, cells: pd.Series, column: Column, problems: list[str]) -> pd.Series:
    text = cells.astype("str").fillna("").str.strip()
    empty = text == ""
    if not column.may_be_empty:
        problems += row_problems(name, column.name, text, empty, "the cell is empty.")
    if column.kind == "text":
        return text
    if column.kind == "sex":
        sex = text.str.upper()
        problems += row_problems(name, column.name, text, ~empty & ~sex.isin(["M", "F"]), "'{}' is not M or F.")
        return sex

    is_number = text.str.fullmatch(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d{1,2})?%?")
    problems += row_problems(name, column.name, text, ~empty & ~is_number, "'{}' is not a number.")
    values = text.where(is_number).str.replace("%", "e-2").astype("float64[pyarrow]").astype("float64")
    outside = (values < column.low) | (values > column.high)
    reasons = values[outside].map(lambda value: out_of_range(value, column.low, column.high, column.kind == "rate"))
    problems += row_problems(name, column.name, reasons, np.ones(len(reasons), dtype=bool), "{}")
    if column.above_low:
        problems += row_problems(name, column.name, values, values == column.low, "must be above {:g}.")
    if column.kind == "whole":
        problems += row_problems(name, column.name, values, values % 1 > 0, "{:g} is not a whole number.")
        if not column.may_be_empty:
            return values.fillna(0).astype("int64")
    return values
