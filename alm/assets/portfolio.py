"""The assets at the valuation date."""

import pickle
from collections.abc import Callable
from dataclasses import dataclass, field, fields, replace
from functools import lru_cache, wraps
from typing import Any, NamedTuple, Self, TypeVar, cast

import numpy as np
import pandas as pd
import pyarrow as pa

from alm.arrays import Floats
from alm.assets.bonds import Bonds, Move
from alm.assets.derivatives import Hedges
from alm.assets.ladders import Ladders, rungs
from alm.curves.curve import Curve
from alm.scenarios.set import ScenarioSource

LONGEST_MATURITY = 200
CLASSES = ("bonds", "equities", "property", "cash")

F = TypeVar("F", bound=Callable[..., Any])


def remembered(method: F) -> F:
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

    mix: dict[str, float]  # market values by class, investment funds being looked through
    duration: float  # of the bonds held directly that are not linked; 0 without any
    solvent: Floats  # (maturity from 1,) the share of a bond of the opening ratings that has not defaulted
    curve: Curve  # whose forwards a `forward` target rate reads


@dataclass(frozen=True)
class Portfolio:
    """A table of lines for each class, possibly empty, with `market_value` and `book_value`.

    What an investment fund holds stands among the bonds, equities and property, with the fund's name under `held_in`,
    so that each line takes its own shock. Its cash stands in `investment_funds`, under the same name. Its book value
    is the sum over all those rows, however it is spread among them.
    """

    cash: float
    bonds: pd.DataFrame
    equities: pd.DataFrame
    property: pd.DataFrame
    investment_funds: pd.DataFrame
    derivatives: pd.DataFrame
    expected_index: Floats = field(default_factory=lambda: np.zeros(0))  # (year from 1,) for inflation-linked bonds
    targets: dict[str, Targets] = field(default_factory=dict)  # by fund
    _known: dict[tuple, Any] = field(default_factory=dict, init=False, compare=False, repr=False)

    def __reduce__(self) -> tuple[Callable[[bytes, int], "Portfolio"], tuple[bytes, int]]:
        """It travels with every task, so it is packed once, and a worker keeps the last few with what they remember."""
        return _unpacked, self._packed()

    @remembered
    def _packed(self) -> tuple[bytes, int]:
        whole = pickle.dumps([getattr(self, own.name) for own in fields(self) if own.init], protocol=5)
        return pa.compress(whole, "zstd", asbytes=True), len(whole)

    def lines(self) -> dict[str, pd.DataFrame]:
        """Those that can be traded, in the order of CLASSES."""
        return {name: getattr(self, name) for name in (*CLASSES[:-1], "investment_funds")}

    def tables(self) -> dict[str, pd.DataFrame]:
        return self.lines() | {"derivatives": self.derivatives}

    @remembered
    def of_fund(self, fund: str, cash: float) -> "Portfolio":
        lines: dict[str, Any] = {name: table[table["fund"] == fund] for name, table in self.tables().items()}
        targets = {"": self.targets[fund]} if self.targets else {}
        return replace(self, cash=cash, **lines, targets=targets)

    def direct(self) -> "Portfolio":
        """Without the investment funds."""
        return self._without_investment_funds() if len(self.investment_funds) else self

    @remembered
    def _without_investment_funds(self) -> "Portfolio":
        lines: dict[str, Any] = {name: table[table["held_in"] == ""] for name, table in self.lines().items()}
        return replace(self, **lines)

    @remembered
    def terms(self) -> Bonds:
        return Bonds.of(self.bonds, self.expected_index)

    def as_targets(self, curve: Curve) -> Targets:
        """The position of one fund, on the basic curve."""
        bonds, maturities = self.direct().terms().to_worst(curve), np.arange(1, LONGEST_MATURITY + 1)
        if not len(bonds.nominal):
            return Targets(self.looked_through(), 0.0, np.ones(len(maturities)), curve)
        flows = Ladders.of(bonds, bonds.market_value, curve).equivalent_flows()[~bonds.linked].sum(axis=0)
        values = flows * curve.price(years := np.arange(len(flows)))
        defaults = np.outer(np.maximum(bonds.spreads(curve), 0), maturities)
        solvent = np.average(np.exp(-defaults), axis=0, weights=bonds.market_value)
        duration = float(values @ years / values.sum()) if values.any() else 0.0
        return Targets(self.looked_through(), duration, solvent, curve)

    @remembered
    def ladders(self, curve: Curve, years: int, sales: str, horizon: int) -> tuple[Ladders, Ladders]:
        """By rung, of the bonds held directly: those in euros, then those that follow prices."""
        bonds = self.direct().terms().to_worst(curve)
        by_line = Ladders.of(bonds, self.direct().column("bonds", "book_value"), curve)
        count = {"pro_rata": 1, "shortest_first": years, "lifo": len(bonds.end) + 2 * horizon}[sales]
        rung, shape = rungs(bonds, sales), (count, years)
        return by_line.by_rung(rung, ~bonds.linked, shape), by_line.by_rung(rung, bonds.linked, shape)

    def hedges(self, source: ScenarioSource, horizon: int, dividend_yield: float) -> Hedges:
        """Remembered for the scenarios that were last asked for."""
        known, key = self._known, ("hedges", horizon, dividend_yield)
        if (last := known.get(key)) is None or last[0] is not source:
            last = known[key] = source, Hedges.of(self.derivatives, source, horizon, dividend_yield)
        return last[1]

    @remembered
    def column(self, asset_class: str, name: str) -> Floats:
        return getattr(self, asset_class)[name].to_numpy(float)

    def by_class(self, value: str) -> dict[str, float]:
        """The totals of the column `value` as the balance sheet shows them: an investment fund is a class."""
        every, direct = (
            {name: float(each.column(name, value).sum()) for name in self.tables()} for each in (self, self.direct())
        )
        return direct | {"investment_funds": sum(every[name] - direct[name] for name in every), "cash": self.cash}

    def looked_through(self) -> dict[str, float]:
        """Market values by CLASSES. Derivatives are in none."""
        *held, cash = (float(self.column(name, "market_value").sum()) for name in self.lines())
        return dict(zip(CLASSES, (*held, cash + self.cash), strict=True))

    @remembered
    def total(self, value: str) -> float:
        return sum(self.by_class(value).values())

    def revalued(self, curve: Curve, move: Move) -> Self:
        """With the bonds' market values after that move from `curve`."""
        return replace(self, bonds=self.bonds.assign(market_value=self.terms().revalued(curve, move)))


@lru_cache(maxsize=8)
def _unpacked(packed: bytes, size: int) -> Portfolio:
    return Portfolio(*pickle.loads(pa.decompress(packed, size, "zstd", asbytes=True)))
