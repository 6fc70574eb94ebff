"""The risk adjustment for non-financial risk."""

import math

from scipy.special import ndtr, ndtri

from alm.arrays import Floats
from alm.curves.curve import Curve
from alm.settings.ifrs import RiskAdjustment
from alm.valuation.estimators import Estimate, largest

SCR_LEVEL = 0.995


def risk_adjustments(
    settings: RiskAdjustment, best_estimate: Estimate, life_scr: Estimate, run_off: Floats, curve: Curve
) -> dict[str, Estimate]:
    """The cost of non-financial risk is taken as normal, with the net life charge as its 99.5% quantile.

    With s its deviation and z the quantile of the level p: VaR = s z, and CTE = s pdf(z) / (1 - p).
    The cost of capital is rate x sum over t >= 0 of SCR(t) P(0,t+1), the charge following `run_off`.
    """
    deviation, z = life_scr / float(ndtri(SCR_LEVEL)), float(ndtri(settings.level))
    held = float(curve.value(run_off))
    methods = {
        "var": deviation * z,
        "cte": deviation * (math.exp(-(z**2) / 2) / math.sqrt(2 * math.pi) / (1 - settings.level)),
        "cost_of_capital": life_scr * (settings.cost_of_capital * held),
        "share": largest(best_estimate, 0) * settings.share,
    }
    booked = methods[settings.method]
    level = ndtr(booked.value / deviation.value) if deviation.value > 0 else 1.0
    return {
        "life_charge": life_scr,
        "risk_adjustment": booked,
        **{f"risk_adjustment.{name}": amount for name, amount in methods.items()},
        "confidence_level": Estimate(float(level)),
    }
