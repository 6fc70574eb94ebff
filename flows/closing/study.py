"""The stages of the closing."""

from dataclasses import replace

from distributed import Client

from alm.case.case import Case
from alm.controls import Control
from alm.fingerprint import code_fingerprint, fingerprint
from alm.fund.projection import Projection
from alm.store.blocks import index_subgroups
from alm.store.folder import RunFolder
from alm.store.manifest import Manifest
from alm.store.model_points import stage_model_points
from alm.valuation.estimators import Estimate
from alm.valuation.figures import valuation
from alm.valuation.policies import allocation_figures, breakdown
from alm.valuation.results import Results
from alm.valuation.supplier import pool_book
from flows.closing import allocating
from flows.closing.runs import Runs
from flows.closing.stores import CASH_FLOWS, POLICIES, Block, Stores
from flows.cluster import run_chunks
from flows.study import Stage


class Closing:
    def __init__(self, case: Case) -> None:
        self._model_points, self._case = case.model_points, replace(case, model_points={})  # workers get the latter
        self._book_key = fingerprint(case.model_points)
        self._estimates: dict[str, Estimate] = {}
        self._controls: dict[str, Control] = {}

    def manifest(self) -> Manifest:
        settings = self._case.settings
        return Manifest(
            kind="closing",
            key=fingerprint(code_fingerprint(), self._case, self._book_key),
            seed=settings.scenarios.seed,
            case=settings.model_dump(mode="json"),
            inputs=self._case.input_hashes,
        )

    def warm_up(self) -> None:
        sample = replace(self._case, model_points={name: table.head(1) for name, table in self._model_points.items()})
        Projection.prepare(sample, pool_book(sample)).accounts(sample.scenarios.certainty_equivalent())

    def stages(self, run: RunFolder, client: Client) -> list[Stage]:
        self._run, self._runs, self._central = run, Runs(client, []), Stores.central(run, self._case, self._book_key)
        return [
            Stage("scenarios", lambda: self._runs.simulate([self._central])),
            Stage("pool", self._pool),
            Stage("project", lambda: self._runs.project([self._central], "project")),
            Stage("reduce", self._reduce),
            Stage("policies", self._value_policies),
        ]

    def results(self) -> Results:
        return Results.of(self._estimates, self._controls.values(), self._case.warnings)

    def _pool(self) -> None:
        key = fingerprint(self._central.cash_flows.key, self._case.settings.outputs)
        staged = stage_model_points(self._run, replace(self._case, model_points=self._model_points))
        self._runs.blocks = [Block(self._run, b, f"{POLICIES}/{n:05}-{key}.parquet") for n, b in enumerate(staged)]
        for name in self._run.names(POLICIES):
            if key not in name:
                self._run.remove(f"{POLICIES}/{name}")
        self._runs.pool([self._central])

    def _reduce(self) -> None:
        runs, central = self._runs, self._central
        index_subgroups(self._run, CASH_FLOWS)
        self._projected = runs.projected(central)
        self._weights = runs.call(allocating.weights_of, self._projected)
        self._statements = runs.call(allocating.write_statements, central, self._weights, runs.units(central, None))
        self._record(*runs.call(valuation, self._projected).result())

    def _value_policies(self) -> None:
        runs, central = self._runs, self._central
        chunks = [(block, runs.units(central, central.tile_of(block))) for block in central.scenarios.blocks]
        factors = runs.call(
            allocating.total_factors,
            run_chunks(runs.client, "factors", allocating.block_factors, chunks, central, self._weights),
        )
        splits = run_chunks(
            runs.client, "policies", allocating.value_policies, runs.blocks, central, factors, self._weights
        )
        parts = breakdown(runs.client.gather(splits), runs.call(allocating.unallocated, factors).result())
        self._run.write_bytes("breakdown.parquet", parts.reset_index().to_parquet(index=False))
        self._record(*allocation_figures(parts, self._estimates))
        self._record({}, [self._statements.result()])

    def _record(self, estimates: dict[str, Estimate], controls: list[Control]) -> None:
        self._estimates |= estimates
        self._controls |= {control.name: control for control in controls}
