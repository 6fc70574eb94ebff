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
from alm.studies.pricing.accounts import central_run
from alm.studies.pricing.fund import Plan, prepared
from alm.studies.pricing.inputs.case import PricingCase
from alm.studies.pricing.levers import BASE, Variant, variants
from alm.studies.pricing.markets import scenario_blocks, scenario_count
from alm.studies.pricing.paths import simulate
from alm.studies.pricing.quote import Quote
from alm.studies.pricing.solvency import best_estimate, closing_at, dates
from alm.studies.pricing.tables import central_dataset, lever_dataset, lever_figures, lever_table, offer_table
from alm.studies.pricing.target import Solution, solve
from alm.studies.study import Study
from alm.valuation.figures import Valuation
from alm.valuation.results import Results

PATHS, LEVERS, CENTRAL = "paths.zarr", "levers.zarr", "central.zarr"


def value_quote(case: PricingCase) -> Valuation:
    """The base case on its three bases, in this process."""
    return quote_of(Executor(), [Variant(BASE, "", case)], None).valuation()


def quote_of(executor: Executor, every: list[Variant], store: BlockStore | None) -> Quote:
    plans = executor.stage("pool", executor.map, "pool", prepared, [(variant.case,) for variant in every])
    paths = executor.stage("paths", _simulate, executor, every, plans, store)
    return Quote(
        every, executor.gather(plans), paths, *executor.stage("closings", _close, executor, every[0].case, plans[0])
    )


def _simulate(executor: Executor, every: list[Variant], plans: list[Pending], store: BlockStore | None) -> xr.Dataset:
    if store:
        store.prepare(simulate(range(1), every, executor.gather(plans)))  # which also compiles the kernel, once
    chunks, sent_once = zip(scenario_blocks(every[0].case)), executor.submit(list, every)
    return xr.concat(executor.gather(executor.map("paths", _block_paths, chunks, sent_once, plans, store)), "scenario")


def _close(executor: Executor, case: PricingCase, plan: Pending) -> tuple[Valuation, dict[int, Valuation]]:
    years, whole = (
        dates(case, central_run(case, executor.gather(plan).book)),
        executor.submit(best_estimate, case, plan),
    )
    closings = executor.gather(executor.map("closings", closing_at, zip(years), case, plan))
    return executor.gather(whole), dict(zip(years, closings, strict=True))


def _block_paths(block: range, every: Sequence[Variant], plans: list[Plan], store: BlockStore | None) -> xr.Dataset:
    return kept_block(store, block, lambda: simulate(block, every, plans)).drop_dims("year").load()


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
        quote = quote_of(executor, self._variants, store)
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
