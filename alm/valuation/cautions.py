"""What the central figures say of their own limits."""

import numpy as np

from alm.arrays import Floats
from alm.controls import Control, cautions
from alm.fund.accounts import SURPRISES, UNIT_LINKED_FIELDS
from alm.fund.projection import Projection
from alm.liabilities.pooling import VECTORS
from alm.valuation.figures import Projected

FEW_PATHS = 5
MATERIAL = 0.1  # of the assets


def central_cautions(run: Projected, projection: Projection, units: Floats | None) -> list[Control]:
    later, savings = _left_at_the_horizon(run, projection, units)
    horizon, untrusted = run.case.settings.horizon, "its standard error cannot be trusted. Use more scenarios."
    return cautions(
        {
            f"Few paths or none cross a floor of the units, so the cost of floors may be off and {untrusted}": (
                _floors_are_seldom_crossed(run)
            ),
            f"A few paths make most of the error of the best estimate, so {untrusted}": (
                _rests_on_few_paths(run, run.paths["best_estimate"])
            ),
            f"Savings and units worth over {MATERIAL:.0%} of the assets are paid out at the horizon of {horizon} "
            "years. Their later fees and guarantees are left out: take a longer horizon.": savings > MATERIAL,
            f"Annuities and covers worth over {MATERIAL:.0%} of the assets outlive the horizon of {horizon} years. "
            "Their later profit sharing is valued on forward rates alone: take a longer horizon.": later > MATERIAL,
            f"Annuities and covers outlive the curve, which ends at {run.case.curve.last_maturity} years. Its last "
            "forward rate is held from then on: give a longer curve.": _left_past_the_curve(run, projection)
            > MATERIAL / 10,
        }
    )


def _left_at_the_horizon(run: Projected, projection: Projection, units: Floats | None) -> tuple[float, float]:
    """Annuities and covers that share in profits, then savings and units, as shares of the assets."""
    later, savings = (
        0.0,
        0.0 if units is None else units[:, 0, -1, UNIT_LINKED_FIELDS.index("unit_linked_reserve")].sum(),
    )
    for fund in projection.funds.values():
        last = fund.accounts(fund.case.scenarios.certainty_equivalent())[0, -1]
        shares = fund.case.settings.fund.legal_minimum or fund.book.annuities.profit_share.any()
        later, savings = later + last["annuity_reserve"] * shares, savings + last["savings_reserve"]
    scale = float(run.case.curve.price(run.case.settings.horizon)) / run.case.opening_assets
    return later * scale, savings * scale


def _left_past_the_curve(run: Projected, projection: Projection) -> float:
    """As a share of the assets."""
    last, pool = run.case.curve.last_maturity, projection.pool
    reserves = pool.later[:, list(VECTORS).index("reserve"), last - run.case.settings.horizon :][:, :1]
    is_valued = any(len(fund.later.accounts) for fund in projection.funds.values())
    return float(reserves.sum() * run.case.curve.price(last)) / run.case.opening_assets * is_valued


def _rests_on_few_paths(run: Projected, values: Floats) -> bool:
    """(sum of r^2)^2 / sum of r^4 counts the paths that carry the residuals r. It is a third of them if r is normal."""
    squares = run.estimator().residuals(values) ** 2
    if len(values) < 12 * FEW_PATHS or _is_rounding(run, squares):
        return False
    return bool(squares.sum() ** 2 < FEW_PATHS * (squares**2).sum())


def _floors_are_seldom_crossed(run: Projected) -> bool:
    """Where no path crosses, their cost is nil or linear in the controls, and shows no error at all."""
    if not run.recount["floors"] or _is_rounding(
        run, run.paths["controls"][:, SURPRISES.index("unit_linked_surprise")] ** 2
    ):
        return False
    floors = run.paths["pv_floors"]
    return _is_rounding(run, run.estimator().residuals(floors) ** 2) or _rests_on_few_paths(run, floors)


def _is_rounding(run: Projected, squares: Floats) -> bool:
    return bool(np.sqrt(squares.mean()) < 1e-11 * run.case.opening_assets)
