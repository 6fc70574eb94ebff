"""The central valuation, in this process."""

import xarray as xr

from alm.case.case import Case
from alm.fund.projection import Projection
from alm.liabilities.pooling import Pool
from alm.liabilities.products import blocks, pool_block
from alm.scenarios.martingale import MartingaleTest
from alm.valuation.figures import Valuation, valuation
from alm.valuation.present_values import present_values
from alm.valuation.results import ControlError, Results


def value(case: Case, *, check: bool = True) -> Results:
    """Best estimate, TVOG and the other central figures of `case`, with no server and no store.

    Raises `ControlError` when a control fails, unless `check` is false.
    """
    results = Results.of(*central_valuation(case), case.warnings)
    if check and not results.passed:
        raise ControlError(results)
    return results


def pool_book(case: Case) -> Pool:
    pieces = blocks(case.model_points, case.settings.execution.model_point_block)
    return Pool.merged([pool_block(product, points, case.basis) for product, points in pieces])


def scenario_blocks(case: Case) -> list[range]:
    count, size = case.scenarios.count, case.settings.execution.scenario_block
    return [range(start, min(start + size, count)) for start in range(0, count, size)]


def central_valuation(case: Case) -> Valuation:
    projection, assets = Projection.prepare(case, pool_book(case)), case.assets.total("market_value")
    martingale, paths = MartingaleTest(case.curve, case.scenarios.batches()), []
    for block in scenario_blocks(case):
        scenarios = case.scenarios.block(block.start, block.stop)
        martingale.add(scenarios, block.start)
        paths.append(present_values(projection.accounts(scenarios), scenarios, assets, block.start))
    forwards = case.scenarios.certainty_equivalent()
    certainty_equivalent = present_values(projection.accounts(forwards), forwards, assets)
    return valuation(case, xr.concat(paths, "scenario"), certainty_equivalent, martingale.control())
