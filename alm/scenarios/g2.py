"""The two-factor Gaussian model G2++, exact on annual steps under the rolling one-year bond."""

from dataclasses import dataclass

import numpy as np
from scipy.special import exprel

from alm.arrays import Floats
from alm.scenarios.hull_white import decay_integral


@dataclass(frozen=True)
class G2:
    """`HullWhite` with a vector x of two factors, whose covariance matrix V(t) takes the place of v(t).

    The first normal is the shock to the short rate, so that correlations with indices mean the same in both models.
    """

    mean_reversion: float
    volatility: float
    second_mean_reversion: float
    second_volatility: float
    correlation: float

    def covariance(self, times: Floats) -> Floats:
        """V(t), on (time, factor, factor)."""
        speeds, sigmas = (self.mean_reversion, self.second_mean_reversion), (self.volatility, self.second_volatility)
        instant = np.outer(sigmas, sigmas) * np.array([[1, self.correlation], [self.correlation, 1]])
        return instant * times[:, None, None] * exprel(-np.add.outer(speeds, speeds) * times[:, None, None])

    def zero_prices(self, forward_prices: Floats, normals: Floats, second_normals: Floats) -> Floats:
        years, maturities = forward_prices.shape
        speeds = np.array([self.mean_reversion, self.second_mean_reversion])
        covariance = self.covariance(np.arange(float(years)))
        b = np.array([decay_integral(speed, np.arange(1, maturities + 1)) for speed in speeds])
        level, twist = _loadings(covariance[1])
        x = np.zeros((len(normals), years, 2))
        for t in range(years - 1):
            drifted = np.exp(-speeds) * (x[:, t] + covariance[t] @ b[:, 0])
            x[:, t + 1] = drifted + normals[:, t, None] * level + second_normals[:, t, None] * twist
        convexity = np.einsum("im,tij,jm->tm", b, covariance, b) / 2
        return forward_prices * np.exp(-convexity - x[..., :1] * b[0] - x[..., 1:] * b[1])


def _loadings(covariance: Floats) -> tuple[Floats, Floats]:
    """Each factor's response to the shock to their sum, and to an independent one. `covariance` may be singular."""
    total = covariance.sum()
    level = covariance.sum(axis=1) / np.sqrt(total) if total > 0 else np.zeros(2)
    return level, np.sqrt(max(covariance[0, 0] - level[0] ** 2, 0)) * np.array([1, -1])
