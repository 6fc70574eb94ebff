"""The Cox-Ingersoll-Ross model, shifted to fit the curve (CIR++)."""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr

from alm.arrays import Floats


@dataclass(frozen=True)
class Cir:
    """dx = a (b - x) dt + s sqrt(x) dW, and the short rate is x plus whatever function of time reprices the curve.

    Each step draws from the noncentral chi-square law of x under the forward measure of the coming year end. It is
    exact whether or not Feller's condition holds.
    """

    mean_reversion: float
    mean: float
    volatility: float
    initial: float

    def price(self, factor: Floats | float, maturity: Floats) -> Floats:
        """The zero-coupon price with no shift."""
        a, h = self.mean_reversion, self._growth()
        rise = -np.expm1(-h * maturity)
        denominator = 2 * h + (a - h) * rise
        log_a = 2 * a * self.mean / self.volatility**2 * (np.log(2 * h / denominator) + (a - h) * maturity / 2)
        return np.exp(log_a - 2 * rise / denominator * factor)

    def zero_prices(self, forward_prices: Floats, normals: Floats) -> Floats:
        from scipy.stats import ncx2  # slow to import

        years, maturities = forward_prices.shape
        uniforms = np.clip(ndtr(normals), 1e-15, 1 - 1e-15)
        x = np.full((len(normals), years), float(self.initial))
        for t in range(years - 1):
            freedom, centre, scale = self._forward_law(x[:, t], 1.0, 0.0)
            x[:, t + 1] = ncx2.ppf(uniforms[:, t], freedom, centre) / scale
        times, terms = np.arange(float(years))[:, None], np.arange(1.0, maturities + 1)
        shift = forward_prices * self.price(self.initial, times) / self.price(self.initial, times + terms)
        return shift * self.price(x[:, :, None], terms)

    def chance_above(self, level: Floats, time: Floats, slope: Floats) -> Floats:
        """That x(`time`) is above `level`, under the forward measure of a bond then worth A exp(-`slope` x)."""
        from scipy.stats import ncx2  # slow to import

        freedom, centre, scale = self._forward_law(self.initial, time, slope)
        return np.asarray(ncx2.sf(level * scale, freedom, centre))

    def _forward_law(
        self, start: Floats | float, time: Floats | float, slope: Floats | float
    ) -> tuple[float, Floats, Floats]:
        """x(`time`) times the scale is a noncentral chi-square: its degrees of freedom, its centre, and that scale."""
        a, h, variance = self.mean_reversion, self._growth(), self.volatility**2
        rho = 2 * h / (variance * np.expm1(h * time))
        scale = 2 * (rho + (a + h) / variance + slope)
        return 4 * a * self.mean / variance, 4 * rho**2 * np.exp(h * time) * start / scale, scale

    def _growth(self) -> float:
        return float(np.sqrt(self.mean_reversion**2 + 2 * self.volatility**2))
