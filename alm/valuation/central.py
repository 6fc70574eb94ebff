"""The central valuation, in this process."""

import xarray as xr

from alm.case.case import Case
from alm.fund.projection import Projection
from alm.valuation.figures import Valuation, valuation
from alm.valuation.present_values import present_values
from alm.valuation.results import ControlError, Results
from alm.valuation.supplier import Supplier, scenario_blocks


def value(case: Case, *, check: bool = True) -> Results:
    """Best estimate, TVOG and the other central figures of `case`, with no server and no store.

    Raises `ControlError` when a control fails, unless `check` is false.
    """
    results = Results.of(*central_valuation(case, Supplier()), case.warnings)
    if check and not results.passed:
        raise ControlError(results)
    return results


def central_valuation(case: Case, supplier: Supplier) -> Valuation:
    projection, assets = Projection.prepare(case, supplier.pool(case)), case.assets.total("market_value")
    paths = []
    for block in scenario_blocks(case):
        scenarios = supplier.scenarios(case.scenarios, block)
        paths.append(present_values(projection.accounts(scenarios), scenarios, assets, block.start))
    forwards = case.scenarios.certainty_equivalent()
    certainty_equivalent = present_values(projection.accounts(forwards), forwards, assets)
    return valuation(case, xr.concat(paths, "scenario"), certainty_equivalent, supplier.martingale(case))
