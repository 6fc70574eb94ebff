"""The assets at the valuation date."""

from dataclasses import dataclass, replace
from typing import Self

import pandas as pd

from alm.assets.bonds import present_value, risk_neutral_flows
from alm.curves.curve import Curve


@dataclass(frozen=True)
class Portfolio:
    """A table of lines for each class, possibly empty, with `market_value` and `book_value`."""

    cash: float
    bonds: pd.DataFrame
    equities: pd.DataFrame
    property: pd.DataFrame

    def by_class(self, value: str) -> dict[str, float]:
        """The totals of the column `value`."""
        lines = {"bonds": self.bonds, "equities": self.equities, "property": self.property}
        return {name: float(table[value].sum()) for name, table in lines.items()} | {"cash": self.cash}

    def total(self, value: str) -> float:
        return sum(self.by_class(value).values())

    def repriced(self, old: Curve, new: Curve) -> Self:
        """With the bonds' risk-neutral flows valued on another curve."""
        market_value = present_value(risk_neutral_flows(self.bonds, old), new)
        return replace(self, bonds=self.bonds.assign(market_value=market_value))
