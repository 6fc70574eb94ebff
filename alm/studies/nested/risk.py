"""The value at risk of a nested run, with its interval and the bias that inner noise gives it."""

import math

import numpy as np
from scipy import special

from alm.arrays import Bools, Floats, Ints
from alm.distributions import OUTSIDE, bounding_ranks, low_tail_mean, quantile
from alm.settings.nested import Nested
from alm.valuation.results import Figure

NOISE_DRAWS = 200


def tail_size(settings: Nested) -> int:
    share = 4 * (1 - settings.level) if settings.tail_share is None else settings.tail_share
    return min(math.ceil(round(share * settings.outer, 9)), settings.outer)


def worst(values: Floats, count: int) -> Ints:
    return np.argsort(values, kind="stable")[:count]


def quantile_interval(values: Floats, level: float) -> tuple[float, float]:
    """Between two order statistics, from the binomial law. An end that the paths are too few to give is infinite."""
    ordered, (low, high) = np.r_[-np.inf, np.sort(values), np.inf], bounding_ranks(len(values), 1 - level)
    return float(ordered[low]), float(ordered[high])


def noise_bias(values: Floats, errors: Floats, level: float) -> float:
    """What inner noise adds to the value at risk.

    To first order it is proportional to the noise's variance (Gordy and Juneja, 2010). So adding as much noise again
    moves the quantile by as much again.
    """
    random = np.random.default_rng(0)
    draws = (errors * random.standard_normal(len(values)) for _ in range(NOISE_DRAWS // 2))
    noisier = np.mean([quantile(values + np.outer([1, -1], noise), 1 - level) for noise in draws])
    return float(quantile(values, 1 - level) - noisier)


def risk_figures(today: Figure, values: Floats, errors: Floats, level: float) -> dict[str, Figure]:
    """`values` is each outer path's deflated value and dividend, and `errors` its inner standard error."""
    tail, (low, high) = float(quantile(values, 1 - level)), quantile_interval(values, level)
    z, own = special.ndtri(1 - OUTSIDE), today.standard_error or 0.0
    loss, shortfall = today.value - tail, today.value - low_tail_mean(values, 1 - level)
    error = math.hypot((high - low) / 2 / z, own)
    return {
        "value_at_risk": Figure(loss, error if math.isfinite(error) else None),
        "value_at_risk.lower": Figure(loss - math.hypot(high - tail, z * own), None),
        "value_at_risk.upper": Figure(loss + math.hypot(tail - low, z * own), None),
        "value_at_risk.inner_bias": Figure(noise_bias(values, errors, level), None),
        "expected_shortfall": Figure(float(shortfall), None),
    }


def doubtful(values: Floats, errors: Floats, refined: Bools, level: float) -> int:
    """How many paths were valued once only, and lie within three standard errors of the quantile."""
    return int((~refined & (np.abs(values - quantile(values, 1 - level)) < 3 * errors)).sum())
