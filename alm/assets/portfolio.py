"""The assets at the valuation date."""

from dataclasses import dataclass, field, replace
from typing import Self

import numpy as np
import pandas as pd

from alm.arrays import Floats
from alm.assets.bonds import present_value, risk_neutral_flows
from alm.curves.curve import Curve


@dataclass(frozen=True)
class Portfolio:
    """A table of lines for each class, possibly empty, with `market_value` and `book_value`."""

    cash: float
    bonds: pd.DataFrame
    equities: pd.DataFrame
    property: pd.DataFrame
    expected_index: Floats = field(default_factory=lambda: np.zeros(0))  # (year from 1,) for inflation-linked bonds

    def lines(self) -> dict[str, pd.DataFrame]:
        return {"bonds": self.bonds, "equities": self.equities, "property": self.property}

    def of_fund(self, fund: str, cash: float) -> "Portfolio":
        lines = {name: table[table["fund"] == fund] for name, table in self.lines().items()}
        return Portfolio(cash, **lines, expected_index=self.expected_index)

    def by_class(self, value: str) -> dict[str, float]:
        """The totals of the column `value`."""
        return {name: float(table[value].sum()) for name, table in self.lines().items()} | {"cash": self.cash}

    def total(self, value: str) -> float:
        return sum(self.by_class(value).values())

    def repriced(self, old: Curve, new: Curve) -> Self:
        """With the bonds' risk-neutral flows valued on another curve."""
        market_value = present_value(risk_neutral_flows(self.bonds, old, self.expected_index), new)
        return replace(self, bonds=self.bonds.assign(market_value=market_value))
