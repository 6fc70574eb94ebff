"""Puts random numbers and models together into scenarios."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from alm.arrays import Floats, Ints
from alm.curves.curve import Curve
from alm.errors import InputError
from alm.fingerprint import fingerprint
from alm.scenarios.black_karasinski import BlackKarasinski
from alm.scenarios.calls import RateRisk
from alm.scenarios.indices import Index, IndexModel, compounded
from alm.scenarios.inflation import Kaufmann, Wilkie, WilkieGarch
from alm.scenarios.models import (
    InflationModel,
    RateModel,
    check_own_curve,
    extra_drivers,
    index_model,
    inflation_model,
    own_curve,
    rate_model,
)
from alm.scenarios.sampling import MAX_SOBOL_DIMENSIONS, Sampler, Sobol, sampler_of
from alm.scenarios.set import ScenarioSet
from alm.settings.scenarios import DRIVERS, BlackScholesSettings, IndexModelSettings, ScenarioSettings

INFLATION = 3  # its place among the drivers
PRICING_PATHS = 8192
_PRICING_SETS: dict[str, ScenarioSet] = {}
_MOST_PRICING_SETS = 6


@dataclass(frozen=True)
class ScenarioGenerator:
    """A `ScenarioSource` fitted to `curve`."""

    curve: Curve
    count: int
    horizon: int
    maturities: int
    sampler: Sampler
    rates: RateModel
    indices: tuple[Index, ...]  # equity, property, then any others
    inflation: InflationModel
    correlations: Floats  # rates, then the indices
    indexed_bonds: bool
    measure: str = "risk_neutral"

    def __post_init__(self) -> None:
        if isinstance(self.rates, BlackKarasinski):
            self.rates.check(self.curve.forward_prices(self.horizon, self.maturities))
        if self.indexed_bonds and not isinstance(self.inflation, Wilkie):
            raise InputError("scenarios.inflation: indexed bonds have a price under constant or wilkie only.")
        if isinstance(self.sampler, Sobol) and (needed := self.horizon * self._drivers()) > MAX_SOBOL_DIMENSIONS:
            raise InputError(
                f"scenarios.sampling: these indices take {needed:,} random numbers a path, and Sobol points have "
                f"{MAX_SOBOL_DIMENSIONS:,} at most. Write antithetic."
            )

    @classmethod
    def from_settings(
        cls, settings: ScenarioSettings, curve: Curve, horizon: int, maturities: int, *, for_valuation: bool = True
    ) -> Self:
        if for_valuation and settings.measure == "real_world":
            raise InputError(
                "scenarios.measure: a best estimate cannot be taken on real-world scenarios. Write risk_neutral."
            )
        maturities = max(maturities, settings.maturities or 0)
        rates, correlations = rate_model(settings.rates), settings.correlations.matrix(sorted(settings.indices))
        if settings.measure == "real_world":
            curve = own_curve(settings.rates, horizon + maturities) or curve
        else:
            check_own_curve(settings.rates, curve, horizon + maturities)
        return cls(
            curve,
            settings.count,
            horizon,
            maturities,
            sampler=sampler_of(settings, settings.seed),
            rates=rates,
            indices=tuple(
                _index(name, given, rates, curve, horizon, rho)
                for (name, given), rho in zip(settings.every_index().items(), correlations[0, 1:], strict=True)
            ),
            inflation=inflation_model(settings.inflation),
            correlations=correlations,
            indexed_bonds=settings.indexed_bonds,
            measure=settings.measure,
        )

    def _extra_drivers(self) -> list[int]:
        return [extra_drivers(model) for model in (self.rates, *(index.model for index in self.indices))]

    def _drivers(self) -> int:
        """Rates, equity, property, inflation, the further indices, then each model's extra drivers."""
        return len(self.correlations) + 1 + sum(self._extra_drivers())

    def block(self, start: int, stop: int) -> ScenarioSet:
        normals = self.sampler.normals(np.arange(start, stop), self.horizon, self._drivers())
        firsts, others = np.split(np.delete(np.moveaxis(normals, 2, 0), INFLATION, axis=0), [len(self.correlations)])
        shocks = np.einsum("ij,jst->ist", np.linalg.cholesky(self.correlations), firsts)
        extras = np.split(others, np.cumsum(self._extra_drivers())[:-1])
        rates, *of_indices = ([first, *more] for first, more in zip(shocks, extras, strict=True))
        zero_price = self.rates.zero_prices(self.curve.forward_prices(self.horizon, self.maturities), *rates)
        deflator = compounded(zero_price[:, :-1, 0])
        if isinstance(self.inflation, Kaufmann):
            prices = self.inflation.index(normals[..., INFLATION], zero_price[:, :-1, 0])
        else:
            prices = self.inflation.index(normals[..., INFLATION])
        indexed = None
        if self.indexed_bonds and isinstance(self.inflation, Wilkie):
            indexed = zero_price * self.inflation.expected_rise(prices, self.maturities)
        paths = {index.name: index.paths(deflator, *own) for index, own in zip(self.indices, of_indices, strict=True)}
        equity, estate = paths.pop("equity"), paths.pop("property")
        return self._labelled(ScenarioSet(deflator, equity, estate, prices, zero_price, indexed, paths, first=start))

    def _labelled(self, paths: ScenarioSet) -> ScenarioSet:
        """Black-Karasinski's prices carry the error of its grid."""
        return replace(paths, measure=self.measure, arbitrage_free=not isinstance(self.rates, BlackKarasinski))

    def certainty_equivalent(self) -> ScenarioSet:
        model, years = self.inflation, self.horizon + self.maturities
        if isinstance(model, Kaufmann):  # a shock of half the volatility gives the lognormal mean
            prices = model.index(np.full((1, years), model.volatility / 2), self.curve.forward_prices(years - 1, 1).T)
        else:
            prices = (model.base if isinstance(model, WilkieGarch) else model).expected_index(years)
        path = forward_path(self.curve, self.horizon, self.maturities, prices[:, : self.horizon + 1])
        path = self._labelled(replace(path, indices={index.name: path.equity for index in self.indices[2:]}))
        if not self.indexed_bonds:
            return path
        later = np.lib.stride_tricks.sliding_window_view(prices[0, 1:], self.maturities)
        return replace(path, indexed_zero_price=path.zero_price * later / path.inflation[:, :, None])

    def for_pricing(self, years: int, maturities: int) -> ScenarioSet:
        """Always the same Sobol points, so that a price depends on neither the seed nor the number of scenarios."""
        short = replace(
            self,
            count=PRICING_PATHS,
            horizon=years,
            maturities=maturities,
            sampler=Sobol(0),
            indices=tuple(index.over(slice(years)) for index in self.indices[:2]),
            correlations=self.correlations[:3, :3],
            indexed_bonds=False,
        )
        if (paths := _PRICING_SETS.get(key := fingerprint(short))) is None:
            if len(_PRICING_SETS) >= _MOST_PRICING_SETS:
                _PRICING_SETS.clear()
            paths = _PRICING_SETS[key] = short.block(0, PRICING_PATHS)
        return paths

    def batches(self) -> Ints:
        return self.sampler.batches(np.arange(self.count))

    def on_curve(self, curve: Curve) -> Self:
        return replace(self, curve=curve)


def forward_path(curve: Curve, horizon: int, maturities: int, inflation: Floats) -> ScenarioSet:
    """The path on which every asset earns the forward rates of `curve`."""
    zero_price = curve.forward_prices(horizon, maturities)[None]
    deflator = compounded(zero_price[:, :-1, 0])
    return ScenarioSet(deflator, 1 / deflator, 1 / deflator, inflation, zero_price, earns_forwards=True)


def _index(name: str, given: IndexModelSettings, rates: RateModel, curve: Curve, horizon: int, rho: float) -> Index:
    """`rho` is its correlation with rates."""
    if isinstance(given, BlackScholesSettings) and (implied := given.implied_volatilities):
        place = f"scenarios.{name}" if name in DRIVERS else f"scenarios.indices.{name}"
        model: IndexModel = RateRisk.of(rates, curve, max(implied), rho).index_model(place, implied, horizon)
    else:
        model = index_model(given, horizon)
    return Index(name, model, given.risk_premium, given.drift)
