"""Probabilities and quantiles of independent scenarios, with intervals that assume no distribution."""

import math
from typing import NamedTuple

import numpy as np
from scipy.special import betaincinv, ndtri

from alm.arrays import Bools, Floats
from alm.distributions import OUTSIDE, bounding_ranks
from alm.valuation.estimators import Estimate, Estimator

CRITICAL = float(ndtri(1 - OUTSIDE))


class Bounded(NamedTuple):
    estimate: Estimate
    low: float
    high: float

    def figures(self, name: str) -> dict[str, Estimate]:
        return {name: self.estimate, f"{name}.low": Estimate(self.low), f"{name}.high": Estimate(self.high)}

    def columns(self, name: str) -> dict[str, float | None]:
        value, error = self.estimate.value, self.estimate.standard_error
        return {name: value, f"{name}_standard_error": error, f"{name}_low": self.low, f"{name}_high": self.high}


def probability(events: Bools, mean: Estimator) -> Bounded:
    """With Clopper and Pearson's interval, which has a width even when no event is seen."""
    n, k = len(events), int(events.sum())
    low = betaincinv(k, n - k + 1, OUTSIDE) if k else 0.0
    high = betaincinv(k + 1, n - k, 1 - OUTSIDE) if k < n else 1.0
    return Bounded(Estimate(k / n, mean(events.astype(float)).errors), float(low), float(high))


def exceeded_with(chance: float, values: Floats, mean: Estimator) -> Bounded:
    """The least amount that at most a share `chance` of the values exceed.

    Unlike a `quantile`, it is never interpolated: with own funds of that amount, the share of ruin meets its target.
    The interval is between two order statistics; an end that the sample does not reach is infinite. The errors are
    those of the share exceeding, times the slope of the quantiles over that interval (Bahadur, 1966).
    """
    n, ordered = len(values), np.r_[-np.inf, np.sort(values), np.inf]
    above = math.floor(n * chance + 1e-9)
    low, high = bounding_ranks(n, 1 - chance)
    value, first, last = ordered[n - above], max(low, 1), min(high, n)
    errors = None
    if above and last > first:
        slope = (ordered[last] - ordered[first]) * n / (last - first)
        ranked = values > value if ordered[n - above + 1] > value else values >= value
        errors = (slope * mean(ranked.astype(float))).errors
    return Bounded(Estimate(float(value), errors), float(ordered[low]), float(ordered[high]))


def variance(values: Floats, mean: Estimator) -> Estimate:
    return mean((values - values.mean()) ** 2) * (len(values) / (len(values) - 1))


def deviation(values: Floats, mean: Estimator) -> Estimate:
    squared = variance(values, mean)
    root = math.sqrt(squared.value)
    return Estimate(root, (squared * (0.5 / root if root else 0.0)).errors)
