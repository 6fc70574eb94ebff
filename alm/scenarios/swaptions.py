"""At-the-money swaptions with annual payments, on one curve: market quotes and Gaussian model prices."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy.special import ndtr

from alm.arrays import Floats, Ints
from alm.curves.curve import Curve
from alm.scenarios.g2 import G2
from alm.scenarios.hull_white import HullWhite, decay_integral


@dataclass(frozen=True)
class Swaptions:
    expiries: Floats  # (swaption,)
    annuities: Floats  # (swaption,)
    strikes: Floats  # (swaption,)
    flows: Floats  # (swaption, payment) coupons and principal of the fixed leg
    prices: Floats  # (swaption, year from expiry) today's zero-coupon prices

    @classmethod
    def at_the_money(cls, curve: Curve, expiries: Floats, tenors: Ints) -> Self:
        years = np.arange(tenors.max() + 1)
        prices = curve.price(expiries[:, None] + years)
        paying, last = years[1:] <= tenors[:, None], years[1:] == tenors[:, None]
        annuities = (prices[:, 1:] * paying).sum(axis=1)
        strikes = (prices[:, 0] - prices[:, 1:][last]) / annuities
        return cls(expiries, annuities, strikes, strikes[:, None] * paying + last, prices)

    def normal_volatilities(self, prices: Floats) -> Floats:
        return prices / self.annuities * np.sqrt(2 * np.pi / self.expiries)

    def black_prices(self, volatilities: Floats, shift: float) -> Floats:
        return self.annuities * (self.strikes + shift) * (2 * ndtr(volatilities * np.sqrt(self.expiries) / 2) - 1)

    def model_prices(self, model: HullWhite | G2) -> Floats:
        """Exact along the direction in which the fixed leg moves most, and by quadrature across it."""
        if isinstance(model, HullWhite):
            model = G2(model.mean_reversion, model.volatility, 0, 0, 0)
        terms = np.arange(1, self.flows.shape[1] + 1)
        b = np.array([decay_integral(a, terms) for a in (model.mean_reversion, model.second_mean_reversion)])
        covariance, legs = model.covariance(self.expiries), self.flows * self.prices[:, 1:] / self.prices[:, :1]
        gradient = legs @ b.T
        pull = np.einsum("sij,sj->si", covariance, gradient)
        variance = np.maximum((pull * gradient).sum(axis=1, keepdims=True), 1e-30)
        along = ((pull / np.sqrt(variance)) @ b)[:, None]
        rest = np.sqrt(np.maximum(np.linalg.det(covariance), 0)[:, None] / variance) * gradient[:, ::-1] * [1, -1]
        across = (rest @ b)[:, None]
        nodes, mass = np.polynomial.hermite_e.hermegauss(8)
        given = legs[:, None] * np.exp(-across * nodes[:, None] - across**2 / 2)  # (swaption, node, payment)
        boundary = np.zeros((len(legs), len(nodes), 1))
        for _ in range(8):  # Newton, on the log of the fixed leg's value
            values = given * np.exp(-along * boundary - along**2 / 2)
            total, slope = values.sum(axis=2, keepdims=True), (values * along).sum(axis=2, keepdims=True)
            boundary += np.log(total) * total / np.maximum(slope, 1e-12)
        payer = ndtr(-boundary[..., 0]) - (given * ndtr(-boundary - along)).sum(axis=2)
        return self.prices[:, 0] * (payer @ mass) / mass.sum()
