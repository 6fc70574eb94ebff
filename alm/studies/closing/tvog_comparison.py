"""The three treatments of the TVOG, side by side after a shock at the next closing."""

from collections.abc import Callable
from typing import get_args

import numpy as np
import xarray as xr

from alm.arrays import Floats, Label, axis
from alm.case.case import Case
from alm.case.markets import moved_curve
from alm.fund.projection import Projection
from alm.fund.units import tile_flows
from alm.ifrs.closing import IfrsClosing, one_year_rates
from alm.ifrs.groups import numbered
from alm.ifrs.measurement import FundPath, measured
from alm.ifrs.own_flows import OnPath, added_up, own_flows
from alm.ifrs.statements import LINES, imbalance, statements
from alm.rolling.paths import YearEnd, path_through
from alm.rolling.roll import rolled
from alm.settings.ifrs import TvogTreatment
from alm.valuation.estimators import Estimate
from alm.valuation.figures import Valuation, within_rounding
from alm.valuation.supplier import SUPPLIER, case_pieces

TREATMENTS = get_args(TvogTreatment)


def volatilities(results: Floats, planned: Floats) -> tuple[float, float]:
    """The standard deviation of the yearly results, and the root mean square of their gap to the plan."""
    return float(results.std(ddof=min(1, len(results) - 1))), float(np.sqrt(np.mean((results - planned) ** 2)))


def compared(case: Case, closing: IfrsClosing, value: Callable[[Case], Valuation]) -> tuple[Valuation, xr.Dataset]:
    """The rise of the TVOG is that between two stochastic valuations a year on, with and without the shock."""
    shock, expected = case.settings.ifrs.shock, YearEnd.expected(case)
    pool, pieces = SUPPLIER.pool(case), case_pieces(case)
    assert shock is not None
    end = expected._replace(
        curve=moved_curve(expected.curve, shock.curve_shift, 0.0),
        equity=expected.equity * (1 - shock.equity_fall),
        property=expected.property * (1 - shock.property_fall),
    )
    without, after = (value(rolled(case, pool, at).case) for at in (expected, end))
    rise = after.estimates["tvog"] - without.estimates["tvog"]

    projection, path = Projection.prepare(case, pool), path_through(case.scenarios, end)
    units = tile_flows(case, pieces, [path])
    on, funds = OnPath.of(projection, path, units), FundPath.of_each(projection, path, units)
    own = added_up(own_flows(case, on, piece, np.zeros(len(piece.points))) for piece in pieces)
    by_group = measured(own, funds, path).summed(numbered([part.group for part in own])[1])
    shocked = closing.accounts.shocked(funds, by_group, one_year_rates(path), rise.value)
    lines = [[statements(a, a.ledger(closing.opening, to)) for to in TREATMENTS] for a in (closing.accounts, shocked)]

    figures = {"tvog_shock": rise}
    for name, planned, seen in zip(TREATMENTS, *lines, strict=True):
        deviation, gap = volatilities(seen["result_before_tax"][1:], planned["result_before_tax"][1:])
        figures |= {f"result_deviation.{name}": Estimate(deviation), f"gap_to_plan.{name}": Estimate(gap)}
    worst = np.max([imbalance(each) for row in lines for each in row]) / case.opening_assets
    controls = [within_rounding("ifrs_comparison", "worst balance sheet", worst)]
    controls += [control for control in without.controls + after.controls if control.passed is False]
    dataset = xr.Dataset(
        {n: (("path", "treatment", "year"), [[s[n] for s in row] for row in lines], LINES[n].attrs) for n in LINES},
        {
            "path": ("path", ["planned", "shocked"], Label("Without and with the shock", "1").attrs),
            "treatment": ("treatment", list(TREATMENTS), Label("Where movements of the TVOG go", "1").attrs),
            "year": axis("year", 0, case.settings.horizon + 1),
        },
    )
    return Valuation(dict(sorted(figures.items())), controls), dataset
