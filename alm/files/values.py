"""From text to numbers and to years. What could be read in two ways is left unread, never guessed."""

from datetime import date

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

_SPACES = " \u00a0\u202f\u2009'\u2019"
_NUMBER = r"[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]{1,3})?"
_THOUSANDS = r"[+-]?[1-9]\d{{0,2}}(\{0}\d{{3}})"  # then a group of three, or several
_CLEAR_COMMA = r"(^[+-]?0|\d{4}),\d|,(\d{1,2}|\d{4,})(\D|$)"


def shows_decimal_commas(columns: list[pd.Series]) -> bool:
    return any(column.head(2000).str.contains(_CLEAR_COMMA.replace("(", "(?:")).any() for column in columns)


def numbers(text: pd.Series, commas: bool | None, marks: set[str] | None = None) -> pd.Series:
    """NaN where a cell is empty or unreadable. `commas`: whether the file has decimal commas; None if nothing says.

    `marks` gains what points and commas were taken for, so that the pieces of a file can be held to one reading.
    """
    marks = set() if marks is None else marks
    if not commas and (fast := _cast(text)) is not None:
        marks |= {"decimal ."} if "decimal ." in marks or text.str.contains(".", regex=False).any() else set()
        return fast
    codes, distinct = pd.factorize(text)
    return pd.Series(_parsed(pd.Series(distinct), commas, marks).to_numpy()[codes], text.index)


def is_ambiguous(marks: set[str]) -> bool:
    return any({f"decimal {mark}", f"thousands {mark}"} <= marks for mark in ".,")


def _cast(text: pd.Series) -> pd.Series | None:
    empty = text == ""
    try:
        values = pc.cast(pa.array(text.mask(empty) if empty.any() else text), pa.float64())
    except pa.ArrowInvalid:
        return None
    floats = values.to_numpy(zero_copy_only=False)
    return pd.Series(np.where(np.isfinite(floats), floats, np.nan), text.index)


def _parsed(text: pd.Series, commas: bool | None, marks: set[str]) -> pd.Series:
    whole = "".join(text.to_numpy(object))  # searched many times faster than cell by cell
    present = {character for character in f"{_SPACES}€Ee\u2212.," if character in whole}
    if present & set("€Ee\u2212"):
        text = text.str.replace(r"^(€|EUR)|(€|EUR|euros?)$", "", regex=True).str.replace("\u2212", "-").str.strip()
    percent = text.str.endswith("%")
    text = text.str.rstrip("%").str.strip() if percent.any() else text
    unclear = pd.Series(False, text.index)
    if spaces := sorted(present & set(_SPACES)):
        unclear |= text.str.contains(rf"\d[{_SPACES}]+(?:\d{{1,2}}(?:\D|$)|\d{{4}})")
        for space in spaces:
            text = text.str.replace(space, "")
    if commas and "." not in present and (values := _cast(text.str.replace(",", "."))) is not None:
        marks |= {"decimal ,"} if "," in present else set()
    else:
        values = _by_marks(text, commas, marks)
    return values.where(~percent, values / 100).where(~unclear)


def _by_marks(text: pd.Series, commas: bool | None, marks: set[str]) -> pd.Series:
    """Where a point or a comma may stand for thousands."""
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
    return values.where(~unclear)


def dates(text: pd.Series) -> pd.Series:
    """ISO, or day first with a year of four digits. NaT for anything else."""
    day = text.str.replace(r"[ T]00:00(:00(\.0+)?)?$", "", regex=True).str.replace(r"[/.]", "-", regex=True)
    day = day.str.replace(r"^(\d{4})(\d\d)(\d\d)$", r"\1-\2-\3", regex=True)
    day = day.str.replace(r"^(\d\d?)-(\d\d?)-(\d{4})$", r"\3-\2-\1", regex=True)
    return pd.to_datetime(day.where(day.str.match(r"\d{4}-")), format="%Y-%m-%d", errors="coerce")


def years_since(days: pd.Series, today: date) -> pd.Series:
    """Completed years."""
    return today.year - days.dt.year - (days.dt.month * 100 + days.dt.day > today.month * 100 + today.day)


def years_until(days: pd.Series, today: date) -> pd.Series:
    """To the nearest year, and at least one; 0 for a date that has passed."""
    years = (days - pd.Timestamp(today)).dt.days / 365.25
    return years.round().clip(lower=1).mask(years <= 0, 0)
