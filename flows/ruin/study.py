"""The stages of a ruin study."""

from dataclasses import replace
from functools import reduce

import numpy as np
from distributed import Client

from alm.case.ruin.case import RuinCase
from alm.fingerprint import code_fingerprint, fingerprint
from alm.ruin.figures import outcome
from alm.ruin.in_process import trial
from alm.store.blocks import BlockStore
from alm.store.csv import csv_bytes
from alm.store.folder import RunFolder
from alm.store.manifest import Manifest
from alm.store.model_points import ModelPointBlock
from alm.valuation.results import Results
from flows.cluster import run_chunks, submit
from flows.ruin import tiles
from flows.study import Stage

MARKETS, CASH_FLOWS, TABLES = "markets.zarr", "cashflows.zarr", "tables"
TILES_A_THREAD = 32
"""How many are given out at once: a tile's flows stay in memory until its scenarios are projected."""


class RuinStudy:
    def __init__(self, case: RuinCase) -> None:
        self._case, self._key = case, fingerprint(code_fingerprint(), case)

    def manifest(self) -> Manifest:
        settings = self._case.settings
        return Manifest(
            kind="ruin",
            key=self._key,
            seed=settings.scenarios.seed,
            case=settings.model_dump(mode="json"),
            inputs=self._case.input_hashes,
        )

    def warm_up(self) -> None:
        self._markets, self._paths = trial(self._case)

    def stages(self, run: RunFolder, client: Client) -> list[Stage]:
        case, self._run, self._client = self._case, run, client
        cut = case.scenarios.count, case.settings.execution.scenario_block
        markets_key = fingerprint(code_fingerprint(), case.scenarios, case.bonds, case.settings.ruin.basket, cut)
        self._stores = tiles.Stores(
            replace(case, annuities=case.annuities.head(0).copy()),
            BlockStore(run, MARKETS, markets_key, *cut),
            BlockStore(run, CASH_FLOWS, self._key, *cut),
        )
        return [Stage("markets", self._simulate), Stage("lives", self._draw), Stage("reduce", self._reduce)]

    def results(self) -> Results:
        return Results.of(*self._valuation, self._case.warnings)

    def _simulate(self) -> None:
        self._run.remove(TABLES)
        store = self._stores.markets
        store.prepare(self._markets.to_dataset(0))
        run_chunks(self._client, "markets", tiles.write_markets, store.missing(), self._stores)

    def _draw(self) -> None:
        client, stores, books = self._client, self._stores, self._stage_rows()
        expected = client.gather(run_chunks(client, "expectation", tiles.expect_rows, books, stores))
        self._expected = reduce(np.add, expected)
        stores.cash_flows.prepare(self._paths.to_dataset(0))
        at_once = TILES_A_THREAD * sum(client.nthreads().values())
        missing, size = stores.cash_flows.missing(), max(at_once // len(books), 1)
        for start in range(0, len(missing), size):
            chunks = [
                (block, [submit(client, tiles.draw_tile, rows, block, stores) for rows in books])
                for block in missing[start : start + size]
            ]
            run_chunks(client, "lives", tiles.write_paths, chunks, stores, self._expected)
            del chunks

    def _stage_rows(self) -> list[ModelPointBlock]:
        staged = []
        for rows in self._case.row_blocks():
            staged.append(block := ModelPointBlock("annuities", fingerprint(rows)))
            if not self._run.exists(block.file):
                self._run.write_bytes(block.file, rows.to_parquet(index=False))
        return staged

    def _reduce(self) -> None:
        self._valuation, tables = outcome(self._case, tiles.read_sample(self._stores), self._expected)
        for name, table in tables.items():
            self._run.write_bytes(f"{TABLES}/{name}.csv", csv_bytes(table))
