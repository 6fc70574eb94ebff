"""The stages of a nested run."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import xarray as xr

from alm.arrays import Ints
from alm.fingerprint import code_fingerprint, fingerprint
from alm.fund.projection import compile_kernel
from alm.loading.case_file import CaseFile
from alm.loading.load import build_case
from alm.settings.root import Settings
from alm.store.blocks import BlockStore, remove_store
from alm.store.case_files import stage_files
from alm.store.folder import RunFolder, json_bytes
from alm.store.kept import keep_valuations
from alm.store.manifest import Manifest
from alm.store.marks import keep, keep_csv
from alm.studies.executor import Executor
from alm.studies.nested.figures import VARIABLES, best_values, nested_results
from alm.studies.nested.outer import FACTORS, outer_source
from alm.studies.nested.paths import value_today, values_dataset, write_values
from alm.studies.nested.proxy import fitted
from alm.studies.nested.risk import tail_size, worst
from alm.studies.study import Study
from alm.valuation.figures import Valuation
from alm.valuation.results import Results

FIRST, TAIL, BEST, TAIL_TABLE, PROXY = "outer.zarr", "tail.zarr", "nested.zarr", "tail.csv", "proxy.json"
PATHS_A_TASK, FEWEST_TASKS = 16_000, 32


class Nested(Study):
    def __init__(self, file: CaseFile) -> None:
        self._case = case = build_case(file.settings(Settings), file.folder)
        self._outer, self._warnings, world = outer_source(case), case.warnings, case.settings.real_world
        self.manifest = Manifest.of_case("nested", fingerprint(code_fingerprint(), case), case.origin)
        if case.settings.nested.measure == "real_world" and not (world.equity_premium or world.property_premium):
            self._warnings += ("real_world gives no premium: on the outer paths every asset earns cash on average.",)
        if case.assets.bonds["call"].notna().any():
            self._warnings += (
                "Callable bonds keep on every path the redemption that is worst today. The value at risk leaves out "
                "what they lose when a move of rates changes it.",
            )
        if case.has_va:
            self._warnings += (
                "curve.va: the outer paths start from the curve with the volatility adjustment, so the assets earn it "
                "in that year. The value at risk is too low by about a year of it on the provisions. "
                "Run again with curve.va=false to compare.",
            )

    def run(self, folder: RunFolder, executor: Executor) -> Results:
        compile_kernel(self._case)
        stage, origin = executor.stage, self._case.origin
        stage("inputs", stage_files, folder, origin.paths, origin.hashes)
        today = stage("today", executor.call, value_today, folder, self.manifest)
        first = stage("outer paths", self._value, executor, folder, FIRST, range(self._outer.count))
        chosen = worst(first["discounted_value"].to_numpy(), tail_size(self._case.settings.nested))
        tail = stage("tail", self._value, executor, folder, TAIL, chosen.tolist()) if len(chosen) else xr.Dataset()
        return stage("reduce", self._reduce, folder, today, first, tail, chosen)

    def _value(self, executor: Executor, folder: RunFolder, name: str, numbers: Sequence[int]) -> xr.Dataset:
        nested, again = self._case.settings.nested, name == TAIL
        inner = nested.inner * (nested.tail_multiple if again else 1)
        size = max(min(PATHS_A_TASK // inner, len(numbers) // FEWEST_TASKS), 1)
        store = BlockStore(folder, name, self.manifest.key, len(numbers), size)
        store.prepare(values_dataset({variable: [0.0] for variable in VARIABLES}))
        chunks = [(block, numbers[block.start : block.stop]) for block in store.missing()]
        executor.map(name.removesuffix(".zarr"), write_values, chunks, store, self.manifest, again)
        return store.open().load()

    def _reduce(
        self, folder: RunFolder, today: Valuation, first: xr.Dataset, tail: xr.Dataset, chosen: Ints
    ) -> Results:
        keep_valuations(folder, [self.manifest.key])
        if not len(chosen):
            remove_store(folder, TAIL)
        best = best_values(first, tail, chosen, today.estimates["shareholder_value"].value)
        BlockStore(folder, BEST, self.manifest.key).write_whole(best)
        listed = best.isel(scenario=worst(best["discounted_value"].to_numpy(), max(len(chosen), 1)))
        keep_csv(folder, TAIL_TABLE, listed.drop_vars("identity_error").to_dataframe().reset_index())
        values, proxy = first["discounted_value"].to_numpy(), None
        if np.isfinite(values).all() and np.isfinite(best["discounted_value"]).all():
            proxy = fitted({name: first[name].to_numpy() for name in FACTORS}, values)
            keep(folder, PROXY, json_bytes(proxy.model_dump()))
        results = nested_results(self._case, today, first, best, self._outer.batches(), proxy)
        return replace(results, warnings=self._warnings + results.warnings)
