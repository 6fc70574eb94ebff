"""The zero curve."""

from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from alm.arrays import Floats


def zero_rate(price: Any, maturity: Any) -> Any:
    """The annually compounded rate of a zero-coupon bond."""
    return price ** (-1 / maturity) - 1


def par_coupon(last: Any, annuity: Any, first: Any = 1.0) -> Any:
    """The coupon at which a bond is worth `first`, given the values of its redemption and of a coupon of 1."""
    return (first - last) / annuity


@dataclass(frozen=True)
class Curve:
    """Annually compounded zero rates for maturities 1, 2, ... years: P(0,t) = (1 + r_t)^-t.

    Forward rates are constant within a year. Past the last maturity, the last one-year forward holds.
    """

    rates: Floats  # (maturity,)

    @classmethod
    def from_prices(cls, prices: Floats) -> Self:
        """The curve whose zero-coupon prices at 1, 2, ... years are `prices`."""
        return cls(zero_rate(prices, np.arange(1, len(prices) + 1)))

    @classmethod
    def interpolated(cls, maturities: Floats, rates: Floats) -> Self:
        """The curve through rates at increasing maturities, with constant forwards across the gaps."""
        years = np.arange(1, int(maturities[-1]) + 1)
        log_prices = np.interp(years, np.r_[0, maturities], np.r_[0, -maturities * np.log1p(rates)])
        return cls(np.expm1(-log_prices / years))

    @property
    def last_maturity(self) -> int:
        return len(self.rates)

    @property
    def forward_rates(self) -> Floats:
        """Of the year that ends at each maturity."""
        return 1 / self.forward_prices(self.last_maturity - 1, 1)[:, 0] - 1

    def price(self, maturity: ArrayLike) -> Floats:
        """P(0,t) at any maturities t >= 0."""
        years = np.arange(self.last_maturity + 1)
        log_prices = np.r_[0, -years[1:] * np.log1p(self.rates)]
        t = np.asarray(maturity, dtype=float)
        beyond = np.maximum(t - self.last_maturity, 0) * (log_prices[-1] - log_prices[-2])
        return np.exp(np.interp(t, years, log_prices) + beyond)

    def rate(self, maturity: Any) -> Any:
        """The zero rate at any maturities above 0."""
        return zero_rate(self.price(maturity), maturity)

    def value(self, amounts: Floats) -> Any:
        """Of amounts that fall at the year ends, on (..., year from 1)."""
        return amounts @ self.price(np.arange(1, amounts.shape[-1] + 1))

    def forwards(self, years: int) -> Floats:
        """The one-year forward rates, on (year from 1,)."""
        return self.price(np.arange(years)) / self.price(np.arange(1, years + 1)) - 1

    def forward_prices(self, horizon: int, maturities: int) -> Floats:
        """P(0,t+m) / P(0,t) on (year t from 0, maturity m from 1)."""
        t = np.arange(horizon + 1)[:, None]
        return self.price(t + np.arange(1, maturities + 1)) / self.price(t)
