"""At-the-money swaptions with annual payments, on one curve: market quotes and model prices."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy.special import ndtr

from alm.arrays import Floats, Ints
from alm.curves.curve import Curve, par_coupon
from alm.scenarios.calls import at_the_money_price
from alm.scenarios.cir import Cir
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
        strikes = par_coupon(prices[:, 1:][last], annuities, prices[:, 0])
        return cls(expiries, annuities, strikes, strikes[:, None] * paying + last, prices)

    def normal_volatilities(self, prices: Floats) -> Floats:
        return prices / self.annuities * np.sqrt(2 * np.pi / self.expiries)

    def black_prices(self, volatilities: Floats, shift: float) -> Floats:
        return self.annuities * (self.strikes + shift) * at_the_money_price(volatilities * np.sqrt(self.expiries))

    def payoffs(self, deflator: Floats, zero_price: Floats) -> Floats:
        """Deflated, on (scenario, swaption). Expiries must be whole years."""
        years, payments = self.expiries.astype(int), self.flows.shape[1]
        legs = np.empty((len(deflator), len(years)))
        for year in np.unique(years):
            legs[:, years == year] = zero_price[:, year, :payments] @ self.flows[years == year].T
        return deflator[:, years] * np.maximum(1 - legs, 0)

    def model_prices(self, model: HullWhite | G2 | Cir) -> Floats:
        if isinstance(model, Cir):
            return self._cir_prices(model)
        return self._gaussian_prices(
            model if isinstance(model, G2) else G2(model.mean_reversion, model.volatility, 0, 0, 0)
        )

    def _cir_prices(self, model: Cir) -> Floats:
        """The swap is entered when the factor is above the level at which the fixed leg is worth par (Jamshidian).

        Each payment is then worth its price today times the chance of that, under its own forward measure.
        """
        expiries, terms = self.expiries[:, None], np.arange(float(self.prices.shape[1]))
        shift = self.prices / self.prices[:, :1] * model.price(model.initial, expiries)
        at_zero = shift * model.price(0, terms) / model.price(model.initial, expiries + terms)
        slopes = np.log(model.price(0, terms) / model.price(1, terms))[1:]
        boundary = _at_par(self.flows * at_zero[:, 1:], slopes, 12)
        paid = self.prices * model.chance_above(boundary, expiries, np.r_[0, slopes])
        return paid[:, 0] - (self.flows * paid[:, 1:]).sum(axis=1)

    def _gaussian_prices(self, model: G2) -> Floats:
        """Exact along the direction in which the fixed leg moves most, and by quadrature across it."""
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
        boundary = _at_par(given * np.exp(-(along**2) / 2), along, 8)
        payer = ndtr(-boundary[..., 0]) - (given * ndtr(-boundary - along)).sum(axis=2)
        return self.prices[:, 0] * (payer @ mass) / mass.sum()


def _at_par(legs: Floats, slopes: Floats, steps: int) -> Floats:
    """The x at which sum(legs exp(-slopes x)) is 1 along the last axis, by Newton's method on the log.

    Unlike the search for a bond's yield, it takes a fixed number of steps, so that a fit sees a smooth price.
    """
    boundary = np.zeros((*legs.shape[:-1], 1))
    for _ in range(steps):
        values = legs * np.exp(-slopes * boundary)
        total, slope = values.sum(axis=-1, keepdims=True), (values * slopes).sum(axis=-1, keepdims=True)
        boundary += np.log(total) * total / np.maximum(slope, 1e-12)
    return boundary
