"""One year of the markets, and the scenarios that follow it."""

from dataclasses import replace
from typing import NamedTuple, Self

import numpy as np

from alm.arrays import Floats
from alm.case.case import Case
from alm.curves.curve import Curve
from alm.scenarios.generator import ScenarioGenerator
from alm.scenarios.inflation import Wilkie, WilkieGarch
from alm.scenarios.set import ScenarioSet, ScenarioSource


class YearEnd(NamedTuple):
    """The curve a year from now, and what one euro of each index has become."""

    curve: Curve
    equity: float
    property: float
    inflation: float

    @classmethod
    def expected(cls, case: Case) -> Self:
        """That of the certainty-equivalent path."""
        curve = Curve.from_prices(case.curve.forward_prices(1, case.curve.last_maturity)[1])
        return cls.of(case.scenarios.certainty_equivalent(), 0, curve)

    @classmethod
    def of(cls, scenarios: ScenarioSet, number: int, curve: Curve | None = None) -> Self:
        indices = (float(index[number, 1]) for index in (scenarios.equity, scenarios.property, scenarios.inflation))
        return cls(curve or Curve.from_prices(scenarios.zero_price[number, 1]), *indices)


def source_after(source: ScenarioSource, end: YearEnd) -> ScenarioSource:
    """The same models fitted to that date's curve. An autoregressive inflation starts from the year's."""
    source = source.on_curve(end.curve)
    if not isinstance(source, ScenarioGenerator):
        return source
    model, last = source.inflation, float(np.log(end.inflation))
    if isinstance(model, WilkieGarch):
        return replace(source, inflation=replace(model, base=replace(model.base, initial=last)))
    return replace(source, inflation=replace(model, initial=last)) if isinstance(model, Wilkie) else source


def after_a_year(today: ScenarioSet, end: YearEnd, later: ScenarioSet) -> ScenarioSet:
    """Paths as long as `today`, that go from its first date to `end` and then follow `later`."""
    years = today.deflator.shape[1]

    def joined(name: str, level: float = 1.0) -> Floats:
        first, then = getattr(today, name), getattr(later, name)
        whole = np.empty((len(later), *first.shape[1:]))
        whole[:, 0] = first[0, 0]
        np.multiply(then[:, : years - 1], level, out=whole[:, 1:])
        return whole

    return ScenarioSet(
        deflator=joined("deflator", today.zero_price[0, 0, 0]),
        equity=joined("equity", end.equity),
        property=joined("property", end.property),
        inflation=joined("inflation", end.inflation),
        zero_price=joined("zero_price"),
        indexed_zero_price=None if later.indexed_zero_price is None else joined("indexed_zero_price"),
        first=later.first,
    )


def path_through(source: ScenarioSource, end: YearEnd) -> ScenarioSet:
    """The one path that reaches `end`, and then earns that date's forward rates."""
    return after_a_year(source.certainty_equivalent(), end, source_after(source, end).certainty_equivalent())
