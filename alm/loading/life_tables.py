"""Mortality tables: by name, as lx or qx, long or wide, or in XTbML."""

import re
from dataclasses import replace
from functools import cache
from importlib.resources import files
from math import isfinite, nan
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pandas as pd

from alm.errors import InputError, suggestion
from alm.files.columns import Column
from alm.files.folder import CaseFolder, at_home
from alm.files.headers import names_of
from alm.files.tables import RawTable, read_table, row_problems
from alm.liabilities.mortality import MAX_AGE, Mortality, MortalityTable
from alm.loading.select_tables import select_rates
from alm.settings.sources import MortalitySource, TableSource

_SHIPPED = files(__package__) / "regulatory"
REGULATORY_TABLES = sorted(file.name.removesuffix(".txt") for file in _SHIPPED.iterdir())
_CAVEATS = {
    "TPG93": "TPG93 by name is the generation 1993 alone, used for every birth year. Give a file for the whole table.",
    "TPRV93": "TPRV93 by name is the generation 1950, without its age shifts.",
}
_AGE = Column("age", "whole", 0, 150)
_SPELLINGS = {
    "age": r"x|ages|age_(x|exact|revolu|en_annees)",
    "lx": r"(?!quotient)(.*_)?(s_?x|l_x|survivants|survivors)|(nombre_de_)?(survivants|survivors)_.*",
    "qx": r"(.*_)?q_x(_x_1)?|(quotient|taux|probabilite)s?_de_(mortalite|deces)(_.*)?|(death|mortality)_rate",
}
_SHIFTS = (
    Column("table", "text", default=""),
    Column("age_from", "whole", 0, 200),
    Column("age_to", "whole", 0, 200),
    Column("shift", "whole", -50, 50),
)


def read_mortality(folder: CaseFolder, source: MortalitySource, calendar_year: int) -> Mortality:
    tables = [read_life_table(folder, name) for name in (source.male, source.female)]
    if source.age_shifts is not None:
        tables = [table.shifted(_age_shifts(folder, source.age_shifts, table.name)) for table in tables]
    return Mortality(tables[0], tables[1], calendar_year)


def table_key(name: str) -> str:
    return "".join(filter(str.isalnum, name)).upper()


def _age_shifts(folder: CaseFolder, source: int | TableSource, table: str) -> np.ndarray:
    """On (age,). Ages in no band take the nearest one."""
    if isinstance(source, int):
        return np.full(MAX_AGE + 1, source)
    bands = read_table(folder, source, _SHIFTS)
    bands = bands[bands["table"].map(table_key).isin(["", table_key(Path(table).stem)])].sort_values("age_from")
    if bands.empty or (bands["age_from"].to_numpy()[1:] != bands["age_to"].to_numpy()[:-1] + 1).any():
        raise InputError(f"{source}: give bands of ages for the table {Path(table).stem}, with no gap and no overlap.")
    return bands["shift"].to_numpy()[
        np.maximum(np.searchsorted(bands["age_from"], np.arange(MAX_AGE + 1), "right") - 1, 0)
    ]


def read_life_table(folder: CaseFolder, source: TableSource) -> MortalityTable:
    name = str(source)
    if table := {table_key(table): table for table in REGULATORY_TABLES}.get(table_key(name)):
        if table in _CAVEATS:
            folder.warn(_CAVEATS[table])
        return regulatory_table(table)
    if not Path(name).suffix and name not in folder.hashes and not (folder.root / at_home(name)).exists():
        raise InputError(f"{name}: neither a file nor a regulatory table. {suggestion(name, REGULATORY_TABLES)}")
    if name.lower().endswith(".xml"):
        return _built(name, *_xtbml(folder.locate(name), name))
    raw = RawTable(folder, source, ["age", "lx", "qx", "generation", "seniority"], spellings=_SPELLINGS)
    for ages in raw.positions("age")[:1]:  # the last may be open-ended
        raw.cells.rows[ages] = raw.cells.rows[ages].str.replace(r"\s*(\+|(et|ou) plus|and over)\s*$", "", regex=True)
    if (by_policy_year := select_rates(raw, _AGE)) is None:
        return _built(name, *_tabular(raw, source))
    *select, ultimate = (_built(name, rates.to_frame(0), True) for _, rates in by_policy_year.items())
    return replace(ultimate, select=tuple(select))


