"""From the text of a column to its checked values."""

from collections import defaultdict
from collections.abc import Callable

import numpy as np
import pandas as pd

from alm.errors import InputError
from alm.files import values
from alm.files.columns import Column
from alm.files.folder import CaseFolder
from alm.files.headers import DATES
from alm.files.problems import row_problems
from alm.files.words import CHOICES, SEXES, YES_OR_NO, translated
from alm.settings.base import out_of_range

_IN_YEARS = ("maturity", "tenor", "term", "age", "seniority")  # as the last word of a column's name


class Converter:
    """For one table. It holds all the pieces of a file to one reading of points, commas and dates."""

    def __init__(self, folder: CaseFolder, name: str) -> None:
        self._folder, self._name = folder, name
        self.commas: bool | None = None
        self.problems: list[str] = []
        self._readings: defaultdict[str, set[str]] = defaultdict(set)

    def parsed(self, text: pd.Series, column: Column, scale: float | None, readings: set[str]) -> pd.Series:
        """Its numbers, NaN where there is none. Nothing is refused yet."""
        scale = 1.0 if scale is None else scale

        def fits(numbers: pd.Series) -> pd.Series:
            numbers = numbers * scale
            is_rounded = column.kind != "whole" or _is_rounded(column)
            return numbers.between(column.low, column.high) & (is_rounded | (numbers % 1 == 0))

        words = YES_OR_NO if (column.kind, column.low, column.high) == ("whole", 0, 1) else CHOICES.get(column.name)
        numbers = values.numbers(translated(text, words) if words else text, self.commas, readings, fits) * scale
        if column.name.rpartition("_")[2] in _IN_YEARS and values.has_letters(text):
            numbers = numbers.fillna(values.terms(text[numbers.isna()]))
        return numbers

    def checked(
        self, text: pd.Series, column: Column, holds: str, scale: float | None, parsed: pd.Series | None = None
    ) -> pd.Series:
        """`holds` is the name of the column, or that of the date that stands for it."""
        empty = text == ""
        if not column.may_be_empty:
            self._refuse(column, text, empty, "the cell is empty.")
        if column.kind == "text":
            return translated(text, CHOICES[column.name]) if column.name in CHOICES else text
        if column.kind == "sex":
            sex = translated(text, SEXES, "")
            self._refuse(column, text, ~empty & (sex == ""), "'{}' is not M, H or 1, nor F or 2.")
            return sex
        if column.kind == "date":
            return self._dates(text, column)
        is_date = holds != column.name or (column.name in DATES and starts_with_a_date(text))
        numbers = self._years(text, column) if is_date else self._numbers(text, column, scale, parsed)
        outside = (numbers < column.low) | (numbers > column.high)
        too_low = (numbers <= column.low) & column.above_low
        self._refuse(column, numbers, too_low, lambda x: f"{x:.12g} must be above {column.low:g}.")
        is_rate = column.kind == "rate"
        self._refuse(column, numbers, outside & ~too_low, lambda x: out_of_range(x, column.low, column.high, is_rate))
        if column.kind == "whole":
            self._refuse(column, numbers, numbers > np.floor(numbers), "{:g} is not a whole number.")
            if not column.may_be_empty:
                return numbers.where(~outside).fillna(0).astype("int64")
        return numbers

    def note(self, column: Column, readings: set[str], last_row: int) -> None:
        """What the marks of one more piece were taken for."""
        known = self._readings[column.name]
        is_first = not known
        known |= readings
        if not is_first and (values.is_ambiguous(known) or {"day first", "month first"} <= known):
            what = "a mark has meant decimals and thousands" if values.is_ambiguous(known) else "dates have two orders"
            self.problems.append(f"{self._name}, {column.name}: by row {last_row:,}, {what}. Write all in one way.")

    def _refuse(self, column: Column, cells: pd.Series, bad: pd.Series, why: str | Callable[[float], str]) -> None:
        self.problems.extend(row_problems(self._name, column.name, cells, bad, why))

    def _numbers(self, text: pd.Series, column: Column, scale: float | None, numbers: pd.Series | None) -> pd.Series:
        if numbers is None:
            readings: set[str] = set()
            numbers = self.parsed(text, column, scale, readings)
            self.note(column, readings, text.index[-1] if len(text) else 0)
        why = "'{}' is not a number, or can be read in two ways."
        self._refuse(column, text, (text != "") & ~np.isfinite(numbers), why)
        if column.kind != "rate":
            self._refuse(column, text, text.str.endswith("%"), "'{}' is a percentage, and this is no rate.")
        if _is_rounded(column) and (numbers > np.floor(numbers)).any():
            self._folder.warn(f"{self._name}: {column.name} is rounded to whole years, and to 1 at least.")
            numbers = numbers.where(~(numbers > 0), np.floor(numbers + 0.5).clip(lower=1))
        return numbers

    def _dates(self, text: pd.Series, column: Column) -> pd.Series:
        orders: set[str] = set()
        days = values.dates(text, orders)
        self.note(column, orders, text.index[-1] if len(text) else 0)
        if "month first" in orders:
            self._folder.warn(f"{self._name}, {column.name}: dates are read with the month first, as some must be.")
        self._refuse(column, text, (text != "") & days.isna(), "'{}' is not a date such as 31/12/2025 or 2025-12-31.")
        return days

    def _years(self, text: pd.Series, column: Column) -> pd.Series:
        days, today = self._dates(text, column), self._folder.valuation_date
        if today is None:
            raise InputError(f"{self._name}, {column.name}: dates need a valuation date. Give years instead.")
        return (values.whole_years_until if DATES[column.name] == "maturity_date" else values.years_since)(
            days, today
        ).astype(float)


def _is_rounded(column: Column) -> bool:
    return column.kind == "whole" and column.name in ("maturity", "term")


def starts_with_a_date(text: pd.Series) -> bool:
    first = text.iloc[[(text == "").argmin()]] if len(text) else text
    return bool((first.str.len() >= 8).any() and values.dates(first).notna().any())
