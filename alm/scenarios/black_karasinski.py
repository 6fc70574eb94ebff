"""The two-factor Black-Karasinski model on annual steps, with bond prices by backward induction on a grid."""

from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np

from alm.arrays import Floats
from alm.errors import InputError
from alm.scenarios.hull_white import decay_integral

NODES = (81, 21)  # odd, so that today's state is a node
WIDTH = 6.0  # standard deviations at the last date


@dataclass(frozen=True)
class BlackKarasinski:
    """The continuous one-year rate is level(t) exp(x(t)) - displacement, with the levels fitted to the curve.

    x reverts to a target y, which reverts to zero; their shocks are independent. A bond's price is a function of
    the date and of (x, y) alone, so it knows nothing of the path's future.
    """

    mean_reversion: float
    volatility: float
    second_mean_reversion: float
    second_volatility: float
    displacement: float

    def check(self, forward_prices: Floats, place: str = "scenarios.rates.displacement") -> None:
        forwards = _forward_rates(forward_prices)
        if forwards.min() + self.displacement <= 0:
            raise InputError(
                f"{place}: black_karasinski cannot fit the forward rate of {forwards.min():.3%} "
                f"in year {forwards.argmin() + 1}. Give a displacement above {abs(forwards.min()):.3%}."
            )

    def step(self) -> tuple[Floats, Floats]:
        """The matrix that carries (x, y) over a year, and the standard deviations of their shocks."""
        a, b = self.mean_reversion, self.second_mean_reversion
        spread = np.sqrt([decay_integral(2 * a, 1), decay_integral(2 * b, 1)])
        return np.array([[np.exp(-a), -np.expm1(-a)], [0, np.exp(-b)]]), spread * [
            self.volatility,
            self.second_volatility,
        ]

    def zero_prices(self, forward_prices: Floats, normals: Floats, second_normals: Floats) -> Floats:
        self.check(forward_prices)
        years, maturities = forward_prices.shape
        xs, ys, tables = _price_tables(self, tuple(_forward_rates(forward_prices)), years)
        carry, spread = self.step()
        x, y = np.zeros((2, len(normals)))
        prices = np.empty((len(normals), years, maturities))
        for t in range(years):
            along_x = (_weights(xs, x) @ tables[t].reshape(len(xs), -1)).reshape(len(x), len(ys), maturities)
            prices[:, t] = np.einsum("sj,sjm->sm", _weights(ys, y), along_x)
            if t < years - 1:
                x = carry[0, 0] * x + carry[0, 1] * y + spread[0] * normals[:, t]
                y = carry[1, 1] * y + spread[1] * second_normals[:, t]
        return np.maximum(prices, 1e-12)  # a spline can undershoot a price that is all but zero


def _forward_rates(forward_prices: Floats) -> Floats:
    """Continuous one-year forwards, up to the last maturity of the last date."""
    return -np.r_[np.log(forward_prices[:-1, 0]), np.diff(np.log(forward_prices[-1]), prepend=0)]


@lru_cache(maxsize=4)
def _cardinal_splines(nodes: int) -> Any:
    from scipy.interpolate import CubicSpline  # slow to import

    return CubicSpline(np.linspace(-1, 1, nodes), np.eye(nodes))


def _weights(grid: Floats, points: Floats) -> Floats:
    """The weight of each node in the cubic spline at each point: (..., node)."""
    return np.asarray(_cardinal_splines(len(grid))(np.clip(points / grid[-1], -1, 1)))


@lru_cache(maxsize=2)
def _price_tables(model: BlackKarasinski, forwards: tuple[float, ...], years: int) -> tuple[Floats, Floats, Floats]:
    """The grids of x and y, and prices on (year, x, y, maturity)."""
    from scipy.optimize import brentq  # slow to import

    (carry, spread), covariance = model.step(), np.zeros((2, 2))
    for _ in forwards:
        covariance = carry @ covariance @ carry.T + np.diag(spread**2)
    xs, ys = (WIDTH * np.sqrt(covariance[i, i]) * np.linspace(-1, 1, n) for i, n in enumerate(NODES))
    z, mass = np.polynomial.hermite_e.hermegauss(15)
    mass = mass / mass.sum()
    to_x = mass @ _weights(xs, (carry[0, 0] * xs + carry[0, 1] * ys[:, None])[..., None] + spread[0] * z)  # (y, x, x')
    to_y = mass @ _weights(ys, carry[1, 1] * ys[:, None] + spread[1] * z)  # (y, y')

    def discount(log_level: float) -> Floats:
        return np.exp(model.displacement - np.exp(log_level + xs))

    def gap(log_level: float, by_x: Floats, target: float) -> float:
        return float(by_x @ discount(log_level) - target)

    state_prices, discounts = np.zeros(NODES), []
    state_prices[NODES[0] // 2, NODES[1] // 2] = 1
    for target in np.exp(-np.cumsum(forwards)):
        discounts.append(discount(brentq(gap, -60, 20, (state_prices.sum(axis=1), target))))
        state_prices = np.einsum("ij,jik->kj", state_prices * discounts[-1][:, None], to_x) @ to_y

    prices, tables = np.ones((*NODES, len(forwards) - years + 1)), []
    for t in reversed(range(len(forwards))):
        later = np.concatenate([np.ones((*NODES, 1)), prices[..., :-1]], axis=2)
        prices = discounts[t][:, None, None] * (to_x @ (to_y @ later).swapaxes(0, 1)).swapaxes(0, 1)
        if t < years:
            tables.append(prices)
    return xs, ys, np.array(tables[::-1])
