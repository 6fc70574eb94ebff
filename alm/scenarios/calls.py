"""Calls on an index when rates move too: the market's implied volatility holds both risks."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy.special import ndtr, ndtri

from alm.arrays import Floats
from alm.curves.curve import Curve
from alm.errors import InputError
from alm.scenarios.indices import BlackScholes
from alm.scenarios.models import RateModel, extra_drivers


def call_price(forward: Floats | float, strike: Floats | float, deviation: Floats | float) -> Floats:
    """Black's formula, undiscounted. `deviation` is the volatility times the root of the maturity."""
    deviation = np.maximum(deviation, 1e-100)
    d = np.log(forward / strike) / deviation + deviation / 2
    return forward * ndtr(d) - strike * ndtr(d - deviation)


def at_the_money_price(deviation: Floats) -> Floats:
    """Of a call struck at the forward, for one euro of the index."""
    return call_price(1.0, 1.0, deviation)


def at_the_money_deviation(price: Floats) -> Floats:
    return 2 * ndtri((1 + price) / 2)


@dataclass(frozen=True)
class RateRisk:
    """What rates add to the variance of an index's forward price S(t) / P(t,T).

    With v(k) the index's own volatility in year k, c its correlation with rates, and b(k,T) the response of
    ln P(k,T) to each of that year's rate shocks, the variance up to T is the sum over k of

        v(k)^2 - 2 c v(k) b_1(k,T) + |b(k,T)|^2

    This is exact for Gaussian rates, and holds to first order for the others.
    """

    responses: Floats  # (shock, year k from 1, maturity T from 1)
    correlation: float

    @classmethod
    def of(cls, rates: RateModel, curve: Curve, years: int, correlation: float) -> Self:
        shocks = 1 + extra_drivers(rates)
        bumps = np.eye(shocks * years).reshape(-1, shocks, years)
        prices = rates.zero_prices(curve.forward_prices(years, years), *np.moveaxis(np.r_[bumps, -bumps], 1, 0))
        up, down = np.log(prices).reshape(2, shocks, years, years + 1, years)
        year, maturity = np.triu_indices(years, 1)
        responses = np.zeros((shocks, years, years))
        responses[:, year, maturity] = ((up - down) / 2)[:, year, year + 1, maturity - year - 1]
        return cls(responses, correlation)

    def variance(self, volatilities: Floats) -> float:
        """Up to the end of the last year of `volatilities`."""
        b = self.responses[:, : len(volatilities), len(volatilities) - 1]
        return float(volatilities @ (volatilities - 2 * self.correlation * b[0]) + (b**2).sum())

    def index_model(self, name: str, implied: dict[int, float], horizon: int) -> BlackScholes:
        """The one that reprices calls at these volatilities. Its own is constant between maturities, and beyond."""
        found = np.zeros(0)
        for maturity, volatility in sorted(implied.items()):
            years = maturity - len(found)
            least = self.correlation * self.responses[0, len(found) : maturity, maturity - 1].mean()
            floor = self.variance(np.r_[found, np.full(years, max(least, 0))])
            if maturity * volatility**2 < floor - 1e-12:
                raise InputError(
                    f"{name}.implied_volatilities: rates and the earlier years alone give "
                    f"{np.sqrt(floor / maturity):.2%} at maturity {maturity}, above your {volatility:.2%}. Raise it, "
                    "or give `volatility`, which leaves rates out."
                )
            left = maturity * volatility**2 - self.variance(np.r_[found, np.full(years, least)])
            found = np.r_[found, np.full(years, least + np.sqrt(np.maximum(left, 0) / years))]
        return BlackScholes(found[np.minimum(np.arange(horizon), len(found) - 1)])
