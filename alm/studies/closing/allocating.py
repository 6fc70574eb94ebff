"""Each policy's own value. It takes a second pass over the paths, since it needs the weights that the first gives."""

from collections.abc import Sequence
from functools import reduce
from operator import getitem
from typing import NamedTuple

import numpy as np
import pandas as pd

from alm.arrays import Floats
from alm.fund.projection import Projection
from alm.fund.units import unit_market
from alm.liabilities.pooling import Pool
from alm.liabilities.products import UNIT_LINKED, Block, Piece
from alm.solvency.exposures import Exposures, exposures_of, valued_policies
from alm.studies.closing.central import Central
from alm.studies.closing.projecting import markets
from alm.studies.closing.workspace import Workspace
from alm.studies.executor import Executor, Pending
from alm.valuation.policies import Factors, PolicyValuer, breakdown, split


class Policies(NamedTuple):
    breakdown: pd.Series
    exposures: Exposures
    values: Sequence[Pending]  # for each block, the best estimate of each row
    marks: Sequence[Pending]  # and the life shocks that touch it


def value_policies(executor: Executor, central: Central) -> Policies:
    space, shared = central.space, (central.space, central.pool, central.weights)
    spans = [(span, tile, central.units(tile)) for tile in space.tiles for span in space.spans(tile)]
    factors = executor.map_fold("factors", _span_factors, Factors.total, spans, *shared)
    valued = executor.map("policies", _value_block, enumerate(central.book.blocks), *shared, factors)
    splits, exposures, values, marks = ([executor.submit(getitem, block, n) for block in valued] for n in range(4))
    parts = breakdown(executor.gather(splits), executor.gather(executor.submit(getattr, factors, "unallocated")))
    return Policies(parts, reduce(Exposures.plus, executor.gather(exposures), Exposures()), values, marks)


def _span_factors(
    span: range, tile: range, tile_units: Floats | None, space: Workspace, pool: Pool, weights: Floats
) -> Factors:
    projection, blocks = Projection.prepare(space.case, pool), markets(space, span, tile, tile_units)
    return Factors.total(Factors.of(projection, each, weights[block], units) for block, each, units in blocks)


def _value_block(number: int, block: Block, space: Workspace, pool: Pool, weights: Floats, factors: Factors) -> tuple:
    case = space.case
    if (table := space.policies(number)) is None:
        tiles = space.tiles if block.product == UNIT_LINKED else []
        on_tiles = [(unit_market(case, [each for _, each in space.scenarios(tile)]), weights[tile]) for tile in tiles]
        valuer = PolicyValuer(case, pool, factors.of_vectors, on_tiles)
        space.keep_policies(number, table := valued_policies(valuer, Piece(block.product, block.read(), case.basis)))
    values, marks = np.array(table["best_estimate"]), np.array(table["shocks"], np.int16)
    return split(case, table), exposures_of(table), values, marks
