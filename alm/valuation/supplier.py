"""Scenarios and pooled books, computed once for all the valuations that share them."""

import threading

from cachetools import LRUCache

from alm.case.case import Case
from alm.controls import Control
from alm.fingerprint import fingerprint
from alm.liabilities.pooling import Pool
from alm.liabilities.products import Piece, held_blocks, pool_pieces
from alm.scenarios.set import ScenarioSet, ScenarioSource

SCENARIO_BYTES = 200_000_000


def case_pieces(case: Case) -> list[Piece]:
    blocks = held_blocks(case.model_points, case.settings.execution.model_point_block)
    return [Piece(block.product, block.read(), case.basis) for block in blocks]


def pool_book(case: Case) -> Pool:
    return pool_pieces(case_pieces(case), case.settings.horizon)


def book_key(case: Case) -> str:
    """The size of the blocks sets the order of the sums, and so their last digit."""
    return fingerprint(case.model_points, case.settings.execution.model_point_block)


class Supplier(threading.local):
    """What a thread has computed, by fingerprint, within a bounded memory. It lasts from task to task."""

    def __init__(self) -> None:
        self.forget()

    def forget(self) -> None:
        self.pools: LRUCache[str, Pool] = LRUCache(16)
        self.martingale_tests: LRUCache[str, Control] = LRUCache(256)
        self._blocks: LRUCache[tuple[str, range], ScenarioSet] = LRUCache(SCENARIO_BYTES, lambda b: b.zero_price.nbytes)

    def pool(self, case: Case) -> Pool:
        key = fingerprint(case.basis, book_key(case))
        return self.pools.get(key) or self.pools.setdefault(key, pool_book(case))

    def scenarios(self, source: ScenarioSource, source_key: str, block: range) -> ScenarioSet:
        if (source_key, block) in self._blocks:
            return self._blocks[source_key, block]
        scenarios = source.block(block.start, block.stop)
        if scenarios.zero_price.nbytes <= SCENARIO_BYTES:
            self._blocks[source_key, block] = scenarios
        return scenarios


SUPPLIER = Supplier()
