"""Each policy's own value, and the life shocks that touch it.

It takes a second pass over the paths, since it needs the weights that the first gives.
"""

from collections.abc import Sequence
from functools import reduce
from operator import getitem
from typing import NamedTuple

import pandas as pd

from alm.arrays import Floats, cut
from alm.fund.projection import Projection
from alm.liabilities.pooling import Pool
from alm.scenarios.set import ScenarioSet
from alm.solvency.exposures import Exposures
from alm.studies.closing.central import Central
from alm.studies.closing.marking import kept, measure, value_and_mark
from alm.studies.closing.projecting import units
from alm.studies.closing.workspace import Workspace
from alm.studies.executor import Executor, Pending
from alm.valuation.policies import Factors, breakdown

_BLOCKS_A_TASK = 4  # of scenarios: factors are as large as the pool, and cost as much to lay out as a block to project


class Policies(NamedTuple):
    breakdown: pd.Series
    exposures: Exposures
    values: Sequence[Pending]  # for each block, the best estimate of each row
    marks: Sequence[Pending]  # and the life shocks that touch it


def value_policies(executor: Executor, central: Central) -> Policies:
    space, shared = central.space, (central.space, central.pool, central.weights)
    size = _BLOCKS_A_TASK * space.case.settings.execution.scenario_block
    tiles = zip(space.tiles, map(units(executor, space, central.book), space.tiles), strict=True)
    spans = ((span, tile, flows) for tile, flows in tiles for span in cut(tile, size))
    count = len(central.book.blocks)
    measures = None if space.has_policies(count) else measure(executor, central)
    factors = executor.map_fold("factors", _span_factors, Factors.total, spans, *shared)
    if measures is None:
        valued = executor.map("policies", kept, ((number,) for number in range(count)), space)
    else:
        valued = value_and_mark(executor, central, factors, *measures)
    splits, exposures, values, marks = ([executor.submit(getitem, block, n) for block in valued] for n in range(4))
    parts = breakdown(executor.gather(splits), executor.gather(executor.submit(getattr, factors, "unallocated")))
    return Policies(parts, reduce(Exposures.plus, executor.gather(exposures), Exposures()), values, marks)


def _span_factors(
    span: range, tile: range, tile_units: Floats | None, space: Workspace, pool: Pool, weights: Floats
) -> Factors:
    scenarios = ScenarioSet.joined([block for _, block in space.scenarios(span)])
    own = None if tile_units is None else tile_units[:, span.start - tile.start : span.stop - tile.start]
    return Factors.of(Projection.prepare(space.case, pool), scenarios, weights[span], own)
