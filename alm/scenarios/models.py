"""The model that each block of settings stands for."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from alm.curves.curve import Curve
from alm.errors import InputError
from alm.scenarios.black_karasinski import BlackKarasinski
from alm.scenarios.cir import Cir
from alm.scenarios.g2 import G2
from alm.scenarios.hull_white import HullWhite, decay_integral
from alm.scenarios.indices import Additive, BlackScholes, Cev, IndexModel, Merton
from alm.scenarios.inflation import Kaufmann, Wilkie, WilkieGarch
from alm.settings import scenarios as keys

RateModel = HullWhite | G2 | Cir | BlackKarasinski
InflationModel = Wilkie | WilkieGarch | Kaufmann

FITTED_FORMS = {"vasicek": "hull_white", "cir": "cir_plus_plus"}
OWN_CURVE_TOLERANCE = 1e-4


def rate_model(given: keys.RateModelSettings) -> RateModel:
    parameters = given.model_dump(exclude={"model"})
    if isinstance(given, keys.G2Settings):
        return G2(**parameters)
    if isinstance(given, keys.CirSettings):
        return Cir(**parameters)
    if isinstance(given, keys.BlackKarasinskiSettings):
        return BlackKarasinski(**parameters)
    return HullWhite(given.mean_reversion, given.volatility)


def feller_warnings(rates: Mapping[str, Any]) -> tuple[str, ...]:
    """Of the keys of a rate model. The factor of CIR stays above zero if 2 a b >= s^2."""
    if not rates["model"].startswith("cir"):
        return ()
    pull, variance = 2 * rates["mean_reversion"] * rates["mean"], rates["volatility"] ** 2
    why = f"2 x mean_reversion x mean is {pull:.3g}, below volatility^2, {variance:.3g}"
    return (
        (f"rates: Feller's condition does not hold ({why}), so the factor can touch zero.",) if pull < variance else ()
    )


def own_curve(given: keys.RateModelSettings, years: int) -> Curve | None:
    """Today's curve in Vasicek and CIR, which are Hull-White and CIR++ on that curve. None for the other models."""
    t = np.arange(1.0, years + 1)
    if isinstance(given, keys.VasicekSettings):
        a, b = given.mean_reversion, decay_integral(given.mean_reversion, t)
        variance = (given.volatility / a) ** 2 * (t - 2 * b + decay_integral(2 * a, t))
        return Curve.from_prices(np.exp(variance / 2 - given.mean * (t - b) - given.initial * b))
    if isinstance(given, keys.CirSettings) and given.model == "cir":
        return Curve.from_prices(Cir(**given.model_dump(exclude={"model"})).price(given.initial, t))
    return None


def check_own_curve(given: keys.RateModelSettings, curve: Curve, years: int) -> None:
    """Vasicek and CIR may value only on a curve that is theirs, to a basis point."""
    if (own := own_curve(given, years)) is None:
        return
    market = Curve.from_prices(curve.price(np.arange(1, years + 1))).rates
    gaps = np.abs(own.rates - market)
    if gaps.max() <= OWN_CURVE_TOLERANCE:
        return
    why = f"has a curve of its own, which misses yours by {1e4 * gaps.max():.0f} bp at maturity {gaps.argmax() + 1}"
    if given.model == "cir" and market.min() < 0:
        why = f"has no negative rates, and your curve is at {market.min():.3%} at maturity {market.argmin() + 1}"
    raise InputError(
        f"scenarios.rates: {given.model} {why}. "
        f"Use {FITTED_FORMS[given.model]}, which is the same model fitted to the curve, or measure: real_world."
    )


def index_model(given: keys.IndexModelSettings, horizon: int) -> IndexModel:
    if isinstance(given, keys.CevSettings):
        return Cev(given.volatility, given.elasticity, given.steps_per_year)
    if isinstance(given, keys.MertonSettings):
        return Merton(given.volatility, given.jump_intensity, given.jump_mean, given.jump_volatility)
    if isinstance(given, keys.AdditiveSettings):
        return Additive(given.volatility)
    return BlackScholes(np.full(horizon, given.volatility))


def inflation_model(given: keys.InflationSettings) -> InflationModel:
    if isinstance(given, keys.ConstantInflationSettings):
        return Wilkie(float(np.log1p(given.rate)), persistence=0.0, volatility=0.0, initial=0.0)
    if isinstance(given, keys.KaufmannSettings):
        return Kaufmann(given.intercept, given.slope, given.volatility)
    wilkie = Wilkie(
        given.mean, given.persistence, given.volatility, given.mean if given.initial is None else given.initial
    )
    return WilkieGarch(wilkie, given.arch, given.garch) if isinstance(given, keys.GarchSettings) else wilkie


def extra_drivers(model: RateModel | IndexModel) -> int:
    """How many independent normals a year the model takes after its first, correlated, one."""
    if isinstance(model, Cev):
        return model.steps - 1
    return 2 if isinstance(model, Merton) else int(isinstance(model, G2 | BlackKarasinski))
