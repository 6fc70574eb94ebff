"""Martingale tests: does every deflated asset earn nothing on average?"""

import numpy as np
import xarray as xr

from alm.arrays import Floats, Ints, Label
from alm.controls import Control
from alm.curves.curve import Curve
from alm.scenarios.batch_means import Band, BatchMeans, LogVariance
from alm.scenarios.set import ScenarioSet
from alm.scenarios.tables import labelled

BOND_MATURITIES = (10, 30)
MIN_SCENARIOS = 30


def deflated_prices(scenarios: ScenarioSet, curve: Curve) -> dict[str, Floats]:
    """Each asset's deflated price over its price today, on (scenario, year from 1). The means should be 1.

    The bond of year t is the one that then has 10 or 30 years left.
    """
    deflator = scenarios.deflator[:, 1:]
    years = np.arange(1, deflator.shape[1] + 1)
    bonds = {f"{m}-year bonds": scenarios.zero_price[:, 1:, m - 1] / curve.price(years + m) for m in BOND_MATURITIES}
    indices = {name: index[:, 1:] for name, index in scenarios.every_index().items()}
    return {name: deflator * price for name, price in ({"deflator": 1 / curve.price(years)} | indices | bonds).items()}


def martingale_errors(scenarios: ScenarioSet, curve: Curve) -> dict[str, Floats]:
    """Series on (scenario, year from 1) whose mean is zero in a risk-neutral set fitted to `curve`.

    For the deflator, D(t) / P(0,t) - 1. For an index, or for bonds of one maturity bought anew each year, the running
    sum of the yearly deflated returns: it shows a drift as the deflated index does, with far lighter tails.
    """
    deflator = scenarios.deflator
    returns = {name: index[:, 1:] / index[:, :-1] for name, index in scenarios.every_index().items()}
    returns |= {f"{m}-year bonds": scenarios.bond_growth(m) for m in BOND_MATURITIES}
    discount = deflator[:, 1:] / deflator[:, :-1]
    errors = {name: np.cumsum(gross * discount - 1, axis=1) for name, gross in returns.items()}
    return {"deflator": deflator[:, 1:] / curve.price(np.arange(1, deflator.shape[1])) - 1} | errors


class MartingaleTest:
    """Takes a set block by block, in a memory that does not grow with the number of scenarios."""

    def __init__(self, curve: Curve, batches: Ints) -> None:
        self._curve, self._count = curve, len(batches)
        self._errors, self._deflator_spread = BatchMeans(batches), LogVariance(batches)

    def add(self, scenarios: ScenarioSet, first_scenario: int) -> None:
        errors = martingale_errors(scenarios, self._curve)
        self._strategies = list(errors)
        self._errors.add(np.stack(list(errors.values()), axis=1), first_scenario)
        self._deflator_spread.add(scenarios.deflator[:, 1:], first_scenario)

    def _band(self) -> Band:
        tails = np.zeros_like(self._errors.mean())
        tails[self._strategies.index("deflator")] = self._deflator_spread.value()
        return self._errors.band(tails)

    def table(self) -> xr.Dataset:
        """On (strategy, year)."""
        error, band = self._errors.mean(), self._band()
        return labelled(
            {"strategy": self._strategies, "year": np.arange(1, error.shape[1] + 1)},
            martingale_error=(error, Label("Mean deflated gain so far, which should be zero", "1")),
            martingale_standard_error=(self._errors.standard_error(), Label("Standard error of that mean", "1")),
            martingale_lower=(band.lower, Label("Lowest mean that passes", "1")),
            martingale_upper=(band.upper, Label("Highest mean that passes", "1")),
            martingale_score=(band.used_by(error), Label("Share of the band taken: it fails above 1", "1")),
        )

    def control(self) -> Control:
        if self._count < MIN_SCENARIOS:
            return Control("martingale", None, f"not tested on fewer than {MIN_SCENARIOS} scenarios")
        errors, band = self._errors.mean(), self._band()
        scores = band.used_by(errors)
        worst = row, column = np.unravel_index(np.argmax(scores), scores.shape)
        error, score = errors[worst], float(scores[worst])
        limit = (band.lower if error < 0 else band.upper)[worst]
        detail = f"worst: {self._strategies[row]} in year {column + 1}, off by {error:+z.3%} (limit {limit:+z.3%})"
        return Control("martingale", score <= 1, detail)
