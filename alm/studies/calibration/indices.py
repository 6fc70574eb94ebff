"""The volatility of an index: from its history, or implied by calls."""

import numpy as np
import pandas as pd
from scipy.optimize import brentq

from alm.curves.curve import Curve
from alm.errors import InputError
from alm.scenarios.calls import RateRisk, call_price
from alm.scenarios.models import RateModel
from alm.studies.calibration.fit import Fit, index_block
from alm.studies.calibration.history import MIN_MOVES, History

MODELS = ("black_scholes", "additive")
SMOOTHING = 1.3  # the ratio of yearly to finer volatility that is worth a warning
DEVIATIONS = (1e-6, 10)


def fit_index_history(model: str, history: History, real_world: bool) -> Fit:
    """A risk-neutral block takes only the volatility."""
    name, fit = history.name, Fit()
    if model == "additive":
        history = history.every(12)
        drift, volatility = _additive(history)
    else:
        drift, volatility = _lognormal(history)
        yearly = history.every(12) if 12 % max(history.months, 1) == 0 else history
        if yearly.regular().sum() >= MIN_MOVES and (slow := _lognormal(yearly)[1]) > SMOOTHING * volatility:
            why = f"{name}: its moves follow each other, and yearly ones give {slow:.2%}, not {volatility:.2%}."
            fit = Fit(warnings=(f"{why} Scenarios have annual steps: consider --every year.",))
    found = {"volatility": volatility, "drift": drift}
    error = volatility / np.sqrt(2 * (history.regular().sum() - 1))
    table = pd.DataFrame([history.summary() | found | {"volatility_standard_error": error}])
    keys = {"model": model} | (found if real_world else {"volatility": volatility})
    if real_world:
        fit |= Fit(warnings=(f"{name}: its drift is a total return. If the history leaves income out, add that.",))
    return fit | Fit(index_block(name, keys), tables={f"History of {name}": table})


def _lognormal(history: History) -> tuple[float, float]:
    """The unbiased variance of log returns; the drift is their mean plus half of it."""
    before, after = history.moves()
    returns = np.log(after / before)
    variance = float(returns.var(ddof=1)) / history.step
    return float(returns.mean()) / history.step + variance / 2, variance**0.5


def _additive(history: History) -> tuple[float, float]:
    """S' = g S + v Z by least squares, with v as a share of the last value."""
    before, after = history.moves()
    growth = float(before @ after / (before @ before))
    return np.log(growth), np.sqrt(((after - growth * before) ** 2).sum() / (len(after) - 1)) / history.values.iloc[-1]


def implied_volatility(call: pd.Series, curve: Curve, dividend_yield: float) -> float:
    """Of a European call's `price`, `strike`, `spot` and `expiry`. Dividends are a share of each year's end value."""
    discount = float(curve.price(call["expiry"]))
    forward = call["spot"] * (1 - dividend_yield) ** call["expiry"] / discount
    lowest, highest = discount * call_price(forward, call["strike"], np.array(DEVIATIONS))
    if not lowest < call["price"] < highest:
        raise InputError(
            f"--calls, row {call.name}: no volatility gives a price of {call['price']:g}: it must lie between "
            f"{lowest:.6g} and {highest:.6g}. Check the strike, the spot and the dividend_yield."
        )
    deviation = brentq(lambda d: discount * call_price(forward, call["strike"], d) - call["price"], *DEVIATIONS)
    return float(deviation / np.sqrt(call["expiry"]))


def fit_calls(name: str, quotes: pd.DataFrame, rates: RateModel, curve: Curve, correlation: float) -> Fit:
    """A term structure at the whole years nearest to each `expiry`, with variance linear between quotes."""
    quotes = quotes.sort_values("expiry")
    expiries, market = quotes["expiry"].to_numpy(), quotes["volatility"].to_numpy()
    years = np.unique(np.maximum(np.round(expiries), 1))
    volatilities = _interpolated(years, expiries, market)
    implied = dict(zip(years.astype(int).tolist(), volatilities.tolist(), strict=True))
    model = _interpolated(expiries, years, volatilities)
    fit = Fit(
        index_block(name, {"model": "black_scholes", "implied_volatilities": implied}),
        {"largest_gap": np.abs(model - market).max()},
        {
            "Implied volatilities": pd.DataFrame(
                {"expiry": expiries, "market": market, "model": model, "gap": model - market}
            )
        },
    )
    try:
        own = RateRisk.of(rates, curve, max(implied), correlation).index_model(name, implied, max(implied))
    except InputError as error:
        return fit | Fit(failures=error.problems)
    table = pd.DataFrame({"year": range(1, max(implied) + 1), "volatility": own.volatilities})
    return fit | Fit(tables={"Volatility over cash, once the case's rate risk is taken out": table})


def _interpolated(wanted: np.ndarray, known: np.ndarray, volatilities: np.ndarray) -> np.ndarray:
    """The nearest volatility holds outside the known expiries."""
    within = np.clip(wanted, known[0], known[-1])
    return np.sqrt(np.interp(within, known, known * volatilities**2) / within)
