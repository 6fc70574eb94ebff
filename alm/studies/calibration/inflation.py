"""Inflation models fitted to a price index by maximum likelihood. They need the extra `calibration`."""

from typing import Any

import numpy as np
import pandas as pd
from arch.univariate import ARX, GARCH
from scipy.optimize import brentq

from alm.errors import InputError
from alm.studies.calibration.diagnostics import (
    autocorrelations,
    autocorrelogram,
    information_criteria,
    statistical_tests,
)
from alm.studies.calibration.fit import NEAR_BOUND, Fit
from alm.studies.calibration.history import History

MIN_CHANGES, REJECTION = 12, 0.01


def fit_wilkie(model: str, prices: History) -> Fit:
    """`prices` are a whole number of times a year. Finer changes than yearly ones lose their seasons first."""
    changes, periods = _changes(prices), 12 // prices.months
    last_year = changes.iloc[-periods:].sum()
    seasons = changes.groupby(pd.DatetimeIndex(changes.index).month).transform("mean")
    changes = changes - seasons + seasons.iloc[:periods].mean()
    found, fit = _regression(changes.iloc[1:], changes.shift().iloc[1:].rename("last_change"), model == "wilkie_garch")
    constant, persistence, variance, *weights = found
    if abs(persistence) >= 1:
        return fit | Fit(failures=(f"inflation: its persistence is {persistence:.3f}, so it has no long-term mean.",))
    if sum(weights) > 1 - NEAR_BOUND:
        why = "inflation: arch + garch ended on its bound of 1, so the variance has no long-term level. Use wilkie."
        return fit | Fit(failures=(why,))
    yearly_persistence, deviation = yearly_moments(persistence, np.sqrt(variance / (1 - sum(weights))), periods)
    keys = {"model": model, "mean": periods * constant / (1 - persistence), "persistence": yearly_persistence}
    keys |= {"volatility": deviation * np.sqrt(1 - yearly_persistence**2), "initial": last_year}
    if weights:
        keys["arch"], keys["garch"] = yearly_garch(weights[0], weights[1], periods)
    bounds = [name for name, weight in zip(("arch", "garch"), weights, strict=False) if weight < NEAR_BOUND]
    return fit | Fit({"inflation": keys}, warnings=tuple(f"inflation: {n} ended on its bound of 0." for n in bounds))


def fit_kaufmann(prices: History, rates: History) -> Fit:
    """Each year's log change in prices, on the rate at its start."""
    prices = prices.every(12)
    opening = rates.every(12, prices.dates[-1]).values.reindex(prices.dates).shift().rename("rate")
    both = pd.concat([_changes(prices), opening], axis=1, join="inner").dropna()
    (intercept, slope, variance), fit = _regression(both.iloc[:, 0], both["rate"], False)
    keys = {"model": "kaufmann", "intercept": intercept, "slope": slope, "volatility": np.sqrt(variance)}
    return fit | Fit({"inflation": keys})


def yearly_moments(persistence: float, volatility: float, periods: int) -> tuple[float, float]:
    """The lag-one autocorrelation and the standard deviation of sums of `periods` terms of an AR(1)."""
    term = np.arange(periods)
    within, between = ((persistence ** np.abs(lag + term[:, None] - term)).sum() for lag in (0, periods))
    return between / within, volatility * np.sqrt(within / (1 - persistence**2))


def yearly_garch(arch: float, garch: float, periods: int) -> tuple[float, float]:
    """The GARCH(1,1) whose squares have the same autocorrelations as those of sums of `periods` shocks."""

    def first_autocorrelation(weight: float, total: float) -> float:
        return weight * (1 - total**2 + weight * total) / (1 - total**2 + weight**2)

    total, lag = arch + garch, np.arange(1, periods)
    rho = first_autocorrelation(arch, total)
    # The variance of a squared shock is the unit here. It is infinite when the shocks have no fourth moment.
    one = max(1 - total**2 - 2 * arch**2, 0) / (2 * (1 - total**2 + arch**2))
    variance = periods + ((periods - lag) * (6 * rho * total ** (lag - 1) + 4 * one)).sum()
    target, yearly = rho * (total ** np.arange(periods)).sum() ** 2 / variance, total**periods
    weight = yearly if target >= yearly else brentq(lambda w: first_autocorrelation(w, yearly) - target, 0, yearly)
    return weight, yearly - weight


def _changes(prices: History) -> pd.Series:
    if not (regular := prices.regular()).all():
        raise InputError(f"--history inflation: a value is missing after {prices.dates[regular.argmin()]:%Y-%m-%d}.")
    return prices.values.map(np.log).diff().iloc[1:]


def _regression(changes: pd.Series, factor: pd.Series, with_garch: bool) -> tuple[list[float], Fit]:
    """The constant, the slope, the variance or its constant part, then any GARCH weights."""
    if len(changes) < MIN_CHANGES or min(changes.std(), factor.std()) < 1e-9:
        raise InputError(f"--history inflation: a fit needs {MIN_CHANGES} changes that vary. There are {len(changes)}.")
    scale = changes.std()  # the search wants numbers near 1
    model = ARX(changes.to_numpy() / scale, factor.to_numpy()[:, None] / scale, rescale=False)
    if with_garch:
        model.volatility = GARCH()
    found: Any = model.fit(disp="off", show_warning=False, cov_type="classic")
    names = ["constant", factor.name, *(["variance_constant", "arch", "garch"] if with_garch else ["variance"])]
    units = np.array([scale, 1, scale**2, 1, 1])[: len(names)]
    with np.errstate(invalid="ignore"):  # a parameter on its bound has no standard error
        columns = {"estimate": found.params * units, "standard_error": found.std_err * units, "t_value": found.tvalues}
    series = changes.to_numpy()
    criteria = information_criteria(found.loglikelihood - len(series) * np.log(scale), len(series), len(names))
    tests = statistical_tests(series, found.std_resid)
    rejected = tests[tests["assumed"].str.contains("residuals|variance") & (tests["p_value"] < REJECTION)]
    warnings = tuple(
        f"inflation: the tests reject {what}, at {REJECTION:.0%}." for what in rejected["assumed"].unique()
    )
    tables = {
        f"Inflation: {len(series)} changes to {changes.index[-1]:%Y-%m-%d}": pd.DataFrame(
            {"parameter": names} | columns
        ),
        "Autocorrelations of inflation": autocorrelogram(autocorrelations(series), len(series)),
        "Tests of inflation": tests,
    }
    failures = ("inflation: the likelihood's search did not converge.",) if found.convergence_flag else ()
    figures = {f"inflation_{name}": value for name, value in criteria.items()}
    return columns["estimate"].tolist(), Fit({}, figures, tables, warnings, failures)
