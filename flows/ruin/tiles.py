"""The chunks of a ruin study. Each runs on a worker, and reads and writes the stores itself."""

import threading
from dataclasses import dataclass
from functools import lru_cache, reduce

import numpy as np
import xarray as xr
from cachetools import LRUCache, cached

from alm.arrays import Floats
from alm.case.ruin.case import RuinCase
from alm.ruin.book import Book
from alm.ruin.deaths import mean_flows, tile_flows
from alm.ruin.in_process import case_book
from alm.ruin.markets import simulate_markets
from alm.ruin.paths import Markets, Paths
from alm.ruin.projection import project
from alm.ruin.sample import Sample
from alm.store.blocks import BlockStore
from alm.store.model_points import ModelPointBlock


@dataclass(frozen=True)
class Stores:
    case: RuinCase  # without its rows, which are staged in the run's folder
    markets: BlockStore
    cash_flows: BlockStore


@cached(LRUCache(8), key=lambda rows, stores: (rows, stores.cash_flows.key), lock=threading.Lock())
def _book(rows: ModelPointBlock, stores: Stores) -> Book:
    return case_book(stores.case, rows.read(stores.markets.run))


@lru_cache(maxsize=2)
def _opened(store: BlockStore) -> xr.Dataset:
    return store.open()


def _read(store: BlockStore, block: range) -> xr.Dataset:
    return _opened(store).isel(scenario=slice(block.start, block.stop))


def write_markets(block: range, stores: Stores) -> None:
    if not stores.markets.has(block):
        stores.markets.write(block, simulate_markets(stores.case, block).to_dataset(block.start))


def expect_rows(rows: ModelPointBlock, stores: Stores) -> Floats:
    return mean_flows(_book(rows, stores), stores.case.trend)


def draw_tile(rows: ModelPointBlock, block: range, stores: Stores) -> Floats:
    return tile_flows(_book(rows, stores), stores.case.trend, block)


def write_paths(chunk: tuple[range, list[Floats]], stores: Stores, expected: Floats) -> None:
    """The tiles of a block of scenarios are added in the order of their rows, whichever ended first."""
    block, tiles = chunk
    if not stores.cash_flows.has(block):
        markets = Markets.from_dataset(_read(stores.markets, block))
        paths = project(stores.case, markets, reduce(np.add, tiles), expected)
        stores.cash_flows.write(block, paths.to_dataset(block.start))


def read_sample(stores: Stores) -> Sample:
    store = stores.cash_flows
    dataset = store.open()
    blocks = (Paths.from_dataset(dataset.isel(scenario=slice(block.start, block.stop))) for block in store.blocks)
    return Sample.of(blocks, store.length, stores.case.basis.horizon)
