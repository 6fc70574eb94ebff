"""Rates that the fund aims at, or that policyholders expect."""

from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field

from alm.settings.base import Rate, Section, Whole, Years, within


class MarketRate(Section):
    """A zero rate of the scenario at the year end, plus a spread."""

    model: Literal["market"] = "market"
    maturity: Years = 10
    """The maturity of the zero rate."""
    spread: Rate = 0.0
    """What is added to it."""


class ForwardRate(Section):
    """That zero rate as today's curve predicts it, the same in every scenario. No shock moves it."""

    model: Literal["forward"]
    maturity: Years = 1
    """The maturity of the zero rate."""
    spread: Rate = 0.0
    """What is added to it."""


class MovingAverage(Section):
    """The mean of a zero rate over the last year ends, plus a spread."""

    model: Literal["moving_average"]
    maturity: Years = 10
    """The maturity of the zero rate."""
    spread: Rate = 0.0
    """What is added to the mean."""
    years: Annotated[Whole, within(1, 30, unit="years")] = 3
    """The number of year ends in the mean."""
    history: tuple[Rate, ...] = ()
    """The rate at the year ends before the valuation date, oldest first. The oldest known one fills any gap."""


class ConstantRate(Section):
    """One number stands for this block."""

    model: Literal["constant"] = "constant"
    rate: Rate
    """The rate."""


def _with_model(given: Any) -> Any:
    if isinstance(given, dict):
        return {"model": "constant" if "rate" in given else "market"} | given
    return {"model": "constant", "rate": given} if isinstance(given, int | float | str) else given


ReferenceRate = Annotated[
    MarketRate | ForwardRate | MovingAverage | ConstantRate, Field(discriminator="model"), BeforeValidator(_with_model)
]
