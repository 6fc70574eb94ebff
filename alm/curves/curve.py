"""The zero curve."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from alm.arrays import Floats


@dataclass(frozen=True)
class Curve:
    """Annually compounded zero rates for maturities 1, 2, ... years: P(0,t) = (1 + r_t)^-t.

    Forward rates are constant within a year. Past the last maturity, the last one-year forward holds.
    """

    rates: Floats  # (maturity,)

    @classmethod
    def from_prices(cls, prices: Floats) -> Self:
        """The curve whose zero-coupon prices at 1, 2, ... years are `prices`."""
        return cls(prices ** (-1 / np.arange(1, len(prices) + 1)) - 1)

    @classmethod
    def interpolated(cls, maturities: Floats, rates: Floats) -> Self:
        """The curve through rates at increasing maturities, with constant forwards across the gaps."""
        years = np.arange(1, int(maturities[-1]) + 1)
        log_prices = np.interp(years, np.r_[0, maturities], np.r_[0, -maturities * np.log1p(rates)])
        return cls(np.expm1(-log_prices / years))

    @property
    def last_maturity(self) -> int:
        return len(self.rates)

    def price(self, maturity: ArrayLike) -> Floats:
        """P(0,t) at any maturities t >= 0."""
        years = np.arange(self.last_maturity + 1)
        log_prices = np.r_[0, -years[1:] * np.log1p(self.rates)]
        t = np.asarray(maturity, dtype=float)
        beyond = np.maximum(t - self.last_maturity, 0) * (log_prices[-1] - log_prices[-2])
        return np.exp(np.interp(t, years, log_prices) + beyond)

    def forward_prices(self, horizon: int, maturities: int) -> Floats:
        """P(0,t+m) / P(0,t) on (year t from 0, maturity m from 1)."""
        t = np.arange(horizon + 1)[:, None]
        return self.price(t + np.arange(1, maturities + 1)) / self.price(t)
