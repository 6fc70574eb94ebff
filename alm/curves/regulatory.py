"""The curves of Solvency II: the extrapolation and volatility adjustment of 2027, and the rate shocks."""

from typing import Literal, NamedTuple

import numpy as np

from alm.arrays import Floats
from alm.curves.curve import Curve
from alm.curves.smith_wilson import LAST_MATURITY
from alm.regulation import RuleSet, solvency_rules

Direction = Literal["up", "down"]

_RULES = solvency_rules("2027")["extrapolation"]
SMOOTHING_POINT: int = _RULES["first_smoothing_point"]
_YEARS = np.arange(1, LAST_MATURITY + 1)
_READ_OVER = 10  # years of a published tail: enough for the rounding of its rates not to show


class Tenor(NamedTuple):
    """A liquid maturity from the first smoothing point on, and its weight in the last liquid forward."""

    maturity: int
    weight: float
    excess: float = 0.0  # its zero rate less that of the first smoothing point, so that it follows a curve that moves


class Extrapolation(NamedTuple):
    ufr: float
    alpha: float = _RULES["alpha"]
    tenors: tuple[Tenor, ...] = (Tenor(SMOOTHING_POINT, 1.0),)  # by rising maturity, from the first smoothing point


def _liquid_rates(basic: Curve, tail: Extrapolation) -> Floats:
    """On (maturity from 1,), up to the longest liquid one."""
    maturities, _, excess = np.array(tail.tenors).T
    years = _YEARS[: tail.tenors[-1].maturity]
    within = np.minimum(years, SMOOTHING_POINT)
    return basic.rate(within) + np.interp(years, maturities, excess)


def _continued(prices: Floats, last_forward: float, tail: Extrapolation) -> Floats:
    """Past the first smoothing point F, the continuous forward from F to F + h is u + (f - u) (1 - e^-ah) / ah.

    u is ln(1 + ufr) and f the last liquid forward. Prices are on (maturity from 1,).
    """
    liquid, h, u = prices[:SMOOTHING_POINT], _YEARS[:-SMOOTHING_POINT], np.log1p(tail.ufr)
    return np.r_[liquid, liquid[-1] * np.exp(-u * h + (last_forward - u) * np.expm1(-tail.alpha * h) / tail.alpha)]


def _extrapolated_prices(liquid_rates: Floats, tail: Extrapolation) -> Floats:
    """The last liquid forward is a mean of those up to the first smoothing point and from it (Art. 46(1c))."""
    prices, forward = (1 + liquid_rates) ** -_YEARS[: len(liquid_rates)], 0.0
    for maturity, weight, _ in tail.tenors:
        start = SMOOTHING_POINT if maturity > SMOOTHING_POINT else _RULES["previous_liquid_tenor"]
        forward += weight * np.log(prices[start - 1] / prices[maturity - 1]) / (maturity - start)
    return _continued(prices, forward, tail)


def extrapolated(basic: Curve, tail: Extrapolation) -> Curve:
    """From its liquid part alone."""
    return Curve.from_prices(_extrapolated_prices(_liquid_rates(basic, tail), tail))


def at_own_speed(published: Curve, tail: Extrapolation) -> Curve:
    """A curve that was extrapolated at the standard speed, with the same last liquid forward at that of `tail`."""
    prices, u, alpha = published.price(_YEARS), np.log1p(tail.ufr), _RULES["alpha"]
    over_ufr = np.log(prices[SMOOTHING_POINT - 1] / prices[SMOOTHING_POINT + _READ_OVER - 1]) - u * _READ_OVER
    return Curve.from_prices(_continued(prices, u - over_ufr * alpha / np.expm1(-alpha * _READ_OVER), tail))


def _moved(basic: Curve, tail: Extrapolation, liquid_rates: Floats, ufr: float) -> Curve:
    """The curve keeps its own tail, and takes the change that other liquid rates and UFR make to an extrapolation.

    Log prices are linear in the last liquid forward, so this adds the change in that forward to the curve's own.
    """
    before = _extrapolated_prices(_liquid_rates(basic, tail), tail)
    return Curve.from_prices(basic.price(_YEARS) * _extrapolated_prices(liquid_rates, tail._replace(ufr=ufr)) / before)


def with_liquid_part(basic: Curve, later: Curve, tail: Extrapolation) -> Curve:
    """What a curve of the rules of 2027 becomes when its liquid rates are those of `later`."""
    return _moved(basic, tail, _liquid_rates(later, tail), tail.ufr)


def adjusted_2027(basic: Curve, tail: Extrapolation, adjustment: float) -> Curve:
    """It is added to the forwards up to the first smoothing point, and to no longer one (Art. 46(1c))."""
    in_last_forward = tail.tenors[0].weight * np.log1p(adjustment)
    discount = _continued(Curve(np.array([adjustment])).price(_YEARS), in_last_forward, tail._replace(ufr=0.0))
    return Curve.from_prices(basic.price(_YEARS) * discount)


def adjusted_alike(moved: Curve, basic: Curve, adjusted: Curve, rule_set: RuleSet) -> Curve:
    """`moved` with the volatility adjustment that `adjusted` adds to `basic`: to rates today, to forwards in 2027."""
    if np.array_equal(basic.rates, adjusted.rates):
        return moved
    if rule_set == "current":
        return Curve(moved.rates + (adjusted.rates - basic.rates))
    years = np.arange(1, moved.last_maturity + 1)
    return Curve.from_prices(moved.price(years) * adjusted.price(years) / basic.price(years))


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
    """The shock and its floor fall on `basic`. The volatility adjustment of `adjusted` is then added back."""
    moved = _shocked_today(basic, direction) if rule_set == "current" else _shocked_2027(basic, direction, tail)
    return adjusted_alike(moved, basic, adjusted, rule_set)


def _shocked_today(basic: Curve, direction: Direction) -> Curve:
    rules = solvency_rules("current")["rates"]
    factor = np.interp(np.arange(1, basic.last_maturity + 1), rules["maturities"], rules[direction])
    rise = np.maximum(rules["least_rise"], factor * np.abs(basic.rates))
    return Curve(basic.rates + (rise if direction == "up" else -factor * np.maximum(basic.rates, 0)))


def _shocked_2027(basic: Curve, direction: Direction, tail: Extrapolation) -> Curve:
    rules, sign, liquid = solvency_rules("2027")["rates"], 1 if direction == "up" else -1, _liquid_rates(basic, tail)
    factor, shift = (np.array(rules[name][: len(liquid)]) for name in (direction, f"{direction}_shift"))
    curve = _moved(basic, tail, liquid + sign * (liquid * factor + shift), tail.ufr + sign * rules["ufr_shift"])
    floor = np.interp(_YEARS, rules["floor_maturities"], rules["floor"])
    return curve if direction == "up" else Curve(np.maximum(curve.rates, floor))
