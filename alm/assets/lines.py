"""The columns of each table of a portfolio, once it is read, and what they hold unless something else is said."""

from collections.abc import Mapping
from math import nan
from typing import Any

import pandas as pd

_LINE = {"id": "", "fund": "", "issuer": "", "rating": "", "market_value": 0.0, "book_value": 0.0}
_TRADED = _LINE | {"type": "", "currency": "", "held_in": ""}
_TERMS = {"nominal": 0.0, "coupon": 0.0, "maturity": 1.0, "frequency": 1, "floating": 0, "margin": 0.0}
COLUMNS: dict[str, dict[str, Any]] = {
    "bonds": _TRADED | _TERMS | {"call": nan, "call_price": 1.0, "indexation": "", "country": ""},
    "equities": _TRADED | {"pdd": 0.0},
    "property": _TRADED | {"pdd": 0.0},
    "investment_funds": _TRADED | {"pdd": 0.0, "target": 0.0, "distributing": 1},
    "derivatives": _LINE
    | {"kind": "", "notional": 0.0, "strike": 0.0, "maturity": 1, "tenor": 1, "spot": 1.0, "collateral": 0.0},
}
AMOUNTS = ("nominal", "notional", "market_value", "book_value", "pdd", "target", "collateral")
"""Those that double when a line is held twice."""
_TYPES = {str: "str", int: "int64", float: "float64"}


def new_lines(table: str, given: Mapping[str, Any] | pd.DataFrame) -> pd.DataFrame:
    """With all the columns of that table and no other. What is missing or NaN takes its default."""
    lines, columns = pd.DataFrame(given), COLUMNS[table]
    filled = {name: lines[name].fillna(value) if name in lines else value for name, value in columns.items()}
    return pd.DataFrame(filled, lines.index).astype({name: _TYPES[type(value)] for name, value in columns.items()})
