"""Total return indices."""

from dataclasses import dataclass, replace

import numpy as np
from scipy.special import ndtr, pdtr

from alm.arrays import Floats

MAX_LOCAL_VOLATILITY = 1.0
MAX_JUMPS = 100


def compounded(factors: Floats) -> Floats:
    """The index that starts at 1 and is multiplied by each year's factor: (scenario, year from 0)."""
    return np.cumprod(np.pad(factors, ((0, 0), (1, 0)), constant_values=1), axis=1, dtype=np.float64)


@dataclass(frozen=True)
class BlackScholes:
    """S(t+1) = S(t) / P(t,t+1) exp(v Z - v^2 / 2), with a volatility v for each year."""

    volatilities: Floats  # (year,)

    def deflated(self, normals: Floats) -> Floats:
        return compounded(np.exp(self.volatilities * normals - self.volatilities**2 / 2))


@dataclass(frozen=True)
class Cev:
    """Each step is lognormal, with the volatility v X^(elasticity - 1) of the deflated index X at its start."""

    volatility: float
    elasticity: float
    steps: int = 1  # a year

    def deflated(self, normals: Floats, *within_the_year: Floats) -> Floats:
        """`normals` give each year's whole Brownian move, and `steps` - 1 others share it among the steps."""
        from scipy.linalg import helmert  # slow to import

        moves = np.tensordot(helmert(self.steps, full=True).T, [normals, *within_the_year], 1) / np.sqrt(self.steps)
        logs, log = np.zeros((len(normals), normals.shape[1] + 1)), np.zeros(len(normals))
        for t in range(normals.shape[1]):
            for move in moves[:, :, t]:
                local = np.minimum(self.volatility * np.exp((self.elasticity - 1) * log), MAX_LOCAL_VOLATILITY)
                log = log + local * move - local**2 / 2 / self.steps
            logs[:, t + 1] = log
        return np.exp(logs)


@dataclass(frozen=True)
class Merton:
    """Black-Scholes with a Poisson number of normal jumps in the log, and the drift that makes up for them."""

    volatility: float
    intensity: float
    jump_mean: float
    jump_volatility: float

    def deflated(self, normals: Floats, for_counts: Floats, for_sizes: Floats) -> Floats:
        counts = np.searchsorted(pdtr(np.arange(MAX_JUMPS), self.intensity), ndtr(for_counts))
        jumps = counts * self.jump_mean + np.sqrt(counts) * self.jump_volatility * for_sizes
        drift = self.volatility**2 / 2 + self.intensity * np.expm1(self.jump_mean + self.jump_volatility**2 / 2)
        return compounded(np.exp(self.volatility * normals + jumps - drift))


@dataclass(frozen=True)
class Additive:
    """S(t+1) has the mean g S(t) and the standard deviation v, whatever S(t): a model of property prices.

    Zheng (2014) gives it a normal shock. Here the shock is lognormal, with the same mean and variance, so that the
    index stays above zero.
    """

    volatility: float

    def deflated(self, normals: Floats, trend: Floats) -> Floats:
        """`trend` is the running product of g, on (scenario, year from 0)."""
        logs = np.zeros(trend.shape)
        for t in range(normals.shape[1]):
            relative = self.volatility / (trend[:, t + 1] * np.exp(logs[:, t]))
            local = np.minimum(np.sqrt(np.log1p(relative**2)), MAX_LOCAL_VOLATILITY)
            logs[:, t + 1] = logs[:, t] + local * normals[:, t] - local**2 / 2
        return np.exp(logs)


IndexModel = BlackScholes | Cev | Merton | Additive


@dataclass(frozen=True)
class Index:
    """A model, whose `deflated` index has mean 1, times a trend: cash and `risk_premium`, or else `drift` alone."""

    name: str
    model: IndexModel
    risk_premium: float = 0.0
    drift: float | None = None

    def over(self, years: slice) -> "Index":
        """For paths that cover only those years."""
        model = self.model
        return replace(self, model=BlackScholes(model.volatilities[years])) if isinstance(model, BlackScholes) else self

    def trend(self, deflator: Floats) -> Floats:
        years = np.arange(deflator.shape[1])
        if self.drift is None:
            return np.exp(self.risk_premium * years) / deflator
        return np.exp(self.drift * years) * np.ones_like(deflator)

    def paths(self, deflator: Floats, *normals: Floats) -> Floats:
        trend = self.trend(deflator)
        given = (*normals, trend) if isinstance(self.model, Additive) else normals
        return self.model.deflated(*given) * trend
