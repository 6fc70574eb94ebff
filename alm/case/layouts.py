"""The columns of each table, with the values that make sense in them."""

from dataclasses import dataclass
from math import inf, nan
from typing import Literal

from alm.liabilities.mortality import MAX_AGE

Kind = Literal["text", "sex", "whole", "number", "rate"]


@dataclass(frozen=True)
class Column:
    """Without a default, the column and each of its cells are required. A default of NaN or "" allows empty cells.

    With any other default the column may be left out, but an empty cell in it is an error.
    """

    name: str
    kind: Kind
    low: float = -inf
    high: float = inf
    default: float | str | None = None
    above_low: bool = False  # the value must not equal `low`

    @property
    def may_be_empty(self) -> bool:
        return self.default == "" or self.default != self.default


Layout = tuple[Column, ...]

_ID = Column("id", "text", default="")
_LIFE = (_ID, Column("sex", "sex"), Column("age", "whole", 0, MAX_AGE), Column("count", "number", 0, default=1.0))
_SHARING = (Column("profit_share", "rate", 0, 1, default=0.0), Column("fee", "rate", 0, 0.1, default=0.0))

SAVINGS: Layout = (
    *_LIFE,
    Column("seniority", "whole", 0, MAX_AGE, default=0),
    Column("reserve", "number", 0),
    Column("guaranteed_rate", "rate", -0.05, 0.15, default=0.0),
    *_SHARING,
    Column("term", "whole", 1, 200, default=nan),
    Column("last_served_rate", "rate", -0.05, 0.2, default=nan),
)
ANNUITIES: Layout = (
    *_LIFE,
    Column("annuity", "number", 0),
    Column("technical_rate", "rate", -0.05, 0.15, default=0.0),
    *_SHARING,
    Column("reversion", "rate", 0, 2, default=0.0),
    Column("spouse_age", "whole", 0, MAX_AGE, default=nan),
    Column("spouse_sex", "sex", default=""),
)
MODEL_POINTS = {"savings": SAVINGS, "annuities": ANNUITIES}

BONDS: Layout = (
    _ID,
    Column("nominal", "number", 0, above_low=True),
    Column("coupon", "rate", 0, 0.25),
    Column("maturity", "whole", 1, 100),
    Column("market_value", "number", 0, above_low=True),
    Column("book_value", "number", 0, above_low=True),
    Column("issuer", "text", default=""),
    Column("rating", "text", default=""),
)
HOLDINGS: Layout = (_ID, Column("market_value", "number", 0), Column("book_value", "number", 0))
ASSETS = {"bonds": BONDS, "equities": HOLDINGS, "property": HOLDINGS}

CURVE: Layout = (Column("maturity", "number", 0, 200, above_low=True), Column("rate", "rate", -0.05, 0.25))
SWAPS: Layout = (Column("tenor", "whole", 1, 100), Column("rate", "rate", -0.05, 0.25))
LAPSES: Layout = (Column("seniority", "whole", 0, MAX_AGE), Column("rate", "rate", 0, 1))
