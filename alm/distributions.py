"""What is said of a sample: its quantiles, its shape, its tails, and the error of its mean."""

from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from alm.arrays import Floats

OUTSIDE = 0.025
"""The chance left on each side of an interval."""


def quantile(values: ArrayLike, share: ArrayLike, axis: int = -1, skip_nan: bool = False) -> Any:
    """The k-th of n values stands at (k - 1/2) / n, and shares in between are interpolated.

    NumPy's default puts the lowest value at 0, which draws a far quantile towards the centre. Only
    `alm inspect` keeps that default, since it shows what xarray would say of a store.
    """
    compute = np.nanquantile if skip_nan else np.quantile
    return compute(np.asarray(values), np.asarray(share, dtype=float), axis=axis, method="hazen")


@lru_cache(maxsize=8)
def bounding_ranks(n: int, share: float) -> tuple[int, int]:
    """Of the two values, counted from 1, that hold the true quantile between them 95 times in 100.

    The number of independent values below it is binomial. A rank of 0 or n + 1 is an end that the sample cannot give.
    """
    from scipy.special import bdtr  # slow to import

    low, high = np.searchsorted(bdtr(np.arange(n + 1), n, share), [OUTSIDE, 1 - OUTSIDE])
    return int(low), int(high) + 1


def low_tail_mean(values: Floats, share: float) -> float:
    """Of the values up to that quantile."""
    return float(values[~(values > quantile(values, share))].mean())


def shape(values: Floats) -> dict[str, float]:
    """Skewness and excess kurtosis, corrected for the size of the sample. Without any spread, both are NaN."""
    from scipy import stats  # slow to import

    if not values.std() > 1e-12 * max(abs(values.mean()), 1):
        return {"skewness": np.nan, "excess_kurtosis": np.nan}
    return {"skewness": stats.skew(values, bias=False), "excess_kurtosis": stats.kurtosis(values, bias=False)}


def batch_error(errors: Floats) -> Any:
    """The standard error of a mean, from what each independent batch adds to its error, on (batch, ...)."""
    return np.sqrt(len(errors) * errors.var(axis=0, ddof=1)) if len(errors) > 1 else np.full(errors.shape[1:], np.nan)
