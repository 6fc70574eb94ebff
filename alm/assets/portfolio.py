"""The assets at the valuation date."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import wraps
from typing import Any, NamedTuple, Self, TypeVar, cast

import numpy as np
import pandas as pd

from alm.arrays import Floats
from alm.assets.bonds import Ladder, bond_ladder, is_linked, present_value, risk_neutral_flows, spreads
from alm.curves.curve import Curve

LONGEST_MATURITY = 200


F = TypeVar("F", bound=Callable[..., Any])


def _remembered(method: F) -> F:
    """A closing asks the same of a portfolio hundreds of times, and pandas is slow on small tables."""

    @wraps(method)
    def once(self: "Portfolio", *given: Any) -> Any:
        key = method.__name__, *(each.rates.tobytes() if isinstance(each, Curve) else each for each in given)
        if key not in self._known:
            self._known[key] = method(self, *given)
        return self._known[key]

    return cast(F, once)


class Targets(NamedTuple):
    """What a fund's rules aim at where its case leaves that to the opening position. No shock moves them."""

    mix: dict[str, float]  # market values by class
    duration: float  # of the fixed-rate bonds; 0 without any
    solvent: Floats  # (maturity from 1,) the share of a bond of the opening ratings that has not defaulted
    curve: Curve  # whose forwards a `forward` target rate reads


@dataclass(frozen=True)
class Portfolio:
    """A table of lines for each class, possibly empty, with `market_value` and `book_value`."""

    cash: float
    bonds: pd.DataFrame
    equities: pd.DataFrame
    property: pd.DataFrame
    expected_index: Floats = field(default_factory=lambda: np.zeros(0))  # (year from 1,) for inflation-linked bonds
    targets: dict[str, Targets] = field(default_factory=dict)  # by fund
    _known: dict[tuple, Any] = field(default_factory=dict, init=False, compare=False, repr=False)

    def lines(self) -> dict[str, pd.DataFrame]:
        return {"bonds": self.bonds, "equities": self.equities, "property": self.property}

    @_remembered
    def of_fund(self, fund: str, cash: float) -> "Portfolio":
        lines = {name: table[table["fund"] == fund] for name, table in self.lines().items()}
        targets = {"": self.targets[fund]} if self.targets else {}
        return replace(self, cash=cash, **lines, targets=targets)

    def as_targets(self, curve: Curve) -> Targets:
        """The position of one fund, on the basic curve."""
        bonds, maturities = self.bonds, np.arange(1, LONGEST_MATURITY + 1)
        if bonds.empty:
            return Targets(self.by_class("market_value"), 0.0, np.ones(len(maturities)), curve)
        flows = risk_neutral_flows(bonds, curve, self.expected_index)[~is_linked(bonds)].sum(axis=0)
        values = flows * curve.price(years := maturities[: len(flows)])
        spread = np.maximum(spreads(bonds, curve, self.expected_index), 0)
        solvent = np.average((1 + spread[:, None]) ** -maturities, axis=0, weights=bonds["market_value"].to_numpy())
        duration = float(values @ years / values.sum()) if values.any() else 0.0
        return Targets(self.by_class("market_value"), duration, solvent, curve)

    @_remembered
    def ladder(self, linked: bool, curve: Curve, years: int) -> Ladder:
        """Of the fixed-rate bonds; or of the inflation-linked ones in euros of the valuation date: empty if none."""
        lines = self.bonds[is_linked(self.bonds) == linked]
        if linked and lines.empty:
            return Ladder(np.zeros(0), np.zeros(0))
        flows = risk_neutral_flows(lines, curve, self.expected_index)
        flows /= self.expected_index[: flows.shape[1]] if linked else 1
        return bond_ladder(flows, lines["book_value"].to_numpy(), years)

    @_remembered
    def column(self, asset_class: str, name: str) -> Floats:
        return getattr(self, asset_class)[name].to_numpy(float)

    def by_class(self, value: str) -> dict[str, float]:
        """The totals of the column `value`."""
        return {name: float(self.column(name, value).sum()) for name in self.lines()} | {"cash": self.cash}

    def total(self, value: str) -> float:
        return sum(self.by_class(value).values())

    def repriced(self, old: Curve, new: Curve) -> Self:
        """With the bonds' risk-neutral flows valued on another curve."""
        market_value = present_value(risk_neutral_flows(self.bonds, old, self.expected_index), new)
        return replace(self, bonds=self.bonds.assign(market_value=market_value))
