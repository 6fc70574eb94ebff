"""How a mean settles as paths are added."""

import numpy as np
import xarray as xr
from scipy.special import ndtr, stdtrit

from alm.arrays import Floats, Ints, Label, axis
from alm.distributions import quantile
from alm.scenarios.batch_means import merged
from alm.scenarios.sampling import SCRAMBLES
from alm.scenarios.tables import labelled
from alm.valuation.estimators import Estimator

POINTS, RESAMPLES, LEVEL = 64, 2000, 0.95


def convergence(values: Floats, estimator: Estimator, units: str = "EUR") -> xr.Dataset:
    """The `running_mean` of `values`, on (scenario,), between `running_lower` and `running_upper`, on `paths`.

    `estimator` is the one that gives the reported figure, or `Estimator.plain(source.batches())`. Its control
    variates keep the coefficients of the whole run, so the last mean is that figure.
    """
    adjusted = estimator(values).value + estimator.residuals(values)
    step = SCRAMBLES * -(-len(values) // (SCRAMBLES * POINTS))  # whole pairs, and as many points of each scramble
    paths, batches = np.r_[np.arange(step, len(values), step), len(values)], merged(estimator.batches)
    lower, upper = np.transpose([_interval(adjusted[:n], batches[:n]) for n in paths])
    return labelled(
        {"paths": paths},
        running_mean=(np.cumsum(adjusted)[paths - 1] / paths, Label("Mean of the first paths", units)),
        running_lower=(lower, Label(f"Lower end of its {LEVEL:.0%} bootstrap interval", units)),
        running_upper=(upper, Label(f"Upper end of its {LEVEL:.0%} bootstrap interval", units)),
    )


def figures_converging(best_estimate: Floats, others: dict[str, Floats], estimator: Estimator) -> xr.Dataset:
    """With each path's `weight`. The variables of the `others` end with the figure's name, as `running_mean_pvfp`."""
    found = convergence(best_estimate, estimator)
    for figure, values in others.items():
        for name, running in convergence(values, estimator).items():
            found[f"{name}_{figure}"] = running.assign_attrs(long_name=f"{figure.upper()}: {running.long_name.lower()}")
    found.coords["scenario"] = axis("scenario", 0, len(best_estimate))
    label = Label("Weight of the path in every reported mean", "1")
    return found.assign(weight=("scenario", estimator.weights, label.attrs))


def _interval(values: Floats, batches: Ints) -> Floats:
    """Whole batches are drawn again, since the paths of a pair or of a scramble depend on each other.

    With few batches the plain percentiles are too close together. They are moved out to where Student's law
    puts them (the expanded percentile interval).
    """
    sums, sizes = np.bincount(batches, values), np.bincount(batches)
    if (count := len(sizes)) < 2:
        return np.full(2, np.nan)
    drawn = np.random.default_rng(0).integers(count, size=(RESAMPLES, count))
    tail = ndtr(np.sqrt(count / (count - 1)) * stdtrit(count - 1, (1 - LEVEL) / 2))
    return quantile(sums[drawn].sum(axis=1) / sizes[drawn].sum(axis=1), [tail, 1 - tail])
