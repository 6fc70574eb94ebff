"""All that a validator asks of a scenario set, as one labelled dataset, with its controls and figures."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
import xarray as xr

from alm.arrays import Floats, Label
from alm.controls import Control
from alm.curves.curve import Curve, zero_rate
from alm.distributions import quantile
from alm.scenarios.batch_means import BatchMeans
from alm.scenarios.generator import ScenarioGenerator
from alm.scenarios.martingale import MartingaleTest, deflated_prices
from alm.scenarios.set import ScenarioSet, ScenarioSource
from alm.scenarios.tables import labelled
from alm.studies.scenarios.repricing import Repricing
from alm.valuation.convergence import convergence
from alm.valuation.estimators import Estimator

QUANTILES = (0.005, 0.05, 0.25, 0.5, 0.75, 0.95, 0.995)
DRIFT_TO_CATCH = 0.002
CONVERGENCE_YEAR, LONG_RATE = 10, 10


class Validation(NamedTuple):
    dataset: xr.Dataset
    figures: dict[str, float]
    controls: list[Control]

    @property
    def warnings(self) -> list[str]:
        if (drift := self.figures.get("detectable_drift", 0)) <= DRIFT_TO_CATCH:
            return []
        return [f"The martingale tests could miss a drift of {1e4 * drift:.0f} bp a year. More paths sharpen them."]


def validate(source: ScenarioSource, curve: Curve, blocks: Iterable[ScenarioSet]) -> Validation:
    """`blocks` are those of `source`, in order. A real-world set is described, but has no prices to test."""
    central = source.certainty_equivalent()
    fans, moves = _Fans(source), _Moves(source)
    martingale, prices = MartingaleTest(curve, source.batches()), _Prices(source, curve)
    options = Repricing(source, curve, central.deflator.shape[1] - 1)
    priced = central.measure == "risk_neutral"
    parts: list[_Fans | _Moves | _Prices | MartingaleTest | Repricing] = [fans, moves]
    parts += [martingale, prices, options] if priced else []
    first = broken = 0
    for paths in blocks:
        for part in parts:
            part.add(paths, first)
        first, broken = first + len(paths), broken + _broken(paths)
    dataset = xr.merge([part.table() for part in parts], join="outer", compat="no_conflicts")
    controls = [Control("finite", broken == 0, f"{broken:,} of {first:,} paths hold a NaN or an infinity")]
    controls += [martingale.control(), options.control()] if priced else []
    dataset.attrs = {"measure": central.measure}
    return Validation(dataset, {"scenario_count": first} | (_figures(dataset) if priced else {}), controls)


def _broken(paths: ScenarioSet) -> int:
    arrays = paths.deflator, paths.inflation, paths.zero_price.sum(axis=2), *paths.every_index().values()
    return int((~np.isfinite(arrays).all(axis=(0, 2))).sum())


def _figures(tables: xr.Dataset) -> dict[str, float]:
    """A drift of d a year moves the mean gain of year t by d t, so it leaves the band once d t is beyond it."""
    by_year = tables.sel(year=slice(1, None))
    figures = {
        "martingale_score": by_year["martingale_score"].max(),
        "detectable_drift": (-by_year["martingale_lower"] / by_year["year"]).min("year").max(),
        "deflator_error": abs(by_year["martingale_error"].sel(strategy="deflator")).max(),
        "option_score": tables["option_score"].max(),
    }
    return {name: float(figure) for name, figure in figures.items() if np.isfinite(figure)}


class _Prices:
    """The martingale tests in their usual form. Their tails are too heavy for a pass rule."""

    def __init__(self, source: ScenarioSource, curve: Curve) -> None:
        self._curve, self._means = curve, BatchMeans(source.batches())

    def add(self, paths: ScenarioSet, first_scenario: int) -> None:
        prices = deflated_prices(paths, self._curve)
        self._assets = list(prices)
        self._means.add(np.stack(list(prices.values()), axis=1), first_scenario)

    def table(self) -> xr.Dataset:
        mean = self._means.mean()
        return labelled(
            {"asset": self._assets, "year": np.arange(1, mean.shape[1] + 1)},
            deflated_price=(mean, Label("Mean deflated price over today's price, which should be 1", "1")),
            deflated_price_standard_error=(self._means.standard_error(), Label("Standard error of that mean", "1")),
        )


class _Fans:
    """Quantiles and convergence need every path: this keeps one number a series, year and scenario."""

    def __init__(self, source: ScenarioSource) -> None:
        self._estimator = Estimator.plain(source.batches())
        self._series: dict[str, Floats] = {}

    def add(self, paths: ScenarioSet, first_scenario: int) -> None:
        rates = {f"{m}-year rate": zero_rate(paths.zero_price[:, :, m - 1], m) for m in (1, LONG_RATE)}
        for name, values in (
            rates | {"deflator": paths.deflator, "inflation": paths.inflation} | paths.every_index()
        ).items():
            if name not in self._series:
                self._series[name] = np.empty((len(self._estimator.batches), values.shape[1]))
            self._series[name][first_scenario : first_scenario + len(paths)] = values

    def table(self) -> xr.Dataset:
        series, last = self._series.values(), self._series["deflator"].shape[1] - 1
        axes, year = {"series": list(self._series), "year": np.arange(last + 1)}, min(CONVERGENCE_YEAR, last)
        quantiles = [quantile(values, QUANTILES, axis=0).T for values in series]
        fans = labelled(
            axes | {"quantile": np.array(QUANTILES)}, fan=(quantiles, Label("Quantile over the paths", "1"))
        )
        means = labelled(axes, fan_mean=([values.mean(axis=0) for values in series], Label("Mean over the paths", "1")))
        running = xr.concat([convergence(values[:, year], self._estimator, "1") for values in series], fans["series"])
        for variable in running.data_vars.values():
            variable.attrs["year"] = year
        return fans.assign(means).assign(running)


class _Moves:
    """Of each year: the one-year rate less last year's forward for it, and each index's log return over its trend."""

    def __init__(self, source: ScenarioSource) -> None:
        self._generator = source if isinstance(source, ScenarioGenerator) else None
        self._count = source.count
        self._sums: Floats = np.zeros(1)  # (year, driver)
        self._products: Floats = np.zeros(1)  # (driver, driver)

    def add(self, paths: ScenarioSet, first_scenario: int) -> None:
        prices, indices = paths.zero_price, paths.every_index()
        trends = {index.name: index.trend(paths.deflator) for index in getattr(self._generator, "indices", ())}
        moves = [np.log(prices[:, :-1, 1] / prices[:, :-1, 0] / prices[:, 1:, 0])]
        moves += [np.diff(np.log(index / trends.get(name, 1 / paths.deflator))) for name, index in indices.items()]
        self._drivers, stacked = ["rates", *indices], np.dstack(moves)
        self._sums = self._sums + stacked.sum(axis=0)
        self._products = self._products + np.einsum("sti,stj->ij", stacked, stacked)

    def table(self) -> xr.Dataset:
        """Moves are taken about their mean of the year. A driver that does not move has no correlation."""
        covariance = (self._products - self._sums.T @ self._sums / self._count) / (self._count * len(self._sums))
        volatility = np.sqrt(np.maximum(np.diag(covariance), 0))
        scale = np.where(volatility > 1e-8, volatility, np.nan)
        asked = self._generator.correlations if self._generator else np.full_like(covariance, np.nan)
        return labelled(
            {"driver": self._drivers, "other_driver": self._drivers},
            correlation=(covariance / np.outer(scale, scale), Label("Realised correlation of yearly moves", "1")),
            correlation_given=(asked, Label("Correlation given to the generator", "1")),
        ).assign(labelled({"driver": self._drivers}, volatility=(volatility, Label("Realised yearly volatility", "1"))))
