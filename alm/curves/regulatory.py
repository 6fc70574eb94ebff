"""The curves of Solvency II: the extrapolation and volatility adjustment of 2027, and the rate shocks."""

from typing import Literal, NamedTuple

import numpy as np

from alm.curves.curve import Curve
from alm.curves.smith_wilson import LAST_MATURITY
from alm.regulation import RuleSet, solvency_rules

Direction = Literal["up", "down"]


class Extrapolation(NamedTuple):
    ufr: float
    alpha: float


def extrapolated(liquid: Curve, tail: Extrapolation, volatility_adjustment: float = 0.0) -> Curve:
    """Past the first smoothing point F, the continuous forward from F to F + h is u + (f - u) (1 - e^-ah) / ah.

    u is ln(1 + ufr) and f the last liquid forward. The adjustment is added to the liquid forwards first.
    """
    rules = solvency_rules("2027")["extrapolation"]
    point, previous = rules["first_smoothing_point"], rules["previous_liquid_tenor"]
    years, h, u = np.arange(1, point + 1), np.arange(1, LAST_MATURITY - point + 1), np.log1p(tail.ufr)
    prices = liquid.price(years) / (1 + volatility_adjustment) ** years
    last_forward = np.log(prices[previous - 1] / prices[-1]) / (point - previous)
    beyond = prices[-1] * np.exp(-u * h + (last_forward - u) * np.expm1(-tail.alpha * h) / tail.alpha)
    return Curve.from_prices(np.r_[prices, beyond])


def volatility_adjustment_2027(
    spread: float, sensitivity: float, country_spread: float, country_debt_share: float
) -> float:
    """From risk-corrected spreads, and the ratio of the assets' spread sensitivity to that of the best estimate."""
    rules = solvency_rules("2027")["volatility_adjustment"]
    weight = np.clip((country_spread * country_debt_share - rules["country_trigger"]) / rules["country_range"], 0, 1)
    return float(
        rules["share"] * sensitivity * (spread + weight * max(country_spread - rules["country_multiple"] * spread, 0))
    )


def shocked(basic: Curve, adjusted: Curve, direction: Direction, rule_set: RuleSet, tail: Extrapolation) -> Curve:
    """The shock falls on `basic`; the volatility adjustment, which is all that `adjusted` adds to it, is kept."""
    rules = solvency_rules(rule_set)["rates"]
    if rule_set == "current":
        factor = np.interp(np.arange(1, basic.last_maturity + 1), rules["maturities"], rules[direction])
        rise = np.maximum(rules["least_rise"], factor * np.abs(basic.rates))
        return Curve(adjusted.rates + (rise if direction == "up" else -factor * np.maximum(basic.rates, 0)))
    sign, years = 1 if direction == "up" else -1, np.arange(1, len(rules[direction]) + 1)
    liquid = basic.price(years) ** (-1 / years) - 1
    liquid = liquid + sign * (liquid * rules[direction] + rules[f"{direction}_shift"])
    tail = tail._replace(ufr=tail.ufr + sign * rules["ufr_shift"])
    rates = extrapolated(Curve(liquid), tail, (1 + adjusted.rates[0]) / (1 + basic.rates[0]) - 1).rates
    floor = np.interp(np.arange(1, len(rates) + 1), rules["floor_maturities"], rules["floor"])
    return Curve(rates if direction == "up" else np.maximum(rates, floor))
