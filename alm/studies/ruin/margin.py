"""The distribution of the margin: its statistics, the sources of its variance, and the revaluation it affords."""

import math
import warnings

import numpy as np
import pandas as pd
from scipy.optimize import brentq

from alm.arrays import Floats
from alm.distributions import quantile, shape
from alm.studies.ruin.sample import Sample
from alm.studies.ruin.tails import variance
from alm.valuation.estimators import Estimate, as_estimate

PERCENTILES = (0.5, 1, 5, 10, 25, 50, 75, 90, 95, 99, 99.5)


def statistics(margin: Floats) -> pd.DataFrame:
    """Moments, quantiles, and SAS's three two-sided tests that the margin is centred on zero."""
    from scipy import stats  # slow to import

    signed = margin[margin != 0]
    n, positive, deviation = len(signed), int((signed > 0).sum()), margin.std(ddof=1)
    with warnings.catch_warnings(action="ignore", category=RuntimeWarning):  # a margin with no spread gives NaN
        student = stats.ttest_1samp(margin, 0)
        quantiles = quantile(margin, np.array(PERCENTILES) / 100)
        rows = {
            "mean": margin.mean(),
            "standard_deviation": deviation,
            "standard_error": deviation / math.sqrt(len(margin)),
            "coefficient_of_variation": deviation / margin.mean(),
            **shape(margin),
            "minimum": margin.min(),
            **{f"percentile_{p:g}": value for p, value in zip(PERCENTILES, quantiles, strict=True)},
            "maximum": margin.max(),
            "student_t": student.statistic,
            "student_p_value": student.pvalue,
            "sign_m": positive - n / 2,
            "sign_p_value": stats.binomtest(positive, n).pvalue if n else math.nan,
            "signed_rank_s": stats.rankdata(np.abs(signed))[signed > 0].sum() - n * (n + 1) / 4,
            "signed_rank_p_value": stats.wilcoxon(signed).pvalue if n else math.nan,
        }
    return pd.DataFrame({"statistic": list(rows), "value": np.array(list(rows.values()), dtype=float)})


def variance_shares(sample: Sample) -> dict[str, Estimate]:
    """The margin is its expectation given the markets, plus what the trend adds, plus what the deaths add.

    The three are uncorrelated, so their variances add up.
    """
    parts = {
        "markets": sample["pv_assets"] - sample["pv_given_markets"],
        "trend": sample["pv_given_markets"] - sample["pv_given_trend"],
        "lives": sample["pv_given_trend"] - sample["pv_liabilities"],
    }
    variances = {name: variance(part, sample.mean) for name, part in parts.items()}
    total = as_estimate(sum(variances.values()))
    is_rounding = total.value <= (1e-12 * sample["pv_assets"].mean()) ** 2
    return {} if is_rounding else {name: part / total for name, part in variances.items()}


def affordable_revaluation(sample: Sample) -> Estimate | None:
    """The yearly rate g at which the sum over t of PV(outgo of year t) (1 + g)^t is PV(assets), on means, if any."""
    outgo, assets = sample.means["discounted_outgo"], sample.mean(sample["pv_assets"])
    years, lowest, highest = np.arange(len(outgo)), -0.99, 1.0
    outgo = np.where(outgo > 1e-14 * outgo.max(), outgo, 0)  # claims that cancel leave rounding, which g would compound

    def excess(rate: float) -> float:
        return float(outgo @ (1 + rate) ** years - assets.value)

    if not excess(lowest) < 0 < excess(highest):
        return None
    rate = brentq(excess, lowest, highest, xtol=1e-14)
    growth = (1 + rate) ** years * (outgo > 0)
    gap = assets - Estimate(assets.value, sample.outgo_errors @ growth)
    return Estimate(rate, (gap / float(outgo @ (years * growth) / (1 + rate))).errors)
