"""EIOPA's monthly Term_Structures workbook, as downloaded."""

import re
from datetime import date
from pathlib import Path
from typing import NamedTuple

import numpy as np
from python_calamine import CalamineError, CalamineWorkbook

from alm.curves.curve import Curve
from alm.errors import InputError, suggestion

_COUNTRY_ROW, _IDENTIFIER_ROW, _FIRST_RATE_ROW = 1, 2, 10  # from 0
_MATURITY_COLUMN = 1


class PublishedCurve(NamedTuple):
    curve: Curve
    reference_date: date | None


def read_spot_curve(path: Path, name: str, country: str, va: bool) -> PublishedCurve:
    sheet = "RFR_spot_with_VA" if va else "RFR_spot_no_VA"
    try:
        workbook = CalamineWorkbook.from_path(path)
        if sheet not in workbook.sheet_names:
            raise InputError(f"{name}: no sheet {sheet}. Give EIOPA's Term_Structures workbook.")
        rows = workbook.get_sheet_by_name(sheet).to_python(skip_empty_area=False)
    except CalamineError as error:
        raise InputError(f"{name}: not a readable workbook: {error}") from None
    countries = [str(cell).strip() for cell in rows[_COUNTRY_ROW]] if len(rows) > _FIRST_RATE_ROW else []
    if country not in countries:
        raise InputError(
            f"{name}, sheet {sheet}: no column '{country}'. {suggestion(country, filter(None, countries))}"
        )
    column = countries.index(country)

    rates: list[float] = []
    for number, row in enumerate(rows[_FIRST_RATE_ROW:], start=_FIRST_RATE_ROW + 1):
        if row[_MATURITY_COLUMN] == "":
            break
        rate = row[column]
        if row[_MATURITY_COLUMN] != len(rates) + 1 or not isinstance(rate, int | float):
            raise InputError(f"{name}, sheet {sheet}, row {number}, {country}: no rate for {len(rates) + 1} years.")
        rates.append(rate)
    stamp = re.search(r"_(\d\d?)_(\d\d?)_(\d{4})_", str(rows[_IDENTIFIER_ROW][column]))
    day = date(*map(int, reversed(stamp.groups()))) if stamp else None
    return PublishedCurve(Curve(np.array(rates, dtype=float)), day)
