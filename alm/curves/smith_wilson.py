"""Smith-Wilson interpolation and extrapolation, as in EIOPA's technical documentation of the risk-free rates."""

from dataclasses import dataclass

import numpy as np

from alm.arrays import Floats
from alm.curves.curve import Curve, zero_rate
from alm.errors import InputError

MIN_ALPHA = 0.05
MAX_ALPHA = 2.0
CONVERGENCE_TOLERANCE = 1e-4
LAST_MATURITY = 150


@dataclass(frozen=True)
class SmithWilson:
    """P(t) = (1 + ufr)^-t (1 + sum_j H(t, u_j) qb_j), with u the payment dates."""

    ufr: float
    alpha: float
    dates: Floats
    qb: Floats

    def price(self, maturities: Floats) -> Floats:
        return (1 + self.ufr) ** -maturities * (1 + _wilson_heart(maturities, self.dates, self.alpha) @ self.qb)

    def convergence_gap(self, maturity: float) -> float:
        """Distance from the forward intensity to ln(1 + ufr), at a maturity past the last payment date."""
        decay = np.exp(-self.alpha * maturity) * np.sinh(self.alpha * self.dates) @ self.qb
        level = 1 + self.alpha * self.dates @ self.qb - decay
        return float(abs(self.alpha * decay / level)) if level > 0 else np.inf

    def curve(self) -> Curve:
        prices = self.price(np.arange(1.0, LAST_MATURITY + 1))
        if (prices <= 0).any():
            raise InputError(f"Smith-Wilson gives negative prices with alpha {self.alpha:g}. Check the rates and UFR.")
        return Curve.from_prices(prices)


def _wilson_heart(t: Floats, u: Floats, alpha: float) -> Floats:
    """H(t,u) = alpha min(t,u) - exp(-alpha max(t,u)) sinh(alpha min(t,u))."""
    low, high = np.minimum.outer(t, u), np.maximum.outer(t, u)
    return alpha * low - np.exp(-alpha * high) * np.sinh(alpha * low)


def _fit(flows: Floats, prices: Floats, ufr: float, alpha: float) -> SmithWilson:
    """The curve on which instruments with `flows` (instrument, year from 1) are worth `prices`."""
    dates = np.arange(1.0, flows.shape[1] + 1)
    discounted = flows * (1 + ufr) ** -dates
    gram = discounted @ _wilson_heart(dates, dates, alpha) @ discounted.T
    return SmithWilson(ufr, alpha, dates, discounted.T @ np.linalg.solve(gram, prices - discounted.sum(axis=1)))


def fit(flows: Floats, prices: Floats, ufr: float, convergence_point: float, alpha: float | None) -> SmithWilson:
    """Fit with `alpha`, or else with the smallest from 0.05 up, to six decimals, that converges within 1 bp."""
    if alpha is not None:
        return _fit(flows, prices, ufr, alpha)

    def converges(millionths: int) -> bool:
        return _fit(flows, prices, ufr, millionths / 1e6).convergence_gap(convergence_point) <= CONVERGENCE_TOLERANCE

    # The gap is not monotonic in alpha, so scan upwards on ever finer steps instead of bisecting.
    lowest = round(MIN_ALPHA * 1e6)
    found = next(filter(converges, range(lowest, round(MAX_ALPHA * 1e6), 1000)), None)
    if found is None:
        raise InputError(f"No alpha up to {MAX_ALPHA:g} reaches the UFR at {convergence_point:g} years.")
    for stride in (100, 10, 1):
        found = next(filter(converges, range(max(lowest, found - 9 * stride), found + 1, stride)))
    return _fit(flows, prices, ufr, found / 1e6)


def fit_swaps(
    tenors: Floats, par_rates: Floats, ufr: float, convergence_point: float, alpha: float | None = None
) -> SmithWilson:
    """Fit to par swaps with annual coupons and whole tenors, already net of the credit risk adjustment."""
    years = np.arange(1, tenors.max() + 1)
    flows = par_rates[:, None] * (years <= tenors[:, None]) + (years == tenors[:, None])
    return fit(flows, np.ones(len(tenors)), ufr, convergence_point, alpha)


def with_volatility_adjustment(
    basic: SmithWilson, adjustment: float, convergence_point: float, alpha: float | None = None
) -> SmithWilson:
    """Add the adjustment to the zero rates up to the last liquid point, and extrapolate again."""
    rates = zero_rate(basic.price(basic.dates), basic.dates) + adjustment
    return fit(np.eye(len(rates)), (1 + rates) ** -basic.dates, basic.ufr, convergence_point, alpha)
