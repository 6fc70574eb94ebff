"""Martingale tests: does every deflated asset earn nothing on average?"""

import numpy as np
import xarray as xr
from scipy import special

from alm.arrays import Floats, Ints
from alm.controls import Control
from alm.curves.curve import Curve
from alm.scenarios.set import ScenarioSet

BOND_MATURITIES = (10, 30)
FALSE_ALARMS = 1e-5  # nominal, over all tests; it leaves room for the skew of the returns
MIN_SCENARIOS, MAX_BATCHES = 30, 256
ROUNDING = 1e-10


def martingale_errors(scenarios: ScenarioSet, curve: Curve) -> dict[str, Floats]:
    """Series on (scenario, year from 1) whose mean is zero in a risk-neutral set fitted to `curve`.

    For the deflator, D(t) / P(0,t) - 1. For an index, or for bonds of one maturity bought anew each year, the running
    sum of the yearly deflated returns: it shows a drift as the deflated index does, with far lighter tails.
    """
    deflator, prices = scenarios.deflator, scenarios.zero_price
    returns = {name: index[:, 1:] / index[:, :-1] for name, index in scenarios.every_index().items()}
    returns |= {f"{m}-year bonds": prices[:, 1:, m - 2] / prices[:, :-1, m - 1] for m in BOND_MATURITIES}
    discount = deflator[:, 1:] / deflator[:, :-1]
    errors = {name: np.cumsum(gross * discount - 1, axis=1) for name, gross in returns.items()}
    return {"deflator": deflator[:, 1:] / curve.price(np.arange(1, deflator.shape[1])) - 1} | errors


class MartingaleTest:
    """Takes a set block by block, in a memory that does not grow with the number of scenarios."""

    def __init__(self, curve: Curve, batches: Ints) -> None:
        self._curve = curve
        self._batches = batches % MAX_BATCHES  # unions of independent batches are independent
        self._sizes = np.bincount(self._batches)
        self._sums: dict[str, Floats] = {}

    def add(self, scenarios: ScenarioSet, first_scenario: int) -> None:
        batches = self._batches[first_scenario : first_scenario + len(scenarios)]
        for name, errors in martingale_errors(scenarios, self._curve).items():
            np.add.at(self._sums.setdefault(name, np.zeros((len(self._sizes), errors.shape[1]))), batches, errors)

    def table(self) -> xr.Dataset:
        """The mean `error` and its `standard_error`, on (series, year)."""
        sums, paths, count = np.array(list(self._sums.values())), self._sizes.sum(), len(self._sizes)
        mean = sums.sum(axis=1) / paths
        residuals = (sums - self._sizes[:, None] * mean[:, None]) / paths
        error = np.sqrt((residuals**2).sum(axis=1) * count / max(count - 1, 1))
        return xr.Dataset(
            {"error": (("series", "year"), mean), "standard_error": (("series", "year"), error)},
            {"series": list(self._sums), "year": np.arange(1, mean.shape[1] + 1)},
        )

    def control(self) -> Control:
        count = len(self._sizes)
        if len(self._batches) < MIN_SCENARIOS:
            return Control("martingale", None, f"not tested on fewer than {MIN_SCENARIOS} scenarios")
        table = self.table()
        scores = (abs(table["error"]) / (table["standard_error"] + ROUNDING)).fillna(np.inf).to_series()
        limit = -special.stdtrit(count - 1, FALSE_ALARMS / 2 / len(scores))
        series, year = scores.idxmax()
        detail = f"worst: {series} in year {year}, {scores.max():.1f} standard errors out (limit {limit:.1f})"
        return Control("martingale", bool(scores.max() <= limit), detail)
