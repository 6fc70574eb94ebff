"""The one-factor Hull-White model, exact on annual steps under the rolling one-year bond."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import exprel

from alm.arrays import Floats


def decay_integral(speed: float, time: ArrayLike) -> Floats:
    """B(t) = (1 - exp(-a t)) / a, which is t at a = 0."""
    t = np.asarray(time, dtype=float)
    return t * exprel(-speed * t)


@dataclass(frozen=True)
class HullWhite:
    """dr = (theta(t) - a r) dt + s dW, with theta fitted to the curve.

    With x the short rate less today's forward, and v(t) = s^2 (1 - exp(-2 a t)) / 2a:

        P(t,t+m) = P(0,t+m) / P(0,t) exp(-B(m) x(t) - B(m)^2 v(t) / 2)
        x(t+1)   = exp(-a) (x(t) + B(1) v(t)) + sqrt(v(1)) Z

    The step is the law of x under the forward measure of the coming year end. Deflated bond prices are therefore
    martingales under D(t+1) = D(t) P(t,t+1), with no discretisation bias.

    It is `G2` without its second factor. It stays apart because it needs half the random numbers and less memory.
    """

    mean_reversion: float
    volatility: float

    def zero_prices(self, forward_prices: Floats, normals: Floats) -> Floats:
        """Prices on (scenario, year, maturity), from today's forward prices and normals on (scenario, year)."""
        years, maturities = forward_prices.shape
        b = decay_integral(self.mean_reversion, np.arange(1, maturities + 1))
        variance = self.volatility**2 * decay_integral(2 * self.mean_reversion, np.arange(years))
        x = np.zeros((len(normals), years))
        for t in range(years - 1):
            drifted = np.exp(-self.mean_reversion) * (x[:, t] + b[0] * variance[t])
            x[:, t + 1] = drifted + np.sqrt(variance[1]) * normals[:, t]
        prices = -b * x[:, :, None]
        np.exp(prices, out=prices)  # in place: this is the largest array of a run
        prices *= forward_prices * np.exp(-0.5 * b**2 * variance[:, None])
        return prices
