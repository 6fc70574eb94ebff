"""Means over scenarios, with their standard errors."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from alm.arrays import Floats, Ints
from alm.distributions import batch_error

MIN_PATHS_PER_CONTROL = 20


@dataclass(frozen=True)
class Estimate:
    """A figure, and what each independent batch of scenarios adds to its error; None for an exact figure.

    Arithmetic carries the errors along to first order. Figures from the same random numbers therefore combine into
    a figure with its own, paired, standard error.
    """

    value: float
    errors: Floats | None = None  # (batch,)

    @property
    def standard_error(self) -> float | None:
        if self.errors is None or len(self.errors) < 2:
            return None
        return float(batch_error(self.errors))

    def _linear(self, value: float, slope: float, other: "Estimate", other_slope: float) -> "Estimate":
        terms = [k * e.errors for k, e in ((slope, self), (other_slope, other)) if e.errors is not None]
        return Estimate(value, np.sum(terms, axis=0) if terms else None)

    def __add__(self, other: "Estimate | float") -> "Estimate":
        other = as_estimate(other)
        return self._linear(self.value + other.value, 1, other, 1)

    def __mul__(self, other: "Estimate | float") -> "Estimate":
        other = as_estimate(other)
        return self._linear(self.value * other.value, other.value, other, self.value)

    def __truediv__(self, other: "Estimate | float") -> "Estimate":
        other = as_estimate(other)
        return self._linear(self.value / other.value, 1 / other.value, other, -self.value / other.value**2)

    def __neg__(self) -> "Estimate":
        return self * -1.0

    def __sub__(self, other: "Estimate | float") -> "Estimate":
        return self + -other

    def __rsub__(self, other: float) -> "Estimate":
        return -self + other

    __array_ufunc__ = None  # so that NumPy's numbers leave the arithmetic to us
    __radd__ = __add__
    __rmul__ = __mul__


def as_estimate(figure: Estimate | float) -> Estimate:
    return figure if isinstance(figure, Estimate) else Estimate(float(figure))


def largest(*figures: Estimate | float) -> Estimate:
    return max(map(as_estimate, figures), key=lambda figure: figure.value)


def smallest(*figures: Estimate | float) -> Estimate:
    return min(map(as_estimate, figures), key=lambda figure: figure.value)


def affordable(controls: Floats) -> Floats:
    """As many of the first controls, on (scenario, control), as there are paths to fit."""
    return controls[:, : len(controls) // MIN_PATHS_PER_CONTROL]


@dataclass(frozen=True)
class Estimator:
    """The mean of anything known on each scenario, less its regression on controls whose true mean is zero.

    It is a weighted sum with the same weights for every figure, so figures that add up on each path still add up.
    """

    batches: Ints  # (scenario,)
    weights: Floats  # (scenario,)
    basis: Floats  # (scenario, control) orthonormal columns that span the centred controls

    @classmethod
    def plain(cls, batches: Ints) -> Self:
        return cls(batches, np.full(len(batches), 1 / len(batches)), np.zeros((len(batches), 0)))

    @classmethod
    def controlled(cls, batches: Ints, controls: Floats, scale: float) -> Self:
        """`controls` is on (scenario, control). Those that are mere rounding beside the amount `scale` are ignored."""
        paths, controls = len(controls), affordable(controls)
        if not controls.size or not np.isfinite(controls).all():
            return cls.plain(batches)
        mean = controls.mean(axis=0)
        basis, spread, directions = np.linalg.svd(controls - mean, full_matrices=False)
        kept = spread > 1e-9 * scale * np.sqrt(paths)
        return cls(batches, 1 / paths - basis[:, kept] @ (directions[kept] @ mean / spread[kept]), basis[:, kept])

    def residuals(self, values: Floats) -> Floats:
        centred = values - values.mean()
        return centred - self.basis @ (self.basis.T @ centred)

    def __call__(self, values: Floats) -> Estimate:
        value = values.mean() + self.weights @ (values - values.mean())
        return Estimate(float(value), np.bincount(self.batches, self.residuals(values)) / len(values))
