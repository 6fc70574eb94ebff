"""EIOPA's monthly workbooks, as downloaded: Term_Structures, and the Qb_SW parameters that go with it.

The shocked sheets are never read: recent workbooks hold formulas there that were not recalculated.
"""

import re
from datetime import date
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from alm.curves.curve import Curve
from alm.curves.smith_wilson import SmithWilson
from alm.errors import InputError, suggestion
from alm.files.workbooks import Workbook

_COUNTRY_ROW, _IDENTIFIER_ROW, _UFR_ROW, _ALPHA_ROW, _FIRST_RATE_ROW = 1, 2, 6, 7, 10  # from 0
_MATURITY_COLUMN, _QB_CURRENCY_ROW = 1, 9


class PublishedCurve(NamedTuple):
    curve: Curve
    reference_date: date | None
    ufr: float
    alpha: float
    code: str  # of the country or currency


def is_term_structures(path: Path, name: str) -> bool:
    sheets = Workbook(path, name).sheets
    if "SW_Qb_no_VA" in sheets:
        raise InputError(
            f"{name}: a Qb workbook holds no UFR or alpha. Give the Term_Structures one, with this as `qb`."
        )
    return "RFR_spot_no_VA" in sheets


def _rows(path: Path, name: str, sheet: str) -> list[list[Any]]:
    workbook = Workbook(path, name)
    rows = workbook.values(sheet) if sheet in workbook.sheets else []
    if len(rows) <= _FIRST_RATE_ROW:
        raise InputError(f"{name}: no sheet {sheet} as EIOPA publishes it.")
    return rows


def read_spot_curve(path: Path, name: str, country: str, va: bool) -> PublishedCurve:
    sheet = "RFR_spot_with_VA" if va else "RFR_spot_no_VA"
    rows = _rows(path, name, sheet)
    countries = [str(cell).strip() for cell in rows[_COUNTRY_ROW]]
    column = next((i for i, known in enumerate(countries) if known.casefold() == country.casefold()), None)
    if column is None:
        raise InputError(
            f"{name}, sheet {sheet}: no column '{country}'. {suggestion(country, filter(None, countries))}"
        )

    rates: list[float] = []
    for number, row in enumerate(rows[_FIRST_RATE_ROW:], start=_FIRST_RATE_ROW + 1):
        if row[_MATURITY_COLUMN] == "" and rates:
            break
        if row[_MATURITY_COLUMN] != len(rates) + 1 or not isinstance(row[column], int | float):
            raise InputError(f"{name}, sheet {sheet}, row {number}, {country}: no rate for {len(rates) + 1} years.")
        rates.append(row[column])
    identifier = str(rows[_IDENTIFIER_ROW][column])
    stamp = re.search(r"_(\d\d?)_(\d\d?)_(\d{4})_", identifier)
    day = date(*map(int, reversed(stamp.groups()))) if stamp else None
    ufr, alpha = (float(rows[row][column] or "nan") for row in (_UFR_ROW, _ALPHA_ROW))
    return PublishedCurve(Curve(np.array(rates, dtype=float)), day, ufr / 100, alpha, identifier.partition("_")[0])


def unrounded(published: PublishedCurve, path: Path, name: str, va: bool) -> Curve:
    """From the Qb workbook: the one set of its parameters that gives the published rates back."""
    rows = _rows(path, name, "SW_Qb_with_VA" if va else "SW_Qb_no_VA")[_QB_CURRENCY_ROW + 1 :]
    for column in range(len(rows[0]) - 1):
        pairs = np.array(
            [row[column : column + 2] for row in rows if all(isinstance(x, float) for x in row[column : column + 2])]
        )
        if len(pairs) and (pairs[:, 0] > 0).all():
            prices = SmithWilson(published.ufr, published.alpha, *pairs.T).price(
                np.arange(1.0, published.curve.last_maturity + 1)
            )
            if (prices > 0).all() and np.abs(Curve.from_prices(prices).rates - published.curve.rates).max() < 1e-5:
                return Curve.from_prices(prices)
    raise InputError(f"{name}: no parameters there give the curve of {published.code}. Is it of the same month?")
