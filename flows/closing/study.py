"""The stages of the closing."""

from collections.abc import Sequence
from dataclasses import replace
from functools import reduce
from pathlib import Path

from distributed import Client

from alm.case.load import build_case
from alm.case.rule_sets import rule_set, under_2027
from alm.case.stress import with_setting
from alm.controls import Control
from alm.errors import Findings
from alm.fingerprint import code_fingerprint, fingerprint
from alm.ifrs.comparison import compared
from alm.solvency.closing import closing_figures, closing_valuation, closing_warnings, impact, shock_variants
from alm.solvency.exposures import Exposures
from alm.solvency.templates import templates
from alm.store.blocks import index_subgroups, open_dataset, remove_store
from alm.store.case_files import stage_files
from alm.store.csv import csv_bytes
from alm.store.folder import RunFolder
from alm.store.manifest import POLICIES, Manifest
from alm.store.model_points import Spool
from alm.valuation.estimators import Estimate
from alm.valuation.figures import Valuation, valuation
from alm.valuation.policies import allocation_figures, breakdown
from alm.valuation.results import Results
from alm.valuation.supplier import Supplier
from alm.valuation.warm_up import compile_kernel
from flows.closing import allocating, ifrs
from flows.closing.runs import Runs
from flows.closing.stores import BREAKDOWN, CASH_FLOWS, LIABILITIES, SCENARIOS, SHOCK, TEMPLATES, Block, Stores
from flows.cluster import fold_chunks, run_chunks
from flows.kinds import fund_settings
from flows.study import Stage


