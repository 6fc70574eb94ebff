"""Means over scenarios whose errors come from independent batches, and the rule that tests many of them at once."""

from typing import NamedTuple

import numpy as np
from scipy.special import stdtrit

from alm.arrays import Floats, Ints
from alm.distributions import batch_error

FALSE_ALARMS = 1e-5  # nominal, over all the tests of one control
MAX_BATCHES = 256
SKEW_ALLOWANCE, LARGEST_SHORTFALL, NEARLY_ALL = 8.0, 0.5, 0.9
ROUNDING = 1e-10


def merged(batches: Ints) -> Ints:
    """Unions of independent batches are independent, and less skewed."""
    return batches % MAX_BATCHES


class Band(NamedTuple):
    """The errors that chance explains."""

    lower: Floats
    upper: Floats

    def used_by(self, errors: Floats) -> Floats:
        """The share of the band that each error takes: a test fails above 1."""
        return np.nan_to_num(errors / np.where(errors < 0, self.lower, self.upper), nan=np.inf, posinf=np.inf)


class BatchMeans:
    """Takes values block by block, in a memory that does not grow with the number of scenarios."""

    def __init__(self, batches: Ints) -> None:
        self._batches = merged(batches)
        self._sizes = np.bincount(self._batches)
        self._sums: Floats = np.zeros(0)

    def add(self, values: Floats, first_scenario: int) -> None:
        """`values` is on (scenario, ...)."""
        if not self._sums.size:
            self._sums = np.zeros((len(self._sizes), *values.shape[1:]))
        np.add.at(self._sums, self._batches[first_scenario : first_scenario + len(values)], values)

    def mean(self) -> Floats:
        return self._sums.sum(axis=0) / len(self._batches)

    def standard_error(self) -> Floats:
        return batch_error((self._sums - np.multiply.outer(self._sizes, self.mean())) / len(self._batches))

    def band(self, log_variance: Floats) -> Band:
        """Student's quantile, with Bonferroni's allowance for the number of means, times the standard error.

        Prices are skewed to the right: a sample that misses their tail has both too low a mean and too low a
        standard error. The lower side is therefore wider for few paths, and by exp(`log_variance`) for a quantity
        whose tail is that of a lognormal. That tail excuses no sample that has lost most of the value.
        """
        error = self.standard_error()
        upper = -stdtrit(len(self._sizes) - 1, FALSE_ALARMS / 2 / error.size) * (error + ROUNDING)
        few_paths = SKEW_ALLOWANCE / np.sqrt(len(self._batches))
        lower = upper * (1 + few_paths)
        excused = min(LARGEST_SHORTFALL + few_paths, NEARLY_ALL)
        with_tail = np.minimum(lower * np.exp(np.minimum(log_variance, 50)), excused)
        return Band(-np.maximum(lower, with_tail), upper)


class LogVariance:
    """The variance over scenarios of the log of some values."""

    def __init__(self, batches: Ints) -> None:
        self._moments = BatchMeans(np.zeros_like(batches))

    def add(self, values: Floats, first_scenario: int) -> None:
        logs = np.log(np.maximum(values, np.finfo(float).tiny))
        self._moments.add(np.stack([logs, logs**2], axis=1), first_scenario)

    def value(self) -> Floats:
        first, second = self._moments.mean()
        return np.maximum(second - first**2, 0)
