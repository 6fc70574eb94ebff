"""From text to numbers, terms and dates. What could be read in two ways is left unread, never guessed."""

import re
from collections.abc import Callable
from datetime import date

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from alm.files.headers import folded

Fits = Callable[[pd.Series], pd.Series]
"""Which numbers make sense in a column."""

_SPACES = " \u00a0\u202f\u2009'\u2019"
_NUMBER = r"[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]{1,3})?"
_THOUSANDS = r"[+-]?[1-9]\d{{0,2}}(\{0}\d{{3}})"  # then a group of three, or several
_CLEAR_COMMA = r"(?:^[+-]?0|\d{4}),\d|,(?:\d{1,2}|\d{4,})(?:\D|$)|\d\.\d{3}\.\d{3}"
_A_YEAR = {
    **dict.fromkeys(("y", "yr", "yrs", "year", "years", "a", "an", "ans", "annee", "annees"), 1.0),
    **dict.fromkeys(("m", "mo", "mos", "mth", "mths", "month", "months", "mois"), 12.0),
    **dict.fromkeys(("w", "wk", "wks", "week", "weeks", "s", "sem", "semaine", "semaines"), 365 / 7),
    **dict.fromkeys(("d", "day", "days", "j", "jour", "jours"), 365.0),
}
_TERM = re.compile(r"([0-9]{1,5}(?:[.,][0-9]{1,17})?)[ -]?([a-z]+)(?:\(s\)|\.)?(?: et | and | )?")
_MONTHS = (
    "jan janv janvier january", "feb fev fevr fevrier february", "mar mars march", "apr avr avril april", "may mai",
    "jun juin june", "jul juil juill juillet july", "aug aou aout august", "sep sept septembre september",
    "oct octobre october", "nov novembre november", "dec decembre december",
)  # fmt: skip
_MONTH = {word: number for number, words in enumerate(_MONTHS, start=1) for word in words.split()}
_DAY = r"(\d\d?)(?:er|st|nd|rd|th)?"
_SPELT = re.compile(rf"(?:{_DAY}[ ./-]*)?([a-z]{{3,9}})[ ./-]*(?:{_DAY},? )?(\d{{4}})|(\d{{4}})[ -]?([a-z]{{3,9}})\.?")
_TIME = r"[ T]\d\d?:\d\d(:\d\d(\.\d+)?)?( ?[AP]M)?(Z| ?UTC|[+-]\d\d(:?\d\d)?)?$"
_FIGURE = re.compile(r"(?:[-+\u2212€$\s]|EUR)*[.,]?\d[\W\d]*(?:[^\W\d]{1,9}[\W\d]*){0,2}|[TQ][1-4][ /-]?\d{4}")


def is_figure(cell: str) -> bool:
    """Whether a cell looks like a number, a term or a date, and not like a name."""
    cell = cell.strip()
    return len(cell) <= 40 and bool(_FIGURE.fullmatch(cell) or with_month_number(cell) != cell)


def _bytes(text: pd.Series) -> bytes:
    """All the cells end to end, perhaps with those around a slice: searched many times faster than cell by cell."""
    cells = pa.array(text, pa.large_string())
    return b"".join(chunk.buffers()[2] or b"" for chunk in getattr(cells, "chunks", [cells]))


def has_letters(text: pd.Series) -> bool:
    """False if surely no cell has one."""
    lower = np.frombuffer(_bytes(text), np.uint8) | 32
    return bool(((lower >= ord("a")) & (lower <= ord("z"))).any())


def shows_decimal_commas(columns: list[pd.Series]) -> bool:
    return any(column.head(2000).str.contains(_CLEAR_COMMA).any() for column in columns)


def numbers(text: pd.Series, commas: bool | None, marks: set[str] | None = None, fits: Fits | None = None) -> pd.Series:
    """NaN where a cell is empty or unreadable. `commas`: whether the file has decimal commas; None if nothing says.

    `marks` gains what points and commas were taken for, so that the pieces of a file can be held to one reading.
    A cell such as 2,125 is read if only one of its two readings `fits`.
    """
    marks = set() if marks is None else marks
    mark, others = (b",", (b".", b" ", b"\xa0", b"\xaf", b"%")) if commas else (b".", ())
    whole = _bytes(text)
    if not any(other in whole for other in others) and (fast := _cast(text, mark.decode())) is not None:
        marks |= {f"decimal {mark.decode()}"} if mark in whole else set()
        return fast
    codes, distinct = pd.factorize(text)
    return pd.Series(_parsed(pd.Series(distinct, dtype="str"), commas, marks, fits).to_numpy()[codes], text.index)


def is_ambiguous(marks: set[str]) -> bool:
    return any({f"decimal {mark}", f"thousands {mark}"} <= marks for mark in ".,")


def _cast(text: pd.Series, decimal: str = ".") -> pd.Series | None:
    """None unless every cell is empty or a plain number."""
    cells = pa.array(text, pa.large_string())
    cells = cells if decimal == "." else pc.replace_substring(cells, decimal, ".")
    try:
        values = pc.cast(pc.if_else(pc.equal(cells, ""), None, cells), pa.float64())
    except pa.ArrowInvalid:
        return None
    floats = values.to_numpy(zero_copy_only=False)
    return pd.Series(np.where(np.isfinite(floats), floats, np.nan), text.index)


