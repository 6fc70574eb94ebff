"""The chunks that fill the stores of a variant. Each runs on a worker, and reads and writes the stores itself."""

from functools import reduce

import numpy as np
import xarray as xr

from alm.arrays import Floats, Label
from alm.controls import Control
from alm.fund.projection import cash_flows, consolidated
from alm.fund.units import tile_flows
from alm.liabilities.pooling import Pool
from alm.liabilities.products import pool_pieces
from alm.scenarios.martingale import MartingaleTest
from alm.store.blocks import BlockStore
from alm.valuation.figures import Projected
from alm.valuation.guaranteed import guaranteed_value
from alm.valuation.present_values import case_values, joined, paths_dataset, paths_from
from flows.closing.reading import read_projection, read_scenarios
from flows.closing.stores import MARTINGALE, Block, Stores

_GUARANTEED = Label("Best estimate of the euro funds with no profit sharing")


def write_scenarios(chunk: tuple[Stores, range]) -> None:
    stores, block = chunk
    if stores.scenarios.has(block):
        return
    stores.scenarios.write(block, stores.case.scenarios.block(block.start, block.stop).to_dataset(block.start))


def check_scenarios(stores: Stores) -> Control:
    test = MartingaleTest(stores.case.curve, stores.case.scenarios.batches())
    for block, scenarios in read_scenarios(stores.scenarios, range(stores.scenarios.length)):
        test.add(scenarios, block.start)
    if not stores.variant.name:
        BlockStore(stores.scenarios.run, MARTINGALE, stores.scenarios.key).write_whole(test.table())
    return test.control()


def pool_block(chunk: tuple[Stores, Block]) -> Pool:
    stores, block = chunk
    return pool_pieces(block.pieces(stores.variant), stores.case.settings.horizon)


def write_pool(pools: list[Pool], stores: Stores) -> None:
    stores.liabilities.write_whole(Pool.merged([Pool.empty(stores.case.settings.horizon), *pools]).to_dataset())


def unit_tile(chunk: tuple[Stores, Block, range | None]) -> Floats | None:
    """One block of unit-linked model points on one tile of scenarios, or on the certainty-equivalent path."""
    stores, block, tile = chunk
    source = stores.case.scenarios
    sets = (
        [scenarios for _, scenarios in read_scenarios(stores.scenarios, tile)]
        if tile
        else [source.certainty_equivalent()]
    )
    return tile_flows(stores.case, block.pieces(stores.variant), sets)


def add_up(arrays: list[Floats]) -> Floats:
    return reduce(np.add, arrays)


def units_of(block: range, stores: Stores, tile_units: Floats | None) -> Floats | None:
    first = stores.tile_of(block).start
    return None if tile_units is None else tile_units[:, block.start - first : block.stop - first]


def lay_out(chunk: tuple[Stores, Floats | None]) -> None:
    """The certainty-equivalent path comes first, and gives the stores their layout."""
    stores, units = chunk
    projection, path = read_projection(stores), stores.case.scenarios.certainty_equivalent()
    by_fund = projection.by_fund(path, units)
    values, flows = paths_dataset(case_values(stores.case, by_fund, path)), cash_flows(consolidated(by_fund))
    stores.cash_flows.prepare(values.merge(flows) if stores.keeps_flows else values)
    for store in stores.funds.values():
        store.prepare(flows)
    values["guaranteed"] = "scenario", [guaranteed_value(projection)], _GUARANTEED.attrs
    stores.certainty_equivalent.write_whole(values.merge(flows) if stores.keeps_flows else values)


def write_cash_flows(chunk: tuple[Stores, range, Floats | None]) -> None:
    stores, span, tile_units = chunk
    if stores.cash_flows.has(span):
        return
    projection, paths, flows = read_projection(stores), [], xr.Dataset()
    for block, scenarios in read_scenarios(stores.scenarios, span):
        by_fund = projection.by_fund(scenarios, units_of(block, stores, tile_units))
        paths.append(case_values(stores.case, by_fund, scenarios))
        if stores.keeps_flows:  # the span is then this one block
            flows = cash_flows(consolidated(by_fund), block.start)
            for name, store in stores.funds.items():
                store.write(block, cash_flows(by_fund[name], block.start))
    stores.cash_flows.write(span, paths_dataset(joined(paths), span.start).merge(flows))


def read_projected(chunk: tuple[Stores, Control]) -> Projected:
    stores, martingale = chunk
    central = stores.certainty_equivalent.open()
    paths, guaranteed = paths_from(stores.cash_flows.open()), central["guaranteed"].item()
    return Projected(stores.case, paths, paths_from(central), guaranteed, martingale)
