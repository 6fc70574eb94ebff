"""The bonds that the book buys: nominal, or indexed on prices with a redemption of at least par."""

from dataclasses import dataclass, replace

import numpy as np
from scipy.linalg import hankel

from alm.arrays import Floats
from alm.assets.bonds import plain_flows
from alm.curves.curve import Curve, par_coupon
from alm.scenarios.calls import call_price
from alm.scenarios.inflation import Wilkie
from alm.scenarios.set import ScenarioSet


@dataclass(frozen=True)
class Bond:
    """All amounts are for one euro of nominal. Inflation is independent of rates, and earns no risk premium.

    Unlike a fund's linked bond, an indexed one redeems at par or more, and its price holds that floor.
    """

    weight: float
    maturity: int
    coupon: float
    inflation: Wilkie | None = None  # for an indexed bond

    def flows(self, index: Floats) -> Floats:
        """On (scenario, year from 0), given the price index on the same axes."""
        flows = np.zeros(index.shape)
        flows[:, 1 : self.maturity + 1] = self._contractual()
        if self.inflation:
            flows *= index
            flows[:, self.maturity] += np.maximum(1 - index[:, self.maturity], 0)
        return flows

    def expected_flows(self) -> Floats:
        """On (1, year from 1)."""
        if not self.inflation:
            return self._contractual()
        index = self.inflation.expected_index(self.maturity)[:, 1:]
        flows = self._contractual() * index
        flows[:, -1] += _floor(index[:, -1], _log_variances(self.inflation, self.maturity)[-1])
        return flows

    def price(self, curve: Curve) -> float:
        return float(curve.value(self.expected_flows())[0])

    def duration(self, curve: Curve) -> float:
        """The mean date of the flows, weighted by their values on the curve. A spread shock takes the modified one."""
        dated = self.expected_flows() * np.arange(1, self.maturity + 1)
        return float(curve.value(dated)[0]) / self.price(curve)

    def par_coupon(self, curve: Curve) -> float:
        """The coupon at which the price is 1."""
        redemption, with_coupons = (replace(self, coupon=coupon).price(curve) for coupon in (0.0, 1.0))
        return par_coupon(redemption, with_coupons - redemption)

    def prices(self, scenarios: ScenarioSet) -> Floats:
        """Just after the coupon, on (scenario, year from 0 to the one before maturity)."""
        years = self.maturity
        zero_price, to_come = scenarios.zero_price[:, :years, :years], hankel(self._contractual()[0])
        if not self.inflation:
            return np.einsum("stm,tm->st", zero_price, to_come)
        index = scenarios.inflation[:, :years]
        rise, t = self.inflation.expected_rise(index, years), np.arange(years)
        floor = _floor(index * rise[:, t, t[::-1]], _log_variances(self.inflation, years)[::-1])
        return index * np.einsum("stm,stm,tm->st", zero_price, rise, to_come) + zero_price[:, t, t[::-1]] * floor

    def _contractual(self) -> Floats:
        return plain_flows(np.array([self.coupon]), np.array([self.maturity])).amount[None]


def _log_variances(model: Wilkie, years: int) -> Floats:
    """Of the log of the index's rise over 1, 2, ... years: its mean is its median times exp(variance / 2)."""
    return 2 * np.log(model.expected_index(years) / replace(model, volatility=0.0).expected_index(years))[0, 1:]


def _floor(mean: Floats, log_variance: Floats) -> Floats:
    """E[max(1 - I, 0)] for a lognormal I. A put is the call with its forward and its strike exchanged."""
    return call_price(1.0, mean, np.sqrt(np.maximum(log_variance, 0)))
