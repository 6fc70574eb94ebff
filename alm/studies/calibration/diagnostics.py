"""The usual tests of a time series and of a model's residuals. They need the extra `calibration`."""

import warnings

import numpy as np
import pandas as pd
from arch.unitroot import ADF
from statsmodels.stats.diagnostic import het_arch
from statsmodels.stats.stattools import durbin_watson, jarque_bera
from statsmodels.tools.eval_measures import aic, bic
from statsmodels.tsa.stattools import acf, q_stat

from alm.arrays import Floats

MAX_LAG, ARCH_ORDERS = 30, (1, 2, 6, 12)
TRENDS = {"n": "no mean", "c": "mean", "ct": "trend"}


def autocorrelations(series: Floats) -> Floats:
    """From lag 1 to a quarter of the sample."""
    return np.asarray(acf(series, nlags=min(MAX_LAG, len(series) // 4))[1:])


def autocorrelogram(correlations: Floats, observations: int) -> pd.DataFrame:
    """With Bartlett's standard errors, and the Ljung-Box statistic up to each lag."""
    statistics, p_values = q_stat(correlations, observations)
    errors = np.sqrt((1 + 2 * (np.cumsum(correlations**2) - correlations**2)) / observations)
    columns = {"autocorrelation": correlations, "standard_error": errors, "ljung_box": statistics, "p_value": p_values}
    return pd.DataFrame({"lag": np.arange(1, len(correlations) + 1)} | columns)


def information_criteria(log_likelihood: float, observations: int, parameters: int) -> dict[str, float]:
    given = log_likelihood, observations, parameters
    return {"log_likelihood": log_likelihood, "aic": aic(*given), "bic": bic(*given)}


def statistical_tests(series: Floats, residuals: Floats) -> pd.DataFrame:
    """A small p-value rejects what is `assumed`."""
    rows = []
    for trend, words in TRENDS.items():
        for lags in (0, 1):
            test = ADF(series, lags=lags, trend=trend)  # type: ignore[arg-type]
            rows.append((f"ADF, {words}, lag {lags}", "the series has a unit root", test.stat, test.pvalue))
    plain, squared = (autocorrelogram(autocorrelations(x), len(x)) for x in (residuals, residuals**2))
    last = plain.iloc[-1]
    rows.append((f"Ljung-Box, lag {len(plain)}", "uncorrelated residuals", last["ljung_box"], last["p_value"]))
    rows.append(("Durbin-Watson", "uncorrelated residuals give 2", durbin_watson(residuals), np.nan))
    for order in (order for order in ARCH_ORDERS if order <= len(squared)):
        rows.append((f"ARCH Q, order {order}", "constant variance", *squared.iloc[order - 1][["ljung_box", "p_value"]]))
        with warnings.catch_warnings(action="ignore", category=FutureWarning):  # about the type of its result
            rows.append((f"ARCH LM, order {order}", "constant variance", *het_arch(residuals, order)[:2]))
    rows.append(("Jarque-Bera", "normal residuals", *jarque_bera(residuals)[:2]))
    return pd.DataFrame(rows, columns=["test", "assumed", "statistic", "p_value"])
