"""The stages of a ruin study, by tiles of rows and scenarios."""

from collections.abc import Iterator
from dataclasses import replace
from functools import reduce

import numpy as np
import pandas as pd

from alm.arrays import Floats, cut
from alm.fingerprint import code_fingerprint, fingerprint
from alm.liabilities.products import Block, held_blocks
from alm.store.blocks import BlockStore, kept_block
from alm.store.folder import RunFolder
from alm.store.manifest import TABLES, Manifest
from alm.store.marks import keep_csv
from alm.store.model_points import Spool, blocks_in, stage_blocks
from alm.studies.executor import Executor
from alm.studies.ruin.book import Book, book_of
from alm.studies.ruin.deaths import mean_flows, tile_flows
from alm.studies.ruin.figures import Outcome, outcome
from alm.studies.ruin.inputs.case import RuinCase
from alm.studies.ruin.markets import simulate_markets
from alm.studies.ruin.paths import Markets, Paths
from alm.studies.ruin.projection import project
from alm.studies.ruin.sample import Sample
from alm.studies.study import Study
from alm.valuation.results import Results

MARKETS, CASH_FLOWS = "markets.zarr", "cashflows.zarr"
TILES_A_THREAD = 32
"""How many are given out at once: a tile's flows stay in memory until its scenarios are projected."""

Stores = tuple[BlockStore, BlockStore] | tuple[None, None]
"""Of the markets and of the cash flows."""


class RuinStudy(Study):
    def __init__(self, case: RuinCase) -> None:
        self._case = case
        self.manifest = Manifest.of("ruin", fingerprint(code_fingerprint(), case), case.settings, case.input_hashes)

    def run(self, folder: RunFolder, executor: Executor) -> Results:
        case, sizes = self._case, (self._case.scenarios.count, self._case.settings.execution.scenario_block)
        ruin = case.settings.ruin
        markets_key = fingerprint(
            code_fingerprint(), case.scenarios, case.bonds, ruin.basket, ruin.numeraire_maturity, sizes
        )
        stores = (
            BlockStore(folder, MARKETS, markets_key, *sizes),
            BlockStore(folder, CASH_FLOWS, self.manifest.key, *sizes),
        )
        blocks = executor.stage("inputs", self._lay_out, folder, stores)
        sample, expected = executor.stage("lives", _draw_lives, executor, case, blocks, stores)
        return executor.stage("reduce", self._reduce, folder, sample, expected)

    def _lay_out(self, folder: RunFolder, stores: tuple[BlockStore, BlockStore]) -> list[Block]:
        for store, sample in zip(stores, trial(self._case), strict=True):
            store.prepare(sample.to_dataset(0))
        spool = Spool(self._case.settings.execution.model_point_block)
        spool("annuities", self._case.annuities)
        stage_blocks(folder, [spool])
        return blocks_in(folder, spool.files)

    def _reduce(self, folder: RunFolder, sample: Sample, expected: Floats) -> Results:
        valuation, tables = outcome(self._case, sample, expected)
        for name, table in tables.items():
            keep_csv(folder, f"{TABLES}/{name}.csv", table)
        return Results.of(*valuation, self._case.warnings)


def case_book(case: RuinCase, rows: pd.DataFrame) -> Book:
    return book_of(rows, case.basis, case.settings.assumptions.expenses)


def trial(case: RuinCase) -> tuple[Markets, Paths]:
    """One row in one scenario. It compiles the kernels, and has the layout of the whole."""
    book, markets = case_book(case, case.annuities.head(1)), simulate_markets(case, range(1))
    flows = tile_flows(book, case.trend, range(1))
    return markets, project(case, markets, flows, flows[1, 0])


def study(case: RuinCase) -> Outcome:
    """In this process."""
    return outcome(case, *simulate(case))


def simulate(case: RuinCase) -> tuple[Sample, Floats]:
    blocks = held_blocks({"annuities": case.annuities}, case.settings.execution.model_point_block)
    return _draw_lives(Executor(), case, blocks, (None, None))


def _draw_lives(executor: Executor, case: RuinCase, blocks: list[Block], stores: Stores) -> tuple[Sample, Floats]:
    """The sample, and the book's mean flows."""
    case = replace(case, annuities=case.annuities.head(0).copy())
    books = executor.map("book", _book, zip(blocks), case)
    expected = reduce(np.add, executor.gather(executor.map("expectation", mean_flows, zip(books), case.trend)))
    spans = cut(range(case.scenarios.count), case.settings.execution.scenario_block)
    missing = set(stores[1].missing() if stores[1] else spans)

    def paths() -> Iterator[Paths]:
        for wave in cut(range(len(spans)), max(TILES_A_THREAD * executor.threads // len(books), 1)):
            chunks = (
                (span, [executor.submit(tile_flows, book, case.trend, span) for book in books if span in missing])
                for span in spans[wave.start : wave.stop]
            )
            yield from executor.gather(executor.map("lives", _project, chunks, case, expected, stores))

    return Sample.of(paths(), case.scenarios.count, case.basis.horizon), expected


def _book(block: Block, case: RuinCase) -> Book:
    return case_book(case, block.read())


def _project(span: range, tiles: list[Floats], case: RuinCase, expected: Floats, stores: Stores) -> Paths:
    """The tiles are added in the order of their rows, whichever ended first."""
    markets = Markets.from_dataset(
        kept_block(stores[0], span, lambda: simulate_markets(case, span).to_dataset(span.start))
    )
    return Paths.from_dataset(
        kept_block(
            stores[1], span, lambda: project(case, markets, reduce(np.add, tiles), expected).to_dataset(span.start)
        )
    )
