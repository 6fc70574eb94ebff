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
from alm.files.outline import Header, Heading
from alm.files.where import holds
from alm.files.words import NO_VALUE
from alm.studies.calibration.history import MIN_MOVES, History
from alm.studies.calibration.inputs.table import MarketTable, open_table

DATE = (
    *("date", "month", "quarter", "year", "period", "time_period", "observation_date", "mois", "trimestre", "periode"),
    *("dates", "jour", "day", "datetime", "time", "time_period_start", "time_period_end"),
)
VALUE = (
    *("adj_close", "close", "cloture", "rate", "index", "indice", "value", "valeur", "obs_value", "price", "cours"),
    *(
        "cloture_ajustee",
        "cours_de_cloture_ajuste",
        "cours_de_cloture",
        "clot",
        "fermeture",
        "dernier",
        "last",
        "close_last",
    ),
)
_FLAG = r"\s*\([A-Za-z]{1,2}\)$|\s+[a-z]{1,2}$"  # such as (p), for provisional
_PERIODS = (  # as the first day of their last month
    (r"^(\d{4})$", r"\1-12-01"),
    (r"^([1-4])[A-ZÈ]* TRIM[A-Z.]* (\d{4})$", r"\2-Q\1"),
    (r"^[QT]([1-4])[-/ ]?(\d{4})$", r"\2-Q\1"),
    (r"^(\d{4})[-/ ]?[QT]([1-4])$", lambda found: f"{found[1]}-{3 * int(found[2])}-01"),
    (r"^(\d{4})(?:[-/ ]M?|M)(\d\d?)$", r"\1-\2-01"),
    (r"^((?:19|20)\d\d)(\d\d)$", r"\1-\2-01"),
    (r"^(\d\d?)[-/](\d{4})$", r"\2-\1-01"),
)


def read_history(folder: CaseFolder, given: str, scale: float | None) -> History:
    """`given` is NAME=FILE or NAME=FILE:SERIES. `scale` applies to rates."""
    name, _, file = given.partition("=")
    if not (re.fullmatch(r"[\w-]+", name) and file):
        raise InputError(f"--history {given}: write NAME=FILE, with rates, inflation, equity, property or a new name.")
    series = ""
    if ":" in file[2:] and not Path(file).exists():
        file, _, series = file.rpartition(":")
    raw = open_table(folder, file, DATE, VALUE, [series] if series else [], keyed=True)
    _stand_upright(raw)
    day = _date_column(raw)
    position = _value_column(raw, series, day)
    value = raw.headers[position] if raw.headers[position] not in ("", "date") else "value"
    raw.headers = [
        "date" if i == day else value if i == position else f"other_{header}" * bool(header)
        for i, header in enumerate(raw.headers)
    ]
    cells = raw.cells.rows[position].str.strip().str.replace(_FLAG, "", regex=True)
    raw.cells.rows[position] = cells.mask(cells.str.lower().isin(NO_VALUE), "")
    levels = (
        Column(value, "rate", -0.1, 0.3, nan)
        if name == "rates"
        else Column(value, "number", 0, default=nan, above_low=True)
    )
    table = raw.scaled((Column("date", "text"), levels), [value] if name == "rates" else [], scale)
    dates = _dates(raw, table["date"])
    known = table[value].notna()
    if not known.all():
        folder.warn(f"{file}: rows with no value are left out: {(~known).sum()}, the first being row {known.idxmin()}.")
    why = "{} appears twice. If the rows hold several series, name one: FILE:SERIES."
    raw.refuse(table["date"][known], dates[known].duplicated(), why)
    return History.of(name, table[value][known].set_axis(dates[known]))


def _stand_upright(raw: MarketTable) -> None:
    """Gives names to a file with no header, and turns one whose dates run across, so that its rows become series."""
    shown, titles = pd.Series(raw.cells.headers, dtype="str"), raw.cells.header.rows
    is_date = _days(shown).notna()
    if is_date.sum() > MIN_MOVES:
        rows, labels = raw.cells.rows, shown.index[: is_date.idxmax()]
        rows = rows[rows[shown.index[is_date]].map(values.is_figure).any(axis=1)]
        turned = pd.concat([shown[is_date], rows[shown.index[is_date]].T], axis=1, ignore_index=True)
        paths = [("date",), *(tuple(filter(None, cells)) or ("value",) for cells in rows[labels].to_numpy().tolist())]
        header = Header([Heading(plain(path[0]), path[0], path) for path in paths])
        raw.replace_cells(raw.cells._replace(header=header, rows=turned.set_axis(turned.index + 1).astype("str")))
    elif is_date.iloc[0] and len(titles) == 1:
        raw.take_header_as_data(["date", *(f"column {n}" for n in range(2, len(shown) + 1))])


