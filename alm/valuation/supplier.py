"""Scenarios and pooled books, computed once for all the valuations that share them."""

import threading

from cachetools import LRUCache

from alm.case.case import Case
from alm.controls import Control
from alm.fingerprint import fingerprint
from alm.liabilities.pooling import Pool
from alm.liabilities.products import Piece, blocks, pool_pieces
from alm.scenarios.martingale import MartingaleTest
from alm.scenarios.set import ScenarioSet, ScenarioSource


def case_pieces(case: Case) -> list[Piece]:
    return [Piece(*block, case.basis) for block in blocks(case.model_points, case.settings.execution.model_point_block)]


def pool_book(case: Case) -> Pool:
    return pool_pieces(case_pieces(case), case.settings.horizon)


def scenario_blocks(case: Case) -> list[range]:
    count, size = case.scenarios.count, case.settings.execution.scenario_block
    return [range(start, min(start + size, count)) for start in range(0, count, size)]


def scenario_tiles(case: Case) -> list[list[range]]:
    """The blocks that unit-linked model points take together; one by one when there are none."""
    every, size = scenario_blocks(case), case.settings.execution.blocks_per_tile if case.units else 1
    return [every[start : start + size] for start in range(0, len(every), size)]


class Supplier:
    """Keeps what it has computed, by fingerprint, within a bounded memory. For one thread at a time."""

    def __init__(self, scenario_bytes: int = 200_000_000) -> None:
        self._pools: LRUCache[str, Pool] = LRUCache(16)
        self._tests: LRUCache[str, Control] = LRUCache(256)
        self._blocks: LRUCache[str, ScenarioSet] = LRUCache(scenario_bytes, lambda block: block.zero_price.nbytes)

    def pool(self, case: Case) -> Pool:
        key = fingerprint(case.basis, case.model_points)
        if key not in self._pools:
            self._pools[key] = pool_book(case)
        return self._pools[key]

    def scenarios(self, source: ScenarioSource, block: range) -> ScenarioSet:
        key = fingerprint(source, block.start, block.stop)
        if key in self._blocks:
            return self._blocks[key]
        scenarios = source.block(block.start, block.stop)
        if scenarios.zero_price.nbytes <= self._blocks.maxsize:
            self._blocks[key] = scenarios
        return scenarios

    def martingale(self, case: Case) -> Control:
        key = fingerprint(case.scenarios, case.curve)
        if key not in self._tests:
            test = MartingaleTest(case.curve, case.scenarios.batches())
            for block in scenario_blocks(case):
                test.add(self.scenarios(case.scenarios, block), block.start)
            self._tests[key] = test.control()
        return self._tests[key]


class _Kept(threading.local):
    def __init__(self) -> None:
        self.supplier = Supplier()


_KEPT = _Kept()


def thread_supplier() -> Supplier:
    """The one that this thread keeps from task to task."""
    return _KEPT.supplier
