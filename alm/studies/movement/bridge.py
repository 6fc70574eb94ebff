"""From the valuation after each step to the bridge."""

import math
from collections.abc import Mapping, Sequence
from itertools import pairwise

import pandas as pd

from alm.controls import Control
from alm.valuation.estimators import Estimate
from alm.valuation.figures import Valuation
from alm.valuation.results import Figure, Results

BRIDGED = ("best_estimate", "tvog", "own_funds", "scr", "risk_adjustment", "csm")
IF_ASKED_FOR = (
    *("surplus_funds", "reinsurance_recoverables", "reinsurance_deposits", "recoverable_tax_assets"),
    *("ring_fencing_deduction", "transitional_deduction", "epifp", "paf", "pgg"),
)
"""Bridged too if either closing has them. Where a case does not ask for one, it is nil."""
IF_IN_BOTH = ("without_va.own_funds", "without_va.scr", "ifrs_best_estimate")
_NIL = Figure(0.0, None)
OPENING, UNEXPLAINED, CLOSING = "opening", "unexplained", "closing"
ROUNDING = 1e-12
"""Of the assets. A flow and one process add in different orders, and a smaller difference is shown as none."""


def bridge(
    names: Sequence[str], old: Results, steps: Mapping[str, Valuation], new: Results, same_draws: bool
) -> dict[str, dict[str, Figure]]:
    """By figure, then from the opening through each step to the closing. `same_draws`: whether the seeds agree."""
    table, negligible = {}, ROUNDING * new["assets"]
    for name in names:
        estimates = [valuation.estimates.get(name, Estimate(0.0)) for valuation in steps.values()]
        first, stored = estimates[0], old.figures.get(name, _NIL)
        last = new.figures.get(name, _NIL)
        noise = None if same_draws else math.hypot(first.standard_error or 0, stored.standard_error or 0)
        moves = [Figure(first.value - stored.value, noise)]
        moves += [Figure((b - a).value, (b - a).standard_error) for a, b in pairwise(estimates)]
        moves.append(Figure(last.value - estimates[-1].value, None))
        shown = [Figure(0.0, None) if abs(move.value) < negligible else move for move in moves]
        table[name] = {
            OPENING: stored,
            **dict(zip([*steps, UNEXPLAINED], shown, strict=True)),
            CLOSING: last,
        }
    return table


def bridge_figures(table: Mapping[str, Mapping[str, Figure]]) -> dict[str, Figure]:
    """The figures called `NAME.STEP` add up to `closing.NAME` less `opening.NAME`."""
    return {
        f"{step}.{name}" if step in (OPENING, CLOSING) else f"{name}.{step}": figure
        for name, steps in table.items()
        for step, figure in steps.items()
    }


def bridge_table(table: Mapping[str, Mapping[str, Figure]]) -> pd.DataFrame:
    """One row a step."""
    values = {name: {step: f.value for step, f in steps.items()} for name, steps in table.items()}
    errors = {
        f"{name}_standard_error": {s: f.standard_error for s, f in steps.items()} for name, steps in table.items()
    }
    return pd.DataFrame(values | errors, dtype=float).rename_axis("step").reset_index()


def explained(table: Mapping[str, Mapping[str, Figure]], same_code: bool) -> Control:
    """The last step is the new closing run again, so on the same code it must give that closing's figures."""
    left = {name: steps[UNEXPLAINED].value for name, steps in table.items() if steps[UNEXPLAINED].value != 0}
    if not left:
        return Control("explained", True, "the last step gives the new closing's figures")
    detail = ", ".join(f"{amount:,.2f} of {name}" for name, amount in left.items()) + " unexplained"
    return Control(
        "explained", False if same_code else None, detail + ": another release ran that closing" * (not same_code)
    )
