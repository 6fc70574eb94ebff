"""Lapse tables: by seniority, by age, or by both."""

import numpy as np

from alm.case import layouts
from alm.errors import InputError
from alm.files.folder import CaseFolder
from alm.files.tables import read_table, row_problems
from alm.liabilities.lapses import LapseTable
from alm.settings.sources import TableSource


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
