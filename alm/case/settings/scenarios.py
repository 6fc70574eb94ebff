"""The `scenarios` section: economic models and random numbers."""

from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from alm.arrays import Floats
from alm.case.settings.base import Charge, Correlation, Number, Rate, Section, Share, Whole, within


class HullWhiteSettings(Section):
    model: Literal["hull_white"] = "hull_white"
    mean_reversion: Annotated[Number, within(0, 2)] = 0.05
    volatility: Annotated[Number, within(0, 0.05, is_rate=True)] = 0.0
    """Of the short rate, in rate units: 0.008 is 80 bp a year."""


class BlackScholesSettings(Section):
    model: Literal["black_scholes"] = "black_scholes"
    volatility: Share = 0.0
    """Of the yearly log return over cash."""
    dividend_yield: Charge = 0.0
    """Dividends or rents, as a share of the year-end value before they are paid."""


class ConstantInflationSettings(Section):
    model: Literal["constant"] = "constant"
    rate: Rate = 0.02


class WilkieSettings(Section):
    model: Literal["wilkie"]
    mean: Rate
    """Long-term mean of the yearly log change in prices."""
    persistence: Annotated[Number, within(-0.999, 0.999)]
    volatility: Charge
    initial: Rate | None = None
    """Last year's log change. The mean when left out."""


class Correlations(Section):
    rates_equity: Correlation = 0.0
    rates_property: Correlation = 0.0
    equity_property: Correlation = 0.0

    def matrix(self) -> Floats:
        """Rates, equity and property, in that order."""
        a, b, c = self.rates_equity, self.rates_property, self.equity_property
        return np.array([[1, a, b], [a, 1, c], [b, c, 1]])

    @model_validator(mode="after")
    def _is_positive_definite(self) -> Self:
        smallest = np.linalg.eigvalsh(self.matrix())[0]
        if smallest <= 1e-12:
            raise ValueError(f"the matrix is not positive definite (smallest eigenvalue {smallest:.3g}).")
        return self


class ScenarioSettings(Section):
    count: Annotated[Whole, within(1, 10_000_000)] = 1024
    seed: Annotated[Whole, within(0, 2**63 - 1)] = 0
    sampling: Literal["sobol", "antithetic", "pseudo_random"] = "sobol"
    control_variates: bool = True
    """Reduce the noise of present values by regression on the investment surprises."""
    indexed_bonds: bool = False
    """Also price inflation-linked bonds. A case that holds some turns it on."""
    rates: HullWhiteSettings = HullWhiteSettings()
    equity: BlackScholesSettings = BlackScholesSettings()
    property: BlackScholesSettings = BlackScholesSettings()
    inflation: Annotated[ConstantInflationSettings | WilkieSettings, Field(discriminator="model")] = (
        ConstantInflationSettings()
    )
    correlations: Correlations = Correlations()
