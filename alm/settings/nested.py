"""The `real_world` and `nested` sections."""

from typing import Annotated, Literal

from alm.settings.base import Number, Rate, Section, Share, Whole, within
from alm.settings.scenarios import RateModelSettings


class RealWorld(Section):
    """How markets are expected to move, for `alm orsa` and `alm nested`. What is left out is as under `scenarios`."""

    equity_premium: Rate = 0.0
    """Expected log growth over cash."""
    property_premium: Rate = 0.0
    """The expected log growth of property over cash."""
    equity_volatility: Share | None = None
    """Of a lognormal year, in place of the risk-neutral model. Only `alm nested` reads it, and the next two."""
    property_volatility: Share | None = None
    """The volatility of a lognormal year of property."""
    rates: RateModelSettings | None = None
    """A block like `scenarios.rates`."""


class Nested(Section):
    outer: Annotated[Whole, within(2, 10_000_000, unit="count")] = 1000
    """Paths of one year."""
    inner: Annotated[Whole, within(2, 1_000_000, unit="count")] = 256
    """Risk-neutral paths that value each of them."""
    measure: Literal["real_world", "risk_neutral"] = "real_world"
    """Of the outer paths. With `risk_neutral`, their mean must give today's value back."""
    level: Annotated[Number, within(0.5, 0.9999, is_rate=True)] = 0.995
    """Of the value at risk."""
    tail_share: Share | None = None
    """The share of the outer paths, the worst, that are valued again. By default four times 1 - `level`."""
    tail_multiple: Annotated[Whole, within(1, 100, unit="multiple")] = 4
    """They get this many times `inner` new paths."""
