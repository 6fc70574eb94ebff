"""Fitting Gaussian rate models to swaption volatilities."""

from dataclasses import asdict, dataclass

import numpy as np
from scipy.optimize import least_squares

from alm.arrays import Floats
from alm.controls import Control
from alm.scenarios.g2 import G2
from alm.scenarios.hull_white import HullWhite
from alm.scenarios.swaptions import Swaptions

# The model, its lower and upper bounds, and the points that the search starts from.
SEARCHES: dict[str, tuple[type[HullWhite] | type[G2], list[float], list[float], list[list[float]]]] = {
    "hull_white": (HullWhite, [0, 1e-5], [2, 0.05], [[0.05, 0.01]]),
    "g2": (
        G2,
        [0, 1e-5, 0, 1e-5, -1],
        [5, 0.1, 5, 0.1, 1],
        [[0.5, 0.01, 0.03, 0.01, -0.7], [0.1, 0.01, 0.01, 0.005, 0], [2, 0.02, 0.05, 0.01, -0.3]],
    ),
}


@dataclass(frozen=True)
class Fit:
    parameters: dict[str, float]
    volatilities: Floats  # (swaption,) normal, in the fitted model
    on_bounds: tuple[str, ...]
    convergence: Control


def fit_swaptions(name: str, swaptions: Swaptions, normal_volatilities: Floats) -> Fit:
    """Least squares on normal volatilities, every quote with the same weight."""
    model, low, high, starts = SEARCHES[name]

    def gaps(parameters: Floats) -> Floats:
        return 1e4 * (swaptions.normal_volatilities(swaptions.model_prices(model(*parameters))) - normal_volatilities)

    tries = [least_squares(gaps, start, bounds=(low, high), x_scale="jac", ftol=1e-7, max_nfev=200) for start in starts]
    best = min(tries, key=lambda found: found.cost)
    parameters = asdict(model(*best.x.tolist()))
    margins = np.minimum(best.x - low, high - best.x) / np.subtract(high, low)
    on_bounds = tuple(key for key, margin in zip(parameters, margins, strict=True) if margin < 1e-4)
    return Fit(
        parameters, normal_volatilities + best.fun / 1e4, on_bounds, Control("convergence", best.success, best.message)
    )
