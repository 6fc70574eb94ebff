"""The stages of a quote."""

import pandas as pd
from distributed import Client

from alm.case.pricing.assumptions import Members
from alm.case.pricing.case import PricingCase
from alm.fingerprint import code_fingerprint, fingerprint
from alm.pricing.book import Book, pool
from alm.pricing.levers import variants
from alm.pricing.markets import scenario_count
from alm.pricing.paths import martingale_control, simulate
from alm.pricing.quote import Quote
from alm.pricing.tables import central_dataset, lever_dataset, lever_figures, lever_table, offer_table
from alm.pricing.target import Solution, solve, target_of
from alm.regulation.retirement import retirement_rules
from alm.store.blocks import BlockStore
from alm.store.csv import csv_bytes
from alm.store.folder import RunFolder
from alm.store.manifest import Manifest
from alm.valuation.results import Results
from flows.cluster import run_chunks, submit
from flows.study import Stage

PATHS, LEVERS, CENTRAL, TABLES = "paths.zarr", "levers.zarr", "central.zarr", "tables"


def pool_members(members: Members, case: PricingCase) -> Book:
    return pool(case.changed("members", **dict(members)))


def write_paths(block: range, case: PricingCase, books: list[Book], store: BlockStore) -> None:
    if not store.has(block):
        store.write(block, simulate(block, variants(case), books))


def held(case: PricingCase) -> PricingCase:
    """Sends a case to the cluster once, for the tasks that need it to share."""
    return case


class Pricing:
    def __init__(self, case: PricingCase) -> None:
        self._case, self._variants = case, variants(case)
        self._key = fingerprint(code_fingerprint(), repr(retirement_rules()), case, repr(case.settings.offered()))
        self._solutions: list[Solution] = []

    def manifest(self) -> Manifest:
        settings = self._case.settings
        case = settings.model_dump(mode="json") | {"offers": {n: dict(t) for n, t in settings.offered().items()}}
        return Manifest(
            kind="pricing", key=self._key, seed=settings.scenarios.seed, case=case, inputs=self._case.input_hashes
        )

    def warm_up(self) -> None:
        """Nothing is compiled."""

    def stages(self, run: RunFolder, client: Client) -> list[Stage]:
        self._run, self._client = run, client
        block = self._case.settings.execution.scenario_block
        self._store = BlockStore(run, PATHS, self._key, scenario_count(self._case), block)
        solving = [Stage("target", self._solve)] if target_of(self._case) is not None else []
        return [Stage("pool", self._pool), Stage("paths", self._simulate), *solving, Stage("reduce", self._reduce)]

    def results(self) -> Results:
        return self._results

    def _pool(self) -> None:
        self._run.remove(TABLES)
        self._held = submit(self._client, held, self._case)
        wanted = [variant.case.settings.members for variant in self._variants]  # no other lever changes the book
        distinct = list(dict.fromkeys(wanted))
        pooled = run_chunks(self._client, "pool", pool_members, distinct, self._held)
        self._pooled = [pooled[distinct.index(members)] for members in wanted]
        self._books = self._client.gather(self._pooled)

    def _simulate(self) -> None:
        self._store.prepare(simulate(range(1), self._variants, self._books))
        martingale = submit(self._client, martingale_control, self._held)
        run_chunks(self._client, "paths", write_paths, self._store.missing(), self._held, self._pooled, self._store)
        self._martingale = martingale.result()

    def _solve(self) -> None:
        keys = list(self._case.settings.caps.tariff_ranges())
        self._solutions = self._client.gather(run_chunks(self._client, "target", solve, keys, self._held))

    def _reduce(self) -> None:
        quote = Quote(self._variants, self._books, self._store.open().drop_dims("year").load(), self._martingale)
        levers, central = lever_table(quote), central_dataset(quote)
        BlockStore(self._run, LEVERS, self._key).write_whole(lever_dataset(levers))
        BlockStore(self._run, CENTRAL, self._key).write_whole(central)
        tables = {
            "levers": levers,
            "offers": offer_table(quote),
            "target": pd.DataFrame(self._solutions, columns=Solution._fields),
            "accounts": central.to_dataframe().reset_index(),
            "scr": quote.scr.set_axis(central["year"].to_index()).reset_index(),
            "members": quote.members,
        }
        for name, table in tables.items():
            self._run.write_bytes(f"{TABLES}/{name}.csv", csv_bytes(table))
        estimates, controls = quote.valuation()
        solved = {f"target.{s.key}": s.solved for s in self._solutions if s.reached}
        warnings = list(self._case.warnings)
        if self._solutions and not solved:
            warnings.append(
                "decision.target: no single price reaches it within its cap. Try an offer that moves several."
            )
        self._results = Results.of({**estimates, **lever_figures(quote), **solved}, controls, warnings)
