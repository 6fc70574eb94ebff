"""The stages of a quote."""

from collections.abc import Sequence

import pandas as pd
import xarray as xr

from alm.fingerprint import code_fingerprint, fingerprint
from alm.regulation import rules_of
from alm.store.blocks import BlockStore, kept_block
from alm.store.folder import RunFolder
from alm.store.manifest import TABLES, Manifest
from alm.store.marks import keep_csv
from alm.studies.executor import Executor, Pending
from alm.studies.pricing.book import Book, pool
from alm.studies.pricing.inputs.case import PricingCase
from alm.studies.pricing.levers import BASE, Variant, variants
from alm.studies.pricing.markets import scenario_blocks, scenario_count
from alm.studies.pricing.paths import martingale_control, simulate
from alm.studies.pricing.quote import Quote
from alm.studies.pricing.tables import central_dataset, lever_dataset, lever_figures, lever_table, offer_table
from alm.studies.pricing.target import Solution, solve
from alm.studies.study import Study
from alm.valuation.figures import Valuation
from alm.valuation.results import Results

PATHS, LEVERS, CENTRAL = "paths.zarr", "levers.zarr", "central.zarr"


def value_quote(case: PricingCase) -> Valuation:
    """The base case on its three bases, in this process."""
    return _quote(Executor(), [Variant(BASE, "", case)], None).valuation()


def _quote(executor: Executor, every: list[Variant], store: BlockStore | None) -> Quote:
    books = executor.stage("pool", _pool, executor, every)
    return executor.stage("paths", _simulate, executor, every, books, store)


def _pool(executor: Executor, every: list[Variant]) -> list[Pending]:
    """Only the members change the book."""
    distinct = {variant.case.settings.members: variant.case for variant in reversed(every)}
    pooled = dict(zip(distinct, executor.map("pool", pool, zip(distinct.values())), strict=True))
    return [pooled[variant.case.settings.members] for variant in every]


def _simulate(executor: Executor, every: list[Variant], pooled: list[Pending], store: BlockStore | None) -> Quote:
    case, books = every[0].case, executor.gather(pooled)
    if store:
        store.prepare(simulate(range(1), every, books))
    martingale, sent_once = executor.submit(martingale_control, case), executor.submit(list, every)
    blocks = executor.map("paths", _block_paths, zip(scenario_blocks(case)), sent_once, pooled, store)
    return Quote(every, books, xr.concat(executor.gather(blocks), "scenario"), executor.gather(martingale))


def _block_paths(block: range, every: Sequence[Variant], books: list[Book], store: BlockStore | None) -> xr.Dataset:
    return kept_block(store, block, lambda: simulate(block, every, books)).drop_dims("year").load()


class Pricing(Study):
    def __init__(self, case: PricingCase) -> None:
        self._case, self._variants, offers = case, variants(case), case.settings.offered()
        key = fingerprint(code_fingerprint(), repr(rules_of("retirement")), case, repr(offers))
        self.manifest = Manifest.of("pricing", key, case.settings, case.input_hashes)
        self.manifest.case["offers"] = {name: dict(tariff) for name, tariff in offers.items()}

    def run(self, folder: RunFolder, executor: Executor) -> Results:
        case, solutions = self._case, []
        store = BlockStore(
            folder, PATHS, self.manifest.key, scenario_count(case), case.settings.execution.scenario_block
        )
        quote = _quote(executor, self._variants, store)
        if case.settings.decision.aim is not None:
            prices = [(key, case) for key in case.settings.caps.tariff_ranges()]
            solutions = executor.gather(executor.stage("target", executor.map, "target", solve, prices))
        return executor.stage("reduce", self._reduce, folder, quote, solutions)

    def _reduce(self, folder: RunFolder, quote: Quote, solutions: list[Solution]) -> Results:
        levers, central = lever_table(quote), central_dataset(quote)
        BlockStore(folder, LEVERS, self.manifest.key).write_whole(lever_dataset(levers))
        BlockStore(folder, CENTRAL, self.manifest.key).write_whole(central)
        tables = {
            "levers": levers,
            "offers": offer_table(quote),
            "target": pd.DataFrame(solutions, columns=Solution._fields),
            "accounts": central.to_dataframe().reset_index(),
            "scr": quote.scr.set_axis(central["year"].to_index()).reset_index(),
            "members": quote.members,
        }
        for name, table in tables.items():
            keep_csv(folder, f"{TABLES}/{name}.csv", table)
        estimates, controls = quote.valuation()
        solved, warnings = {f"target.{s.key}": s.solved for s in solutions if s.reached}, list(self._case.warnings)
        if solutions and not solved:
            warnings.append(
                "decision.target: no single price reaches it within its cap. Try an offer that moves several."
            )
        return Results.of({**estimates, **lever_figures(quote), **solved}, controls, warnings)
