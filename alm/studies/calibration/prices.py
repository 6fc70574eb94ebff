"""Vasicek and CIR, whose curves are their own, fitted to a market curve or to bond prices."""

import numpy as np
import pandas as pd

from alm.arrays import Floats
from alm.assets.bonds import plain_flows
from alm.assets.flows import Flows
from alm.curves.curve import Curve
from alm.errors import InputError
from alm.scenarios.models import own_curve
from alm.settings.scenarios import CirSettings, VasicekSettings
from alm.studies.calibration.fit import Fit, Parameters, Range, search

RANGES = {
    "vasicek": {
        "mean_reversion": Range(0.001, 2, [0.1, 0.8]),
        "mean": Range(-0.1, 0.3, [0.04, 0.03]),
        "volatility": Range(0, 0.15, [0.01, 0.005]),
        "initial": Range(-0.1, 0.3, [0.01, 0.03]),
    },
    "cir": {
        "mean_reversion": Range(0.001, 2, [0.1, 0.8]),
        "mean": Range(0.0001, 0.3, [0.04, 0.03]),
        "volatility": Range(0.001, 0.5, [0.05, 0.02]),
        "initial": Range(0, 0.3, [0.01, 0.03]),
    },
}


def short_rate(curve: Curve) -> float:
    """Where the cubic through the first four zero rates meets maturity zero (Cochain, 2014)."""
    return float(curve.rates[:4] @ [4, -6, 4, -1])


def fit_curve(model: str, curve: Curve, years: int, fixed: Parameters) -> Fit:
    """Least squares on the zero-coupon prices of the first `years`. Today's rate is `short_rate`, unless fixed."""
    if not 4 <= years <= curve.last_maturity:
        raise InputError(f"--curve {years}: give from 4 years to the curve's last maturity, {curve.last_maturity}.")
    if model == "cir" and "initial" not in fixed and (lowest := min(short_rate(curve), curve.rates[:years].min())) < 0:
        raise InputError(f"--model cir: it has no negative rates, and this curve goes to {lowest:.3%}. Use vasicek.")
    maturities = np.arange(1, years + 1)
    fixed = {"initial": short_rate(curve)} | fixed
    own, fit = _fit_prices(model, plain_flows(np.zeros(years), maturities), curve.price(maturities), fixed)
    market = curve.rates[:years]
    gap = 1e4 * (own.rates - market)
    table = pd.DataFrame(
        {"maturity": maturities, "market_bp": 1e4 * market, "model_bp": 1e4 * own.rates, "gap_bp": gap}
    )
    return fit | Fit({}, {"largest_gap_bp": np.abs(gap).max()}, {"Zero rates": table})


def fit_bonds(model: str, bonds: pd.DataFrame, fixed: Parameters) -> Fit:
    """Least squares on the `price` of one euro of nominal, with an annual `coupon` and a whole `maturity`."""
    flows, market = plain_flows(bonds["coupon"].to_numpy(), bonds["maturity"].to_numpy()), bonds["price"].to_numpy()
    own, fit = _fit_prices(model, flows, market, fixed)
    prices = flows.value(own)
    table = bonds[["maturity", "coupon"]].assign(market=100 * market, model=100 * prices, gap=100 * (prices - market))
    return fit | Fit(tables={"Bond prices, for 100 of nominal": table})


def _fit_prices(model: str, flows: Flows, prices: Floats, fixed: Parameters) -> tuple[Curve, Fit]:
    def curve(parameters: Parameters) -> Curve:
        settings = VasicekSettings if model == "vasicek" else CirSettings
        own = own_curve(settings.model_validate({"model": model} | parameters), int(flows.time.max()))
        assert own is not None
        return own

    def gaps(parameters: Parameters) -> Floats:
        return 100 * (flows.value(curve(parameters)) - prices)

    with np.errstate(over="ignore", divide="ignore", invalid="ignore"):  # the search steps back from such points
        parameters, fit = search(model, RANGES[model], fixed, gaps, len(prices))
    if "volatility" not in fixed:
        fit |= Fit(warnings=("prices of bonds say little about volatility. Give it with --fix volatility=VALUE.",))
    return curve(parameters), fit | Fit(figures={"sum_of_squared_price_gaps": (gaps(parameters) ** 2).sum() / 1e4})
