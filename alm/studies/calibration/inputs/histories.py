"""Histories of rates, prices and indices, as statistical offices and data vendors publish them."""

import re
from math import nan
from pathlib import Path

import pandas as pd

from alm.errors import InputError, suggestion
from alm.files import values
from alm.files.columns import Column
from alm.files.folder import CaseFolder
from alm.files.headers import names_of, plain
from alm.studies.calibration.history import History
from alm.studies.calibration.inputs.table import MarketTable, open_table

DATE = ("date", "month", "quarter", "year", "period", "time_period", "observation_date", "mois", "trimestre", "periode")
VALUE = ("adj_close", "close", "cloture", "rate", "index", "indice", "value", "valeur", "obs_value", "price", "cours")
NO_VALUE = ("null", "na", "n/a", "#n/a", "nan", "nd", "-", ".")
_PERIODS = (  # as the first day of their last month
    (r"^(\d{4})$", r"\1-12-01"),
    (r"^(\d{4})[-/ ]?[QT]([1-4])$", lambda found: f"{found[1]}-{3 * int(found[2])}-01"),
    (r"^(\d{4})(?:[-/]M?|M)(\d\d?)$", r"\1-\2-01"),
    (r"^(\d\d?)[-/](\d{4})$", r"\2-\1-01"),
)


def read_history(folder: CaseFolder, given: str, scale: float | None) -> History:
    """`given` is NAME=FILE or NAME=FILE:COLUMN. `scale` applies to rates."""
    name, _, file = given.partition("=")
    if not (re.fullmatch(r"[\w-]+", name) and file):
        raise InputError(f"--history {given}: write NAME=FILE, with rates, inflation, equity, property or a new name.")
    column = ""
    if ":" in file[2:] and not Path(file).exists():
        file, _, column = file.rpartition(":")
    raw = open_table(folder, file, DATE, VALUE, [column] if column else [])
    date = raw.named(DATE)
    value = _value_column(raw, column, date)
    for position in (position for position, header in enumerate(raw.headers) if header == value):
        cells = raw.cells.rows[position]
        raw.cells.rows[position] = cells.mask(cells.str.strip().str.lower().isin(NO_VALUE), "")
    levels = (
        Column(value, "rate", -0.1, 0.3, nan)
        if name == "rates"
        else Column(value, "number", 0, default=nan, above_low=True)
    )
    table = raw.scaled((Column(date, "text"), levels), [value] if name == "rates" else [], scale)
    dates = _dates(raw, table[date])
    known = table[value].notna()
    if not known.all():
        folder.warn(f"{file}: rows with no value are left out: {(~known).sum()}, the first being row {known.idxmin()}.")
    raw.refuse(table[date][known], dates[known].duplicated(), "{} appears twice.")
    return History.of(name, table[value][known].set_axis(dates[known]))


def _value_column(raw: MarketTable, column: str, date: str) -> str:
    others = {
        header: shown
        for header, shown in zip(raw.headers, raw.cells.headers, strict=True)
        if header and header not in names_of(date)
    }
    if not (raw.has(date) and others):
        raise InputError(
            f"{raw.name}: expected a column called date, and one of values: {', '.join(raw.cells.headers)}."
        )
    if column and plain(column) not in others:
        raise InputError(f"{raw.name}: no column '{column}'. {suggestion(column, others.values())}")
    usual = [header for name in VALUE for header in names_of(name) if header in others]
    if not (column or usual or len(others) == 1):
        raise InputError(f"{raw.name}: which column? Write FILE:COLUMN, with one of: {', '.join(others.values())}.")
    return plain(column) or [*usual, *others][0]


def _dates(raw: MarketTable, texts: pd.Series) -> pd.Series:
    """A year, a quarter or a month stands for its last day."""
    days = texts.str.upper()
    for pattern, first_day in _PERIODS:
        days = days.str.replace(pattern, first_day, regex=True)
    dates = values.dates(days)
    raw.refuse(texts, dates.isna(), "'{}' is not a date such as 2025-12-31, 31/12/2025, 2025-12, 2025-Q4 or 2025.")
    if (
        texts.str.match(r"\d\d?[-/.]\d\d?[-/.]\d{4}").all()
        and dates.dt.day.max() <= 12
        and dates.dt.day.nunique() > dates.dt.month.nunique()
    ):
        raise InputError(
            f"{raw.name}, {texts.name}: these dates seem to put the month first. Write them as 2025-12-31."
        )
    return dates.where(days == texts.str.upper(), dates + pd.offsets.MonthEnd(0))