class Closing:
    def __init__(self, path: Path, sets: Sequence[str]) -> None:
        """The case holds no model points: they wait on disk, in blocks."""
        settings, folder = fund_settings(path, sets)
        self._spool = Spool(settings.execution.model_point_block)
        self._case = case = build_case(settings, folder, self._spool)
        self._book_key = fingerprint(self._spool.blocks)
        self._findings = Findings()
        self._findings.warnings += [*case.warnings, *closing_warnings(case)]
        self._estimates: dict[str, Estimate] = {}
        self._controls: dict[str, Control] = {}

    def manifest(self) -> Manifest:
        key = fingerprint(code_fingerprint(), self._case, self._book_key)
        return Manifest.of_case("closing", key, self._case.origin)

    def warm_up(self) -> None:
        compile_kernel(self._case)

    def stages(self, run: RunFolder, client: Client) -> list[Stage]:
        self._run, self._runs, self._central = run, Runs(client, []), Stores.central(run, self._case, self._book_key)
        parts = self._case.settings.outputs.parts
        return [
            Stage("inputs", lambda: stage_files(run, self._case.origin.paths, self._case.origin.hashes)),
            Stage("scenarios", lambda: self._runs.simulate([self._central])),
            Stage("pool", self._pool),
            Stage("project", lambda: self._runs.project([self._central], "project")),
            Stage("reduce", self._reduce),
            *([Stage("policies", self._value_policies)] if parts else []),
            *([Stage("shocks", self._shock)] if set(parts) - {"policies"} else []),
            *([Stage("ifrs", self._measure_groups)] if "ifrs" in parts else []),
            *([Stage("rules of 2027", self._compare_rules)] if self._case.settings.solvency.compare_2027 else []),
        ]

    def results(self) -> Results:
        return Results.of(self._estimates, self._controls.values(), self._findings.warnings)

    def _pool(self) -> None:
        key = fingerprint(
            self._central.cash_flows.key, self._case.settings.outputs.group_by, rule_set(self._case.settings)
        )
        self._spool.stage(self._run)
        self._runs.blocks = [
            Block(self._run, b, f"{POLICIES}/{n:05}-{key}.parquet") for n, b in enumerate(self._spool.blocks)
        ]
        for stale in (TEMPLATES, BREAKDOWN, *ifrs.WRITTEN):
            remove_store(self._run, stale)
        for name in self._run.names(POLICIES):
            if key not in name:
                self._run.remove(f"{POLICIES}/{name}")
        self._runs.pool([self._central])

    def _reduce(self) -> None:
        runs, central = self._runs, self._central
        if not set(self._case.settings.outputs.parts) - {"policies"}:
            self._keep_only([])
        self._projected = runs.projected(central)
        self._weights = runs.call(allocating.weights_of, self._projected)
        statements = runs.call(allocating.write_statements, central, self._weights, runs.units(central, None))
        self._record(*runs.call(valuation, self._projected).result())
        runs.call(allocating.write_convergence, central, self._projected).result()
        self._record({}, [statements.result()])

    def _value_policies(self) -> None:
        runs, central = self._runs, self._central
        chunks = [(block, runs.units(central, central.tile_of(block))) for block in central.scenarios.blocks]
        factors = fold_chunks(
            runs.client, "factors", allocating.block_factors, allocating.total_factors, chunks, central, self._weights
        )
        totals = run_chunks(
            runs.client, "policies", allocating.value_policies, runs.blocks, central, factors, self._weights
        )
        splits, exposures = zip(*runs.client.gather(totals), strict=True)
        self._exposures = reduce(Exposures.plus, exposures)
        parts = breakdown(splits, runs.call(allocating.unallocated, factors).result())
        self._run.write_bytes(BREAKDOWN, parts.reset_index().to_parquet(index=False))
        self._record(*allocation_figures(parts, self._estimates))

    def _shock(self) -> None:
        """All the shocks as one batch, then the figures that rest on them."""
        runs, central, outputs = self._runs, self._central, self._case.settings.outputs
        variants = [
            central.of_variant(v, outputs.shocked_runs == "cash_flows")
            for v in shock_variants(self._case, self._exposures)
        ]
        runs.simulate(variants)
        runs.pool(variants)
        runs.project(variants, "shocks")
        self._keep_only(variants)
        shocked = {stores.variant.name: runs.projected(stores) for stores in variants}
        path = runs.call(allocating.central_path, central, runs.units(central, None))
        self._record(*runs.call(closing_figures, self._projected, shocked, path, self._exposures).result())
        if "solvency" in outputs.parts:
            flows = open_dataset(self._run.url_of("expected_flows.zarr"))
            for code, table in templates(self._case, self.results(), flows).items():
                self._run.write_bytes(f"{TEMPLATES}/{code}.csv", csv_bytes(table))

    def _keep_only(self, variants: Sequence[Stores]) -> None:
        """Remove the shocks that an earlier run left, and list the others in their stores."""
        kept = {store.name for s in variants for store in (s.scenarios, s.cash_flows, *[s.liabilities] * s.keeps_pool)}
        for store in (SCENARIOS, LIABILITIES, CASH_FLOWS):
            for name in self._run.names(store):
                if name.startswith(SHOCK) and f"{store}/{name}" not in kept:
                    remove_store(self._run, f"{store}/{name}")
            index_subgroups(self._run, store)

    def _measure_groups(self) -> None:
        runs, central = self._runs, self._central
        units = runs.units(central, None)
        blocks = run_chunks(
            runs.client, "ifrs", ifrs.block_flows, runs.blocks, central, runs.call(ifrs.on_path, central, units)
        )
        closing = runs.call(ifrs.measure, central, units, blocks, self._estimates).result()
        self._record(*closing.valuation)
        if self._case.settings.ifrs.shock:
            figures, statements = compared(replace(self._case, model_points=self._spool.tables()), closing, Supplier())
            closing.stores["comparison"] = statements
            self._record(*figures)
        ifrs.write(self._run, self.manifest().key, closing)

    def _compare_rules(self) -> None:
        later = under_2027(replace(self._case, model_points=self._spool.tables()), self._findings)
        later = with_setting(later, "outputs.parts", ("solvency",))
        self._record(*impact(Valuation(self._estimates, []), closing_valuation(later, Supplier())))

    def _record(self, estimates: dict[str, Estimate], controls: list[Control]) -> None:
        self._estimates |= estimates
        self._controls |= {control.name: control for control in controls}
