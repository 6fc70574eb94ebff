"""The date that a table says it is of, held against the valuation date."""

import re
from collections.abc import Iterable

import pandas as pd

from alm.files import values
from alm.files.folder import CaseFolder

HEADER = re.compile(
    r"(date_)?(de?_)?(arrete|inventaire|valorisation|cloture|situation|reference)|as_?of(_date)?"
    r"|(valuation|reporting|closing|reference)_date"
)
"""Of a column that gives it."""
NEAR = pd.Timedelta(days=15)  # the last working day, or the day of the export
_DAY = re.compile(
    r"(?<!\d)(\d{4}[-_/.]?\d\d[-_/.]?\d\d|\d\d?(?:er)?[-_/. ](?:\d\d?|[^\W\d_]{3,9}\.?)[-_/. ]\d{4})(?!\d)"
)


def days_in(texts: Iterable[str]) -> pd.Series:
    """The dates that titles or a file's name mention."""
    found = [day.replace("_", "-") for text in texts for day in _DAY.findall(text)]
    return values.dates(pd.Series(found, dtype="str")).dropna()


def warn_if_other(folder: CaseFolder, place: str, days: pd.Series) -> None:
    """Unless one of `days` is that of the valuation."""
    if folder.valuation_date and len(days) and not _is_near(folder, days).any():
        folder.warn(f"{place} gives the date {days.iloc[0]:%Y-%m-%d}, but valuation_date is {folder.valuation_date}.")


def warn_of_other_rows(folder: CaseFolder, name: str, header: str, cells: pd.Series) -> None:
    days = values.dates(cells.drop_duplicates().str.strip()).dropna()
    if folder.valuation_date and len(others := days[~_is_near(folder, days)]):
        folder.warn(
            f"{name}, row {others.index[0]}, {header}: it is of {others.iloc[0]:%Y-%m-%d}, but valuation_date is "
            f"{folder.valuation_date}. `where` picks the rows of one date."
        )


def _is_near(folder: CaseFolder, days: pd.Series) -> pd.Series:
    return (days - pd.Timestamp(folder.valuation_date)).abs() <= NEAR
