"""Taking variants through the stages, all in one batch. Large arrays stay on the workers, behind futures."""

from collections.abc import Sequence
from typing import Any

from distributed import Client, Future

from alm.liabilities.products import POOLED, UNIT_LINKED
from alm.store.blocks import BlockStore
from flows.closing import projecting
from flows.closing.stores import Block, Stores
from flows.cluster import fold, fold_chunks, run_chunks, submit


class Runs:
    """Each method does only what the stores still lack."""

    def __init__(self, client: Client, blocks: Sequence[Block]) -> None:
        self.client, self.blocks = client, blocks
        self._pools: dict[str, Future] = {}
        self._tests: dict[BlockStore, Future] = {}
        self._units: dict[tuple[str, range | None], Future] = {}

    def call(self, function: Any, *arguments: Any) -> Future:
        return submit(self.client, function, *arguments)

    def simulate(self, variants: Sequence[Stores]) -> None:
        distinct = {stores.scenarios: stores for stores in variants if stores.scenarios not in self._tests}.values()
        for stores in distinct:
            stores.scenarios.prepare(stores.case.scenarios.certainty_equivalent().to_dataset())
        self._run(
            "scenarios", projecting.write_scenarios, [(s, block) for s in distinct for block in s.scenarios.missing()]
        )
        self._tests |= {stores.scenarios: self.call(projecting.check_scenarios, stores) for stores in distinct}

    def pool(self, variants: Sequence[Stores]) -> None:
        distinct = {stores.liabilities: stores for stores in variants}.values()
        wanted = [s for s in distinct if (s.liabilities if s.keeps_pool else s.cash_flows).missing()]
        blocks = [block for block in self.blocks if block.points.product in POOLED]
        pools = None
        if wanted and blocks:
            pools = fold_chunks(self.client, "pool", projecting.pool_block, projecting.merge_pools, blocks, wanted)
        merged = {s.variant.name: self.call(projecting.keep_pool, pools, i, s) for i, s in enumerate(wanted)}
        self.client.gather([merged[stores.variant.name] for stores in wanted if stores.keeps_pool])
        self._pools = {stores.variant.name: merged[stores.variant.name] for stores in wanted if not stores.keeps_pool}

    def project(self, variants: Sequence[Stores], label: str) -> None:
        known = dict(self._units)
        pools, bare = self._pools, [stores for stores in variants if not stores.is_laid_out]
        self.client.gather(
            [self.call(projecting.lay_out, (s, pools.get(s.variant.name), self.units(s, None))) for s in bare]
        )
        chunks = [
            (s, pools.get(s.variant.name), span, self.units(s, s.tile_of(span)))
            for s in variants
            for span in s.cash_flows.missing()
        ]
        self._run(label, projecting.write_cash_flows, chunks)
        self._pools = {}
        if any(stores.variant.name for stores in variants):  # the central ones serve again
            self._units = known

    def units(self, stores: Stores, tile: range | None) -> Future | None:
        """The unit-linked flows on a tile of scenarios, or on the certainty-equivalent path."""
        blocks, key = [block for block in self.blocks if block.points.product == UNIT_LINKED], (stores.units_key, tile)
        if blocks and key not in self._units:
            tiles = [self.call(projecting.unit_tile, (stores, block, tile)) for block in blocks]
            self._units[key] = fold(self.client, projecting.add_up, tiles)
        return self._units.get(key)

    def projected(self, stores: Stores) -> Future:
        return self.call(projecting.read_projected, (stores, self._tests[stores.scenarios]))

    def _run(self, label: str, function: Any, chunks: list[Any]) -> list[Future]:
        return run_chunks(self.client, label, function, chunks) if chunks else []