def _date_column(raw: MarketTable) -> int:
    """By a name in any row of the header; or else the first, if the header only describes the others."""
    headings, rows = raw.cells.header.headings, raw.cells.rows
    named = [i for name in DATE for word in names_of(name) for i, h in enumerate(headings) if h.answers_to(word)]
    dated = [i for i in named if _days(rows[i].head(1)).notna().all()]
    if not dated and (len(raw.cells.header.rows) > 1 or not raw.headers[0] or raw.cells.headers[0].endswith(":")):
        return 0
    named = dated or named
    if not named:
        raise InputError(f"{raw.name}: expected a column called date, and one of values: {_listed(raw, None)}.")
    years, months = raw.positions("year"), raw.positions("month") or raw.positions("mois")
    is_split = years and months and named[0] in (years[0], months[0])
    if is_split and rows[months[0]].str.fullmatch(r"\s*(\d\d?|\D+)\s*").all():
        rows[years[0]] = rows[years[0]].str.strip() + " " + rows[months[0]].str.strip()
        rows[months[0]] = ""
        return years[0]
    return named[0]


def _value_column(raw: MarketTable, series: str, day: int) -> int:
    """Columns of flags hold no figure. `series` names a column, or else the rows of one series in a long table."""
    rows = raw.cells.rows
    others = [i for i in rows if i != day and (raw.headers[i] or len(raw.headers) == 2)]
    others = [i for i in others if rows[i].drop_duplicates().head(200).map(values.is_figure).any()] or others
    if not others:
        raise InputError(f"{raw.name}: expected a column called date, and one of values: {_listed(raw, None)}.")
    if series and (named := [i for i in raw.under(series) if i != day]):
        others = [i for i in named if i in others] or named
    elif series:
        picks = [(i, found) for i in rows if (found := holds(rows[i], series)).any()]
        if not picks:
            known = [text for i in others for text in raw.cells.header.headings[i].path]
            raise InputError(f"{raw.name}: no column '{series}'. {suggestion(series, known)}")
        raw.keep(picks[0][1], picks[0][0])
        others = [i for i in others if i != picks[0][0]] or others
    for word in (word for name in VALUE for word in names_of(name)):
        if usual := [i for i in others if word in (raw.headers[i], *map(plain, raw.cells.header.headings[i].path))]:
            others = usual
            break
    if len(others) > 1:
        raise InputError(f"{raw.name}: which column? Write FILE:COLUMN, with one of: {_listed(raw, others)}.")
    return others[0]


def _listed(raw: MarketTable, positions: list[int] | None) -> str:
    """Each by the first part of its heading that no other has."""
    paths = [h.path for i, h in enumerate(raw.cells.header.headings) if h.path and (not positions or i in positions)]
    return ", ".join(next((text for text in p if sum(text in q for q in paths) == 1), p[0]) for p in paths[:40])


def _days(texts: pd.Series, orders: set[str] | None = None) -> pd.Series:
    """A year, a quarter or a month stands for its last day."""
    given = days = texts.str.strip().map(values.with_month_number).astype("str").str.upper()
    for pattern, first_day in _PERIODS:
        days = days.str.replace(pattern, first_day, regex=True)
    dates = values.dates(days, orders)
    return dates.where(days == given, dates + pd.offsets.MonthEnd(0)).where(dates.dt.year.between(1700, 2200))


def _dates(raw: MarketTable, texts: pd.Series) -> pd.Series:
    orders: set[str] = set()
    dates = _days(texts, orders)
    raw.refuse(texts, dates.isna(), "'{}' is not a date such as 2025-12-31, 31/12/2025, 2025-12, 2025-Q4 or 2025.")
    if "month first" in orders:
        raw.folder.warn(f"{raw.name}: dates are read with the month first, as some must be.")
    elif orders and dates.dt.day.max() <= 12 and dates.dt.day.nunique() > dates.dt.month.nunique():
        raise InputError(
            f"{raw.name}, {texts.name}: these dates seem to put the month first. Write them as 2025-12-31."
        )
    return dates
