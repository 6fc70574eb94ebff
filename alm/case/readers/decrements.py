"""Mortality and lapse tables."""

from functools import cache
from importlib.resources import files
from math import nan
from pathlib import Path

import numpy as np
import pandas as pd

from alm.case import layouts
from alm.case.layouts import Column
from alm.case.readers.folder import CaseFolder
from alm.case.readers.tables import checked, read_cells, read_table, row_problems
from alm.case.settings.sources import MortalitySource, TableSource
from alm.errors import InputError, suggestion
from alm.liabilities.lapses import LapseTable
from alm.liabilities.mortality import MAX_AGE, Mortality, MortalityTable

_SHIPPED = files(__package__) / "regulatory"
REGULATORY_TABLES = sorted(file.name.removesuffix(".txt") for file in _SHIPPED.iterdir())
_CAVEATS = {
    "TPG93": "TPG93 by name is the generation 1993 alone, used for every birth year. Give a file for the whole table.",
    "TPRV93": "TPRV93 by name is the generation 1950, without its age shifts.",
}


def read_mortality(folder: CaseFolder, source: MortalitySource, calendar_year: int) -> Mortality:
    return Mortality(read_life_table(folder, source.male), read_life_table(folder, source.female), calendar_year)


def read_life_table(folder: CaseFolder, name: TableSource) -> MortalityTable:
    """A regulatory table by name; or a file of `age, lx`, of `age, qx`, or of `age` and lx for each birth year."""
    known = {table.replace("-", ""): table for table in REGULATORY_TABLES}
    if table := known.get("".join(filter(str.isalnum, name)).upper()):
        if table in _CAVEATS:
            folder.warn(_CAVEATS[table])
        return regulatory_table(table)
    if not Path(name).suffix and not (folder.root / name).exists():
        raise InputError(f"{name}: neither a file nor a regulatory table. {suggestion(name, REGULATORY_TABLES)}")

    cells = read_cells(folder.locate(name), name)
    generations = sorted((header for header in cells.columns if header.isdigit()), key=int)
    if "qx" in cells and "lx" not in cells:
        columns = [Column("qx", "rate", 0, 1)]
    elif generations and "lx" not in cells:
        columns = [Column(generation, "number", 0, default=nan) for generation in generations]
        if int(generations[-1]) - int(generations[0]) >= len(generations):
            raise InputError(f"{name}: a birth year is missing between {generations[0]} and {generations[-1]}.")
    else:
        columns = [Column("lx", "number", 0)]
    values = _by_year(name, checked(folder, name, cells, (Column("age", "whole", 0, 150), *columns)), "age")
    grid = values.set_index("age").reindex(range(values["age"].max() + 1)).to_numpy().T
    if columns[0].name == "qx":
        return MortalityTable.from_rates(name, grid)
    _check_survivors(name, values.drop(columns="age"))
    return MortalityTable.from_survivors(name, grid, 0 if columns[0].name == "lx" else int(generations[0]))


@cache
def regulatory_table(name: str) -> MortalityTable:
    lines = [line.split() for line in (_SHIPPED / f"{name}.txt").read_text().splitlines() if not line.startswith("#")]
    survivors = np.full((len(lines), MAX_AGE + 1), nan)
    for row, (_, first_age, *lx) in zip(survivors, lines, strict=True):
        row[int(first_age) :][: len(lx)] = lx
    return MortalityTable.from_survivors(name, survivors, 0 if lines[0][0] == "-" else int(lines[0][0]))


def read_lapses(folder: CaseFolder, source: float | TableSource) -> LapseTable:
    if isinstance(source, float):
        return LapseTable(np.array([[source]]))
    table, name = read_table(folder, source, layouts.LAPSES), str(source)
    axes = [axis for axis in ("age", "seniority") if table[axis].nunique() > 1] or ["seniority"]
    problems = row_problems(name, axes[-1], table[axes[-1]], table.duplicated(axes), "{} appears twice.")
    if table["seniority"].min() != 0:
        problems.append(f"{name}, seniority: the table must start at 0, the first year of a contract.")
    if problems:
        raise InputError(*problems)
    ages, seniorities = (range(table[axis].min(), table[axis].max() + 1) for axis in ("age", "seniority"))
    grid = table.pivot(index="age", columns="seniority", values="rate").reindex(index=ages, columns=seniorities)
    if grid.isna().any(axis=None):
        row, column = np.argwhere(grid.isna())[0]
        missing = {"age": ages[row], "seniority": seniorities[column]}
        raise InputError(f"{name}: no rate for {' and '.join(f'{axis} {missing[axis]}' for axis in axes)}.")
    return LapseTable(
        np.pad(grid.to_numpy(), ((ages.start, 0), (0, 0)), mode="edge")
    )  # the youngest age holds below it


def _by_year(name: str, table: pd.DataFrame, column: str) -> pd.DataFrame:
    """Sorted by a column that must count up by one."""
    table = table.sort_values(column, kind="stable")
    steps = table[column].diff()
    problems = row_problems(name, column, table[column], steps == 0, "{} appears twice.")
    problems += row_problems(name, column, table[column], steps > 1, "rows are missing before {}.")
    if problems:
        raise InputError(*problems)
    return table


def _check_survivors(name: str, survivors: pd.DataFrame) -> None:
    problems = []
    for column, lx in survivors.items():
        hole = lx.isna() & lx.ffill().notna() & (lx.bfill() > 0)
        problems += row_problems(name, str(column), lx, hole, "the cell is empty.")
        problems += row_problems(name, str(column), lx, lx.diff() > 0, "{:g} survivors, more than at the age before.")
        if not (lx > 0).any():
            problems.append(f"{name}, {column}: nobody is alive at any age.")
    if problems:
        raise InputError(*problems)