def _parsed(text: pd.Series, commas: bool | None, marks: set[str], fits: Fits | None) -> pd.Series:
    whole = _bytes(text)
    present = {character for character in f"{_SPACES}€Ee\u2212.," if character.encode() in whole}
    if present & set("€Ee\u2212"):
        text = text.str.replace(r"^(€|EUR)|(€|EUR|euros?)$", "", regex=True).str.replace("\u2212", "-").str.strip()
    percent = text.str.endswith("%")
    text = text.str.rstrip("%").str.strip() if percent.any() else text
    badly_spaced = pd.Series(False, text.index)
    if spaces := sorted(present & set(_SPACES)):
        badly_spaced = text.str.contains(rf"\d[{_SPACES}]+(?:\d{{1,2}}(?:\D|$)|\d{{4}})")
        for space in spaces:
            text = text.str.replace(space, "")
    if commas and "." not in present and (values := _cast(text, ",")) is not None:
        marks |= {"decimal ,"} if "," in present else set()
    else:
        values, unclear = _by_marks(text, commas, marks)
        values = _settled(values, unclear & ~percent, fits)  # no rate is 2,125%
    return values.where(~percent, values / 100).where(~badly_spaced)


def _settled(decimal: pd.Series, unclear: pd.Series, fits: Fits | None) -> pd.Series:
    """Where neither reading fits, the decimal one stays, and is refused for its size."""
    if fits is None or not unclear.any():
        return decimal.mask(unclear)
    thousands = (1000 * decimal).round()
    may_be_thousands = unclear & fits(thousands)
    return decimal.mask(may_be_thousands, thousands.mask(fits(decimal)))


def _by_marks(text: pd.Series, commas: bool | None, marks: set[str]) -> tuple[pd.Series, pd.Series]:
    """Where a point or a comma may stand for thousands. Also the cells read as decimals that could be thousands."""
    unclear = pd.Series(False, text.index)

    def groups(mark: str, other: str) -> tuple[pd.Series, bool]:
        """The cells that may use `mark` for thousands, and whether one surely does."""
        pattern = _THOUSANDS.format(mark)
        may = text.str.fullmatch(rf"{pattern}+(\{other}\d*)?")
        surely = bool(may.any() and not text[may].str.fullmatch(pattern).all())
        marks.add(f"{'thousands' if surely else 'decimal'} {mark}")
        return may, surely

    has_comma, has_point = text.str.contains(",", regex=False), text.str.contains(".", regex=False)
    if has_point.any():
        may, surely = groups(".", ",")
        if surely:
            text, commas = text.where(~may, text.str.replace(".", "")), True
        elif commas and (may[has_point].all() or has_comma.any()):
            unclear |= may
    if has_comma.any():
        may, surely = groups(",", ".")
        if not surely and not commas and may[has_comma].all():
            unclear |= may
        text = text.where(~may, text.str.replace(",", "")) if surely else text.str.replace(",", ".")
    values = _cast(text)
    if values is None:
        values = _cast(text.where(text.str.fullmatch(_NUMBER), ""))
    assert values is not None
    return values, unclear


def terms(text: pd.Series) -> pd.Series:
    """Years, from terms that have a unit: 18M, 10 ans, 1Y6M. NaN for anything else."""
    codes, distinct = pd.factorize(text)
    return pd.Series(np.array([_term(folded(cell)) for cell in distinct], float)[codes], text.index)


def _term(cell: str) -> float:
    if cell in ("on", "o/n", "overnight"):
        return 1 / 365
    if not cell or len(cell) > 40 or _TERM.sub("", cell):
        return np.nan
    return sum(float(size.replace(",", ".")) / _A_YEAR.get(unit, np.nan) for size, unit in _TERM.findall(cell))


def years_of(labels: pd.Series) -> pd.Series:
    """From the labels of an axis, with or without a unit: 1.5, 18M or 10 ans. NaN for anything else."""
    text = labels.astype("str").str.strip()
    return numbers(text.str.replace(",", ".").mask(text.str.endswith("%"), ""), None).fillna(terms(text))


def with_month_number(cell: str) -> str:
    """`31 déc. 2025` as 2025-12-31, and `Dec 2025` as 2025-12. Any other cell stays as it is."""
    found = _SPELT.fullmatch(folded(cell))
    if not found or (month := _MONTH.get(found[2] or found[6])) is None:
        return cell
    return "-".join(filter(None, (found[4] or found[5], str(month), found[1] or found[3])))


def dates(text: pd.Series, orders: set[str] | None = None) -> pd.Series:
    """ISO, or with a year of four digits last. NaT for anything else. The time of day is dropped.

    The day comes first, unless only the month first makes dates of all the cells. `orders` gains which it was.
    """
    day = text.str.replace(_TIME, "", regex=True)
    if has_letters(day):
        day = day.map({cell: with_month_number(cell) for cell in day.unique()}).astype("str")
    day = day.str.replace(r"[/.]", "-", regex=True).str.replace(r"^(\d{4})(\d\d)(\d\d)$", r"\1-\2-\3", regex=True)
    year_last = r"^(\d\d?)-(\d\d?)-(\d{4})$"

    def read(order: str) -> pd.Series:
        iso = day.str.replace(year_last, order, regex=True)
        return pd.to_datetime(iso.where(iso.str.match(r"[1-9]\d{3}-")), format="%Y-%m-%d", errors="coerce")

    days, order, either = read(r"\3-\2-\1"), "day first", day.str.match(year_last)
    if days[either].isna().any() and (other := read(r"\3-\1-\2"))[either].notna().all():
        days, order = other, "month first"
    if orders is not None and either.any():
        orders.add(order)
    return days


def years_since(days: pd.Series, today: date) -> pd.Series:
    """Completed years."""
    return today.year - days.dt.year - (days.dt.month * 100 + days.dt.day > today.month * 100 + today.day)


def whole_years_until(days: pd.Series, today: date) -> pd.Series:
    """To the nearest year, and at least one; 0 for a date that has passed. A bond counts in coupon periods instead."""
    years = (days - pd.Timestamp(today)).dt.days / 365.25
    return years.round().clip(lower=1).mask(years <= 0, 0)
