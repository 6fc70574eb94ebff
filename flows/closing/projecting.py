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
from alm.valuation.present_values import Paths, case_values, joined, paths_dataset, paths_from
from flows.closing.reading import read_projection, read_scenarios
from flows.closing.stores import MARTINGALE, Block, Stores

_GUARANTEED = Label("Best estimate of the euro funds with no profit sharing")
_OF_A_SHOCK = (
    "best_estimate",
    "pv_unit_linked",
    "pv_tax",
    "shareholder_value",
    "controls",
    "identity_gap",
    "balance_gap",
    "non_finite",
)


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


def pool_block(block: Block, variants: list[Stores]) -> list[Pool]:
    horizon = variants[0].case.settings.horizon
    return [pool_pieces(pieces, horizon) for pieces in block.pieces([stores.variant for stores in variants])]


def merge_pools(blocks: list[list[Pool]]) -> list[Pool]:
    return [Pool.merged(of_a_variant) for of_a_variant in zip(*blocks, strict=True)]


def keep_pool(pools: list[Pool] | None, position: int, stores: Stores) -> Pool | None:
    """That of the variant at that position. It is written, or else returned."""
    pool = pools[position] if pools else Pool.empty(stores.case.settings.horizon)
    if not stores.keeps_pool:
        return pool
    stores.liabilities.write_whole(pool.to_dataset())
    return None


def unit_tile(chunk: tuple[Stores, Block, range | None]) -> Floats | None:
    """One block of unit-linked model points on one tile of scenarios, or on the certainty-equivalent path."""
    stores, block, tile = chunk
    source = stores.case.scenarios
    sets = (
        [scenarios for _, scenarios in read_scenarios(stores.scenarios, tile)]
        if tile
        else [source.certainty_equivalent()]
    )
    [pieces] = block.pieces([stores.variant])
    return tile_flows(stores.case, pieces, sets)


def add_up(arrays: list[Floats]) -> Floats:
    return reduce(np.add, arrays)


def units_of(block: range, stores: Stores, tile_units: Floats | None) -> Floats | None:
    first = stores.tile_of(block).start
    return None if tile_units is None else tile_units[:, block.start - first : block.stop - first]


def _kept(paths: Paths, stores: Stores) -> Paths:
    return paths if stores.keeps_flows else {name: paths[name] for name in _OF_A_SHOCK}


def lay_out(chunk: tuple[Stores, Pool | None, Floats | None]) -> None:
    """The certainty-equivalent path comes first, and gives the stores their layout. Its values are attributes."""
    stores, pool, units = chunk
    projection, path = read_projection(stores, pool), stores.case.scenarios.certainty_equivalent()
    by_fund = projection.by_fund(path, units)
    paths, guaranteed = _kept(case_values(stores.case, by_fund, path), stores), guaranteed_value(projection)
    values, flows = paths_dataset(paths), cash_flows(consolidated(by_fund)) if stores.keeps_flows else xr.Dataset()
    central = {name: repr(float(value[0])) for name, value in paths.items() if value.ndim == 1}  # NaN is not JSON
    stores.cash_flows.prepare(values.merge(flows).assign_attrs(central_path=central, guaranteed=repr(guaranteed)))
    for store in stores.funds.values():
        store.prepare(flows)
    if stores.keeps_flows:
        values["guaranteed"] = "scenario", [guaranteed], _GUARANTEED.attrs
        stores.certainty_equivalent.write_whole(values.merge(flows))


def write_cash_flows(chunk: tuple[Stores, Pool | None, range, Floats | None]) -> None:
    stores, pool, span, tile_units = chunk
    if stores.cash_flows.has(span):
        return
    projection, paths, flows = read_projection(stores, pool), [], xr.Dataset()
    for block, scenarios in read_scenarios(stores.scenarios, span):
        by_fund = projection.by_fund(scenarios, units_of(block, stores, tile_units))
        paths.append(_kept(case_values(stores.case, by_fund, scenarios), stores))
        if stores.keeps_flows:  # the span is then this one block
            flows = cash_flows(consolidated(by_fund), block.start)
            for name, store in stores.funds.items():
                store.write(block, cash_flows(by_fund[name], block.start))
    stores.cash_flows.write(span, paths_dataset(joined(paths), span.start).merge(flows))


def read_projected(chunk: tuple[Stores, Control]) -> Projected:
    stores, martingale = chunk
    stored = stores.cash_flows.open()
    central = {name: np.array([float(text)]) for name, text in stored.attrs["central_path"].items()}
    return Projected(stores.case, paths_from(stored), central, float(stored.attrs["guaranteed"]), martingale)
