"""Short-rate models fitted to a history, by regressing each rate on the one before."""

import numpy as np
import pandas as pd

from alm.errors import InputError
from alm.studies.calibration.fit import Fit
from alm.studies.calibration.history import History

MODELS = ("hull_white", "vasicek", "cir", "cir_plus_plus")


def fit_rate_history(model: str, history: History) -> Fit:
    """Over a step h, E[r'] = b + (r - b) p with p = exp(-a h), in all these models.

    The variance of r' is s^2 times (1 - p^2) / 2a in Vasicek, and r p (1 - p) / a + b (1 - p)^2 / 2a in CIR, whose
    regression is weighted by 1 / r.
    """
    (before, after), is_cir = history.moves(), model.startswith("cir")
    if is_cir and history.values.min() <= 0:
        raise InputError(
            f"--model {model}: it has only positive rates, and the history is at {history.values.min():.3%} on "
            f"{history.values.idxmin():%Y-%m-%d}. Use vasicek or hull_white."
        )
    if not np.ptp(before):
        raise InputError("--history rates: the rate never moves.")
    (p, intercept), covariance = np.polyfit(before, after, 1, w=before**-0.5 if is_cir else None, cov=True)
    error = np.sqrt(covariance[0, 0])
    report = Fit(tables={"History of rates": pd.DataFrame([history.summary() | {"slope": p, "standard_error": error}])})
    if not 0 < p < 1:
        why = f"rates: the slope of each rate on the one before is {p:.4f}. Mean reversion needs one between 0 and 1."
        return report | Fit(failures=(why,))
    a, b = -np.log(p) / history.step, intercept / (1 - p)
    unit_variance = (before * p * (1 - p) + b * (1 - p) ** 2 / 2) / a if is_cir else (1 - p**2) / (2 * a)
    if np.min(unit_variance) <= 0:
        return report | Fit(failures=(f"rates: their long-term mean comes out at {b:.3%}, which {model} cannot have.",))
    volatility = np.sqrt(((after - intercept - p * before) ** 2 / unit_variance).sum() / (len(after) - 2))
    keys = {"model": model, "mean_reversion": a, "volatility": volatility}
    keys |= {} if model == "hull_white" else {"mean": b, "initial": history.values.iloc[-1]}
    warnings = []
    if 1 - p < 2 * error:
        warnings.append("rates: mean reversion is within two standard errors of zero, so it and the mean are unsure.")
    return report | Fit({"rates": keys}, warnings=tuple(warnings))
