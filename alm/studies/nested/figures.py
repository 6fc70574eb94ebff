"""From the value of each outer path to the figures and controls of a nested run."""

import math

import numpy as np
import xarray as xr
from scipy import special

from alm.arrays import Floats, Ints, Label
from alm.case.case import Case
from alm.controls import Control
from alm.distributions import quantile
from alm.studies.nested.outer import FACTORS
from alm.studies.nested.proxy import Proxy
from alm.studies.nested.risk import doubtful, risk_figures
from alm.valuation.estimators import Estimator
from alm.valuation.figures import Valuation, within_rounding
from alm.valuation.results import Figure, Results

VARIABLES = FACTORS | {
    "shareholder_value": Label("Value of the shareholders' later flows, a year on"),
    "dividend": Label("The year's flow to the shareholders"),
    "discounted_value": Label("That value and that dividend, deflated to today"),
    "standard_error": Label("Inner standard error of the discounted value"),
    "identity_error": Label("Identity error of the worst inner path"),
}
QUANTILES = (0.005, 0.05, 0.25, 0.5, 0.75, 0.95, 0.995)
FALSE_ALARMS = 1e-4
_MARKOV_IN_THE_CURVE = {"hull_white", "vasicek", "g2", "black_scholes", "merton", "constant", "wilkie", "kaufmann"}


def best_values(first: xr.Dataset, tail: xr.Dataset, chosen: Ints, today: float) -> xr.Dataset:
    """The `chosen` paths take their second valuation alone: the first, having chosen them, is biased downwards."""
    best = first.copy(deep=True)
    for name in tail:
        best[name][chosen] = tail[name].to_numpy()
    best["refined"] = "scenario", np.isin(first["scenario"], chosen) * 1.0, Label("1 if valued again", "1").attrs
    best["loss"] = "scenario", today - best["discounted_value"].to_numpy(), Label("Fall in value from today").attrs
    return best


def nested_results(
    case: Case, today: Valuation, first: xr.Dataset, best: xr.Dataset, batches: Ints, proxy: Proxy | None
) -> Results:
    settings, now = case.settings.nested, Results.of(*today)
    values, errors = best["discounted_value"].to_numpy(), best["standard_error"].to_numpy()
    mean, own = Estimator.plain(batches)(first["discounted_value"].to_numpy()), now.figures["shareholder_value"]
    figures = {name: now.figures[name] for name in ("assets", "best_estimate", "shareholder_value")}
    figures["discounted_shareholder_value"] = Figure(mean.value, mean.standard_error)
    figures |= {
        f"discounted_shareholder_value.q{q * 1000:03.0f}": Figure(float(quantile(values, q)), None) for q in QUANTILES
    }
    warnings, broken = (
        list(now.warnings),
        int((~np.isfinite(first["discounted_value"]) | ~np.isfinite(best["discounted_value"])).sum()),
    )
    worst = np.max([paths["identity_error"].max(skipna=False) for paths in (first, best)]) / case.opening_assets
    controls = [
        *now.controls,
        Control("inner_finite", not broken, f"{broken:,} of {len(values):,} outer paths have no finite value"),
        within_rounding("inner_identity", "worst inner path", float(worst)),
        *(
            [_consistency(case, own, figures["discounted_shareholder_value"])]
            if settings.measure == "risk_neutral"
            else []
        ),
    ]
    if proxy is None:
        return Results(figures, tuple(controls))
    figures |= risk_figures(own, values, errors, settings.level)
    fitted: Floats = proxy({name: best[name].to_numpy() for name in proxy.factors})
    figures["proxy_error"] = Figure(proxy.error, None)
    figures["proxy_value_at_risk"] = Figure(own.value - float(quantile(fitted, 1 - settings.level)), None)
    if figures["value_at_risk"].standard_error is None:
        warnings.append(
            f"nested.outer: {settings.outer:,} paths are too few to bound a quantile at {settings.level:.2%}."
        )
    if near := doubtful(values, errors, best["refined"].to_numpy() > 0, settings.level):
        warnings.append(f"{near:,} paths outside the tail may belong to it. Raise nested.tail_share or nested.inner.")
    return Results(figures, tuple(controls), tuple(warnings))


def _consistency(case: Case, today: Figure, later: Figure) -> Control:
    """Today's value is the mean of next year's, if the inner models are the outer ones carried on."""
    given, gap = case.settings.scenarios, later.value - today.value
    if others := {m.model for m in (given.rates, given.equity, given.property, given.inflation)} - _MARKOV_IN_THE_CURVE:
        return Control("consistency", None, f"not tested: {', '.join(sorted(others))} starts afresh a year on")
    error = math.hypot(today.standard_error or 0, later.standard_error or 0) + 1e-10 * case.opening_assets
    batches = min(len(np.unique(case.scenarios.batches())), case.settings.nested.outer)
    limit = -special.stdtrit(max(batches - 1, 1), FALSE_ALARMS / 2)
    detail = f"the mean a year on is {abs(gap) / error:.1f} standard errors from today's value (limit {limit:.1f})"
    return Control("consistency", bool(abs(gap) <= limit * error), detail)
