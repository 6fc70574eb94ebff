"""Puts random numbers and models together into scenarios."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from alm.arrays import Floats, Ints
from alm.case.settings.scenarios import ScenarioSettings
from alm.curves.curve import Curve
from alm.errors import InputError
from alm.scenarios.black_karasinski import BlackKarasinski
from alm.scenarios.g2 import G2
from alm.scenarios.indices import Merton, compounded
from alm.scenarios.inflation import Kaufmann, Wilkie, WilkieGarch
from alm.scenarios.models import (
    IndexModel,
    InflationModel,
    RateModel,
    index_model,
    inflation_model,
    own_curve,
    rate_model,
)
from alm.scenarios.sampling import SAMPLERS, Sampler
from alm.scenarios.set import ScenarioSet


@dataclass(frozen=True)
class ScenarioGenerator:
    """A `ScenarioSource` fitted to `curve`."""

    curve: Curve
    count: int
    horizon: int
    maturities: int
    sampler: Sampler
    rates: RateModel
    equity: IndexModel
    property: IndexModel
    inflation: InflationModel
    correlations: Floats  # rates, equity, property
    indexed_bonds: bool
    risk_premiums: tuple[float, float]  # equity, property

    def __post_init__(self) -> None:
        if isinstance(self.rates, BlackKarasinski):
            self.rates.check(self.curve.forward_prices(self.horizon, self.maturities))
        if self.indexed_bonds and not isinstance(self.inflation, Wilkie):
            raise InputError("scenarios.inflation: indexed bonds have a price under constant or wilkie only.")

    @classmethod
    def from_settings(
        cls, settings: ScenarioSettings, curve: Curve, horizon: int, maturities: int, *, for_valuation: bool = True
    ) -> Self:
        if for_valuation and settings.measure == "real_world":
            raise InputError(
                "scenarios.measure: a best estimate cannot be taken on real-world scenarios. Write risk_neutral."
            )
        return cls(
            own_curve(settings.rates, horizon + maturities) or curve,
            settings.count,
            horizon,
            maturities,
            sampler=SAMPLERS[settings.sampling](settings.seed),
            rates=rate_model(settings.rates),
            equity=index_model(settings.equity, horizon),
            property=index_model(settings.property, horizon),
            inflation=inflation_model(settings.inflation),
            correlations=settings.correlations.matrix(),
            indexed_bonds=settings.indexed_bonds,
            risk_premiums=(settings.equity.risk_premium, settings.property.risk_premium),
        )

    def block(self, start: int, stop: int) -> ScenarioSet:
        extra = [_extra_drivers(model) for model in (self.rates, self.equity, self.property)]
        normals = self.sampler.normals(np.arange(start, stop), self.horizon, 4 + sum(extra))
        shocks = np.einsum("ij,stj->ist", np.linalg.cholesky(self.correlations), normals[..., :3])
        others = np.split(np.moveaxis(normals[..., 4:], 2, 0), np.cumsum(extra)[:-1])
        rates, equity, estate = ([first, *more] for first, more in zip(shocks, others, strict=True))
        zero_price = self.rates.zero_prices(self.curve.forward_prices(self.horizon, self.maturities), *rates)
        deflator = compounded(zero_price[:, :-1, 0])
        if isinstance(self.inflation, Kaufmann):
            prices = self.inflation.index(normals[..., 3], zero_price[:, :-1, 0])
        else:
            prices = self.inflation.index(normals[..., 3])
        indexed = None
        if self.indexed_bonds and isinstance(self.inflation, Wilkie):
            indexed = zero_price * self.inflation.expected_rise(prices, self.maturities)
        premiums = np.exp(np.outer(self.risk_premiums, np.arange(self.horizon + 1)))
        return ScenarioSet(
            deflator=deflator,
            equity=self.equity.deflated(*equity) * premiums[0] / deflator,
            property=self.property.deflated(*estate) * premiums[1] / deflator,
            inflation=prices,
            zero_price=zero_price,
            indexed_zero_price=indexed,
        )

    def certainty_equivalent(self) -> ScenarioSet:
        model, years = self.inflation, self.horizon + self.maturities
        if isinstance(model, Kaufmann):  # a shock of half the volatility gives the lognormal mean
            prices = model.index(np.full((1, years), model.volatility / 2), self.curve.forward_prices(years - 1, 1).T)
        else:
            prices = (model.base if isinstance(model, WilkieGarch) else model).expected_index(years)
        path = forward_path(self.curve, self.horizon, self.maturities, prices[:, : self.horizon + 1])
        if not self.indexed_bonds:
            return path
        later = np.lib.stride_tricks.sliding_window_view(prices[0, 1:], self.maturities)
        return replace(path, indexed_zero_price=path.zero_price * later / path.inflation[:, :, None])

    def batches(self) -> Ints:
        return self.sampler.batches(np.arange(self.count))

    def on_curve(self, curve: Curve) -> Self:
        return replace(self, curve=curve)


def forward_path(curve: Curve, horizon: int, maturities: int, inflation: Floats) -> ScenarioSet:
    """The path on which every asset earns the forward rates of `curve`."""
    zero_price = curve.forward_prices(horizon, maturities)[None]
    deflator = compounded(zero_price[:, :-1, 0])
    return ScenarioSet(deflator, 1 / deflator, 1 / deflator, inflation, zero_price)


def _extra_drivers(model: RateModel | IndexModel) -> int:
    """How many independent normals a year the model takes after its first, correlated, one."""
    return 2 if isinstance(model, Merton) else int(isinstance(model, G2 | BlackKarasinski))
