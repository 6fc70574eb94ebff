"""How a worker reads the stores. A store's key fixes its content, so what was read last is kept."""

from collections.abc import Iterator
from functools import lru_cache

import xarray as xr

from alm.fund.projection import Projection
from alm.liabilities.pooling import Pool
from alm.scenarios.set import ScenarioSet
from alm.store.blocks import BlockStore
from flows.closing.stores import Stores


@lru_cache(maxsize=4)
def _opened(store: BlockStore) -> xr.Dataset:
    return store.open()


@lru_cache(maxsize=16)
def _scenario_block(store: BlockStore, block: range) -> ScenarioSet:
    return ScenarioSet.from_dataset(_opened(store).isel(scenario=slice(block.start, block.stop)))


def read_scenarios(store: BlockStore, span: range) -> Iterator[tuple[range, ScenarioSet]]:
    """The stored blocks that make up `span`."""
    for start in range(span.start, span.stop, store.block_size):
        block = range(start, min(start + store.block_size, span.stop))
        yield block, _scenario_block(store, block)


@lru_cache(maxsize=2)
def read_pool(store: BlockStore) -> Pool:
    return Pool.from_dataset(store.open().load())


def read_projection(stores: Stores, pool: Pool | None = None) -> Projection:
    """`pool` is given for a variant that does not keep its own."""
    return Projection.prepare(stores.case, pool or read_pool(stores.liabilities))
