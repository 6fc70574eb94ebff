"""Target and expected rates along the scenarios."""

import numpy as np

from alm.arrays import Floats
from alm.curves.curve import Curve
from alm.settings.rates import ConstantRate, ForwardRate, MovingAverage, ReferenceRate


def reference_rates(rule: ReferenceRate, zero_price: Floats, curve: Curve) -> Floats:
    """On (scenario, year from 0), from prices on (scenario, year, maturity)."""
    shape = zero_price.shape[:2]
    if isinstance(rule, ConstantRate):
        return np.full(shape, rule.rate)
    if isinstance(rule, ForwardRate):
        zero_price = curve.forward_prices(shape[1] - 1, rule.maturity)[None]
    rates = np.broadcast_to(zero_price[:, :, rule.maturity - 1] ** (-1 / rule.maturity) - 1, shape)
    if isinstance(rule, MovingAverage):
        known = np.hstack([np.tile(rule.history, (len(rates), 1)), rates])
        known = np.pad(known, ((0, 0), (rule.years, 0)), mode="edge")
        rates = np.lib.stride_tricks.sliding_window_view(known, rule.years, axis=1)[:, -shape[1] :].mean(axis=2)
    return np.ascontiguousarray(rates + rule.spread)
