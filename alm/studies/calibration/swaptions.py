"""Rate models fitted to at-the-money swaption volatilities."""

from collections.abc import Callable

import numpy as np
import pandas as pd

from alm.arrays import Floats
from alm.curves.curve import Curve
from alm.errors import InputError
from alm.scenarios.black_karasinski import BlackKarasinski
from alm.scenarios.cir import Cir
from alm.scenarios.g2 import G2
from alm.scenarios.hull_white import HullWhite
from alm.scenarios.indices import compounded
from alm.scenarios.sampling import SCRAMBLES, Sobol
from alm.scenarios.swaptions import Swaptions
from alm.studies.calibration.fit import Fit, Parameters, Range, search

RANGES = {
    "hull_white": {"mean_reversion": Range(0, 2, [0.05]), "volatility": Range(1e-5, 0.05, [0.01])},
    "g2": {
        "mean_reversion": Range(0, 5, [0.5, 0.1, 2]),
        "volatility": Range(1e-5, 0.1, [0.01, 0.01, 0.02]),
        "second_mean_reversion": Range(0, 5, [0.03, 0.01, 0.05]),
        "second_volatility": Range(1e-5, 0.1, [0.01, 0.005, 0.01]),
        "correlation": Range(-1, 1, [-0.7, -0.1, -0.3]),
    },
    "cir_plus_plus": {
        "mean_reversion": Range(0.001, 2, [0.05]),
        "mean": Range(0.0001, 0.3, [0.04]),
        "volatility": Range(0.001, 0.5, [0.05]),
        "initial": Range(0, 0.3, [0.03]),
    },
    "black_karasinski": {
        "mean_reversion": Range(0.01, 2, [0.3]),
        "volatility": Range(0.001, 0.5, [0.2]),
        "second_mean_reversion": Range(0.01, 2, [0.05]),
        "second_volatility": Range(0.001, 0.5, [0.15]),
        "displacement": Range(0, 0.15, [0]),
    },
}
WITH_FORMULA: dict[str, type[HullWhite | G2 | Cir]] = {"hull_white": HullWhite, "g2": G2, "cir_plus_plus": Cir}
PATHS = 2048


def fit_swaptions(model: str, curve: Curve, quotes: pd.DataFrame, fixed: Parameters, shift: float | None = None) -> Fit:
    """Least squares on normal volatilities, every quote with the same weight.

    `quotes` holds `expiry`, `tenor` and `volatility`: normal, or else Black's on the rate plus `shift`.
    """
    fit = Fit()
    if shift is not None:
        quotes, fit = _normal_quotes(curve, quotes, shift)
    if model not in WITH_FORMULA:
        fixed = {"displacement": 0.0} | fixed
        quotes, left_out = _kept(quotes, quotes["expiry"] % 1 == 0, f"{model} has annual steps and whole-year expiries")
        fit |= left_out
    swaptions, market = _swaptions(curve, quotes), quotes["volatility"].to_numpy()
    simulated = None if model in WITH_FORMULA else _by_simulation(swaptions, curve, fixed["displacement"])

    def gaps(parameters: Parameters) -> Floats:
        prices = simulated(parameters) if simulated else swaptions.model_prices(WITH_FORMULA[model](**parameters))
        return 1e4 * (swaptions.normal_volatilities(prices) - market)

    parameters, found = search(model, RANGES[model], fixed, gaps, len(quotes), 1e-3 if simulated else 1e-8)
    gap = gaps(parameters)
    table = quotes[["expiry", "tenor"]].assign(market_bp=1e4 * market, model_bp=1e4 * market + gap, gap_bp=gap)
    figures = {"root_mean_square_gap_bp": np.sqrt((gap**2).mean()), "largest_gap_bp": np.abs(gap).max()}
    return fit | found | Fit({}, figures, {"Normal volatilities of swaptions": table})


def _swaptions(curve: Curve, quotes: pd.DataFrame) -> Swaptions:
    return Swaptions.at_the_money(curve, quotes["expiry"].to_numpy(float), quotes["tenor"].to_numpy(int))


def _normal_quotes(curve: Curve, quotes: pd.DataFrame, shift: float) -> tuple[pd.DataFrame, Fit]:
    why = f"a Black volatility needs a forward swap rate above {-shift:z.2%} on this curve"
    quotes, left_out = _kept(quotes, _swaptions(curve, quotes).strikes + shift > 0, why)
    swaptions = _swaptions(curve, quotes)
    prices = swaptions.black_prices(quotes["volatility"].to_numpy(), shift)
    return quotes.assign(volatility=swaptions.normal_volatilities(prices)), left_out


def _kept(quotes: pd.DataFrame, usable: pd.Series | np.ndarray, why: str) -> tuple[pd.DataFrame, Fit]:
    if not usable.any():
        raise InputError(f"--swaptions: no quote can be used: {why}.")
    warning = f"{(~usable).sum()} of {len(quotes)} quotes are left out: {why}."
    return quotes[usable], Fit(warnings=() if usable.all() else (warning,))


def _by_simulation(swaptions: Swaptions, curve: Curve, displacement: float) -> Callable[[Parameters], Floats]:
    """Black-Karasinski's prices on one fixed Sobol sequence, which makes them smooth in the parameters."""
    horizon = int(swaptions.expiries.max())
    forwards = curve.forward_prices(horizon, swaptions.flows.shape[1])
    BlackKarasinski(1, 1, 1, 1, displacement).check(forwards, "--fix displacement")
    normals = np.moveaxis(Sobol(0).normals(SCRAMBLES * np.arange(PATHS), horizon, 2), 2, 0)

    def prices(parameters: Parameters) -> Floats:
        zero_price = BlackKarasinski(**parameters).zero_prices(forwards, *normals)
        return swaptions.payoffs(compounded(zero_price[:, :-1, 0]), zero_price).mean(axis=0)

    return prices
