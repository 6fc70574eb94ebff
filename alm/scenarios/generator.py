"""Puts random numbers and models together into scenarios."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from alm.arrays import Floats, Ints
from alm.case.settings.scenarios import ConstantInflationSettings, ScenarioSettings, WilkieSettings
from alm.curves.curve import Curve
from alm.scenarios.hull_white import HullWhite
from alm.scenarios.indices import BlackScholes, compounded
from alm.scenarios.inflation import Wilkie
from alm.scenarios.sampling import SAMPLERS, Sampler
from alm.scenarios.set import ScenarioSet


@dataclass(frozen=True)
class ScenarioGenerator:
    """A risk-neutral `ScenarioSource` fitted to `curve`."""

    curve: Curve
    count: int
    horizon: int
    maturities: int
    sampler: Sampler
    rates: HullWhite
    equity: BlackScholes
    property: BlackScholes
    inflation: Wilkie
    correlations: Floats  # rates, equity, property
    indexed_bonds: bool

    @classmethod
    def from_settings(cls, settings: ScenarioSettings, curve: Curve, horizon: int, maturities: int) -> Self:
        return cls(
            curve,
            settings.count,
            horizon,
            maturities,
            sampler=SAMPLERS[settings.sampling](settings.seed),
            rates=HullWhite(settings.rates.mean_reversion, settings.rates.volatility),
            equity=BlackScholes(settings.equity.volatility),
            property=BlackScholes(settings.property.volatility),
            inflation=_inflation_model(settings.inflation),
            correlations=settings.correlations.matrix(),
            indexed_bonds=settings.indexed_bonds,
        )

    def block(self, start: int, stop: int) -> ScenarioSet:
        normals = self.sampler.normals(np.arange(start, stop), self.horizon, 4)
        rates, equity, estate = np.einsum("ij,stj->ist", np.linalg.cholesky(self.correlations), normals[..., :3])
        zero_price = self.rates.zero_prices(self.curve.forward_prices(self.horizon, self.maturities), rates)
        deflator = compounded(zero_price[:, :-1, 0])
        prices = self.inflation.index(normals[..., 3])
        indexed = zero_price * self.inflation.expected_rise(prices, self.maturities) if self.indexed_bonds else None
        return ScenarioSet(
            deflator=deflator,
            equity=self.equity.index(deflator, equity),
            property=self.property.index(deflator, estate),
            inflation=prices,
            zero_price=zero_price,
            indexed_zero_price=indexed,
        )

    def certainty_equivalent(self) -> ScenarioSet:
        prices = self.inflation.expected_index(self.horizon + self.maturities)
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


def _inflation_model(settings: ConstantInflationSettings | WilkieSettings) -> Wilkie:
    if isinstance(settings, ConstantInflationSettings):
        return Wilkie(float(np.log1p(settings.rate)), persistence=0.0, volatility=0.0, initial=0.0)
    initial = settings.mean if settings.initial is None else settings.initial
    return Wilkie(settings.mean, settings.persistence, settings.volatility, initial)
