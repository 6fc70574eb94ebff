"""The stages of the closing."""

from dataclasses import replace

from distributed import Client

from alm.case.case import Case
from alm.fingerprint import code_fingerprint, fingerprint
from alm.fund.projection import Projection
from alm.store.blocks import BlockStore, index_subgroups
from alm.store.folder import RunFolder
from alm.store.manifest import Manifest
from alm.store.model_points import stage_model_points
from alm.valuation.results import Results
from alm.valuation.supplier import pool_book
from flows.closing import chunks
from flows.cluster import run_chunks
from flows.study import Stage


class Closing:
    def __init__(self, case: Case) -> None:
        self._case = case
        self._key = fingerprint(code_fingerprint(), case)
        self._results: Results | None = None

    def manifest(self) -> Manifest:
        settings = self._case.settings
        return Manifest(
            kind="closing",
            key=self._key,
            seed=settings.scenarios.seed,
            case=settings.model_dump(mode="json"),
            inputs=self._case.input_hashes,
        )

    def warm_up(self) -> None:
        sample = replace(self._case, model_points={name: t.head(1) for name, t in self._case.model_points.items()})
        Projection.prepare(sample, pool_book(sample)).accounts(sample.scenarios.certainty_equivalent())

    def stages(self, run: RunFolder, client: Client) -> list[Stage]:
        case = replace(self._case, model_points={})  # workers read those from the run's folder
        code, cut = code_fingerprint(), (case.scenarios.count, case.settings.execution.scenario_block)
        scenarios = BlockStore(run, "scenarios.zarr", fingerprint(code, case.scenarios, cut), *cut)
        liabilities = BlockStore(run, "liabilities.zarr", fingerprint(code, case.basis, self._case.model_points))
        cash_flows = BlockStore(run, "cashflows.zarr", self._key, *cut)
        central = BlockStore(run, "cashflows.zarr/certainty_equivalent", self._key)

        def simulate() -> None:
            scenarios.prepare(case.scenarios.certainty_equivalent().to_dataset())
            run_chunks(client, "scenarios", chunks.write_scenarios, scenarios.missing(), case.scenarios, scenarios)

        def pool() -> None:
            blocks = stage_model_points(run, self._case)
            if liabilities.missing():
                pools = run_chunks(client, "pool", chunks.pool_model_points, blocks, case.basis, run)
                client.submit(chunks.write_pool, pools, liabilities, pure=False).result()

        def project() -> None:
            client.submit(chunks.lay_out_cash_flows, case, liabilities, cash_flows, central, pure=False).result()
            missing = cash_flows.missing()
            run_chunks(client, "project", chunks.write_cash_flows, missing, case, liabilities, scenarios, cash_flows)
            index_subgroups(run, cash_flows.name)

        def reduce() -> None:
            valuation = client.submit(chunks.reduce, case, scenarios, cash_flows, central, pure=False).result()
            self._results = Results.of(valuation.estimates, valuation.controls, case.warnings)

        return [Stage("scenarios", simulate), Stage("pool", pool), Stage("project", project), Stage("reduce", reduce)]

    def results(self) -> Results:
        assert self._results is not None
        return self._results