@cache
def regulatory_table(name: str) -> MortalityTable:
    lines = [line.split() for line in (_SHIPPED / f"{name}.txt").read_text().splitlines() if not line.startswith("#")]
    survivors = np.full((len(lines), MAX_AGE + 1), nan)
    for row, (_, first_age, *lx) in zip(survivors, lines, strict=True):
        row[int(first_age) :][: len(lx)] = lx
    return MortalityTable.from_survivors(name, survivors, 0 if lines[0][0] == "-" else int(lines[0][0]))


def _tabular(raw: RawTable, source: TableSource) -> tuple[pd.DataFrame, bool | None]:
    """Values on (age, generation), and whether they are death rates, if the headers say."""
    generations = [header for header in raw.headers if re.fullmatch(r"(18|19|20|21)\d\d", header)]
    mapped = raw.source.columns
    named = {name for name in ("lx", "qx") if set(names_of(name)) & set(raw.headers)}
    chosen = ({"lx", "qx"} & set(mapped)) or named or set(filter(raw.has, ("lx", "qx")))
    are_rates = chosen == {"qx"}
    if generations and not chosen:
        table, keys = raw.checked((_AGE, *(Column(year, "number", 0, default=nan) for year in generations))), ["age"]
    else:
        value = Column("qx", "rate", 0, 1) if are_rates else Column("lx", "number", 0)
        table = raw.checked((_AGE, Column("generation", "whole", 0, 2200, default=0), value))
        keys = ["generation", "age"]
    problems = row_problems(source, "age", table["age"], table.duplicated(keys), "{} appears twice.")
    if "lx" in table:
        rises = table.sort_values(keys).groupby("generation")["lx"].diff().reindex(table.index) > 0
        problems += row_problems(source, "lx", table["lx"], rises, "{:g} survivors, more than at the age before.")
    if problems:
        raise InputError(*problems)
    if "generation" in table:
        return table.pivot(index="age", columns="generation", values=value.name), are_rates
    return table.set_index("age").rename(columns=int), None


def _xtbml(path: Path, name: str) -> tuple[pd.DataFrame, None]:
    """Axes are told apart by their values, since files swap their names."""
    content = path.read_bytes()
    try:
        if b"<!DOCTYPE" in content.replace(b"\0", b""):
            raise ValueError("it declares a document type")
        [table] = ElementTree.fromstring(content).iter("Table")
        if float(table.findtext("MetaData/ScalingFactor") or 0):
            raise ValueError("its values are scaled")
        cells = [
            (*sorted((int(axis.get("t", 10_000)), int(cell.attrib["t"]))), float(cell.text))
            for axis in table.findall("Values/Axis")
            for cell in axis.iter("Y")
            if cell.text and cell.text.strip()
        ]
        years = {year for _, year, _ in cells}
        is_dated = years == {10_000} or all(1800 <= year <= 2200 for year in years)
        if not (cells and is_dated and all(0 <= age <= 150 for age, _, _ in cells)):
            raise ValueError("its axes are not ages and birth years")
        if not all(isfinite(value) for _, _, value in cells):
            raise ValueError("some values are not numbers")
        grid = pd.DataFrame(cells, columns=["age", "generation", "value"]).pivot(
            index="age", columns="generation", values="value"
        )
    except (ElementTree.ParseError, ValueError, LookupError) as error:
        raise InputError(f"{name}: not one XTbML table by age, or by age and birth year: {error}.") from None
    return grid, None


def _built(name: str, grid: pd.DataFrame, are_rates: bool | None) -> MortalityTable:
    grid = grid.reindex(index=range(grid.index.max() + 1), columns=range(grid.columns.min(), grid.columns.max() + 1))
    if are_rates is None:  # survivors fall with age, and death rates end higher than they start
        are_rates = bool(grid.max(axis=None) <= 1 and (grid.ffill().iloc[-1] > grid.bfill().iloc[0]).all())
    for generation, column in grid.items():
        where = f"{name}, generation {generation}" if grid.shape[1] > 1 else name
        hole = column.isna() & column.ffill().notna() & (column.bfill() > 0)
        if hole.any() or not (column.notna() if are_rates else column > 0).any():
            raise InputError(f"{where}: no value at age {hole.idxmax()}.")
        if (column < 0).any() or (not are_rates and (column.diff() > 0).any()):
            raise InputError(f"{where}: survivors must not be negative, nor rise with age.")
    build = MortalityTable.from_rates if are_rates else MortalityTable.from_survivors
    return build(name, grid.to_numpy().T, int(grid.columns[0]) if grid.shape[1] > 1 else 0)
