"""Figures that judge a quote."""

import numpy as np

from alm.arrays import Floats
from alm.distributions import low_tail_mean, quantile, shape
from alm.studies.pricing.accounts import Accounts
from alm.studies.pricing.inputs.assumptions import Decision

VERDICTS = {1: "accept", 0: "refer", -1: "decline"}
QUANTILES = {"minimum": 0, "q005": 0.005, "q25": 0.25, "median": 0.5, "q75": 0.75, "q995": 0.995, "maximum": 1}


def verdict(nbm: float, decision: Decision) -> int | None:
    if decision.accept_above is None or decision.decline_below is None:
        return None
    return int(nbm > decision.accept_above) - int(nbm < decision.decline_below)


def payback(results: Floats) -> float:
    """The first year, counted from 1, by whose end the results have made good the outlay. NaN if none does."""
    total = results.cumsum()
    covered = (total >= 0) & (np.arange(len(total)) >= np.argmax(total < 0))
    return float(covered.argmax() + 1) if covered.any() else np.nan


def rorac(run: Accounts) -> float:
    """Net results over the capital held, both at their present value over the life of the plan."""
    capital = (run.capital * run.market.closing).sum()
    return float(run.discounted(without=("capital_charge",)).sum() / capital) if capital else np.nan


def distribution(margins: Floats) -> dict[str, float]:
    """Of the margin over the paths. The risk is in the low tail; the high one is good news."""
    return {
        "standard_deviation": margins.std(ddof=1) if len(margins) > 1 else np.nan,
        **shape(margins),
        **dict(zip(QUANTILES, quantile(margins, list(QUANTILES.values())), strict=True)),
        "low_tail_mean": low_tail_mean(margins, QUANTILES["q005"]),
        "high_tail_mean": -low_tail_mean(-margins, QUANTILES["q005"]),
        "loss_probability": (margins < 0).mean(),
    }
