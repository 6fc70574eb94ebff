"""The model that each block of settings stands for."""

import numpy as np

from alm.case.settings import scenarios as keys
from alm.curves.curve import Curve
from alm.scenarios.black_karasinski import BlackKarasinski
from alm.scenarios.cir import Cir
from alm.scenarios.g2 import G2
from alm.scenarios.hull_white import HullWhite, decay_integral
from alm.scenarios.indices import BlackScholes, Cev, Merton
from alm.scenarios.inflation import Kaufmann, Wilkie, WilkieGarch

RateModel = HullWhite | G2 | Cir | BlackKarasinski
IndexModel = BlackScholes | Cev | Merton
InflationModel = Wilkie | WilkieGarch | Kaufmann


def rate_model(given: keys.RateModelSettings) -> RateModel:
    parameters = given.model_dump(exclude={"model"})
    if isinstance(given, keys.G2Settings):
        return G2(**parameters)
    if isinstance(given, keys.CirSettings):
        return Cir(**parameters)
    if isinstance(given, keys.BlackKarasinskiSettings):
        return BlackKarasinski(**parameters)
    return HullWhite(given.mean_reversion, given.volatility)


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


def index_model(given: keys.IndexModelSettings, horizon: int) -> IndexModel:
    if isinstance(given, keys.CevSettings):
        return Cev(given.volatility, given.elasticity)
    if isinstance(given, keys.MertonSettings):
        return Merton(given.volatility, given.jump_intensity, given.jump_mean, given.jump_volatility)
    return BlackScholes.from_implied(given.implied_volatilities or {1: given.volatility}, horizon)


def inflation_model(given: keys.InflationSettings) -> InflationModel:
    if isinstance(given, keys.ConstantInflationSettings):
        return Wilkie(float(np.log1p(given.rate)), persistence=0.0, volatility=0.0, initial=0.0)
    if isinstance(given, keys.KaufmannSettings):
        return Kaufmann(given.intercept, given.slope, given.volatility)
    wilkie = Wilkie(
        given.mean, given.persistence, given.volatility, given.mean if given.initial is None else given.initial
    )
    return WilkieGarch(wilkie, given.arch, given.garch) if isinstance(given, keys.GarchSettings) else wilkie
