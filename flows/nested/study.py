"""The stages of a nested run."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import xarray as xr
from distributed import Client

from alm.case.case import Case
from alm.fingerprint import code_fingerprint, fingerprint
from alm.nested.figures import VARIABLES, best_values, nested_results
from alm.nested.outer import FACTORS, outer_source
from alm.nested.proxy import fitted
from alm.nested.risk import tail_size, worst
from alm.store.blocks import BlockStore
from alm.store.case_files import stage_files
from alm.store.csv import csv_bytes
from alm.store.folder import RunFolder
from alm.store.kept import KeptValuation, keep_only
from alm.store.manifest import Manifest
from alm.valuation.results import Results
from alm.valuation.warm_up import compile_kernel
from flows.cluster import run_chunks
from flows.nested.paths import value_today, values_dataset, write_values
from flows.study import Stage

FIRST, TAIL, BEST, TAIL_TABLE, PROXY = "outer.zarr", "tail.zarr", "nested.zarr", "tail.csv", "proxy.json"
PATHS_A_TASK, FEWEST_TASKS = 16_000, 32


class Nested:
    def __init__(self, case: Case) -> None:
        self._case, self._outer, world = case, outer_source(case), case.settings.real_world
        self._manifest = Manifest.of_case("nested", fingerprint(code_fingerprint(), case), case.origin)
        self._warnings = case.warnings
        if case.settings.nested.measure == "real_world" and not (world.equity_premium or world.property_premium):
            self._warnings += ("real_world gives no premium: on the outer paths every asset earns cash on average.",)

    def manifest(self) -> Manifest:
        return self._manifest

    def warm_up(self) -> None:
        compile_kernel(self._case)

    def stages(self, run: RunFolder, client: Client) -> list[Stage]:
        self._run, self._client, self._today = run, client, KeptValuation(run, self._manifest.key)
        return [
            Stage("inputs", lambda: stage_files(run, self._case.origin.paths, self._case.origin.hashes)),
            Stage("today", lambda: run_chunks(client, "today", value_today, [self._today], self._manifest)),
            Stage("outer paths", self._value_outer),
            Stage("tail", self._value_tail),
            Stage("reduce", self._reduce),
        ]

    def results(self) -> Results:
        return self._results

    def _value_outer(self) -> None:
        self._first = self._valued(FIRST, range(self._outer.count), again=False)

    def _value_tail(self) -> None:
        self._chosen = worst(self._first["discounted_value"].to_numpy(), tail_size(self._case.settings.nested))
        self._tail = self._valued(TAIL, self._chosen.tolist(), again=True) if len(self._chosen) else xr.Dataset()

    def _valued(self, name: str, numbers: Sequence[int], again: bool) -> xr.Dataset:
        nested = self._case.settings.nested
        inner = nested.inner * (nested.tail_multiple if again else 1)
        size = max(min(PATHS_A_TASK // inner, len(numbers) // FEWEST_TASKS), 1)
        store = BlockStore(self._run, name, self._manifest.key, len(numbers), size)
        store.prepare(values_dataset({variable: [0.0] for variable in VARIABLES}))
        chunks = [(block, numbers[block.start : block.stop]) for block in store.missing()]
        run_chunks(self._client, name.removesuffix(".zarr"), write_values, chunks, store, self._manifest, again)
        return store.open().load()

    def _reduce(self) -> None:
        run, first, today = self._run, self._first, self._today.read()
        keep_only(run, [self._today])
        best = best_values(first, self._tail, self._chosen, today.estimates["shareholder_value"].value)
        BlockStore(run, BEST, self._manifest.key).write_whole(best)
        tail = best.isel(scenario=worst(best["discounted_value"].to_numpy(), max(len(self._chosen), 1)))
        run.write_bytes(TAIL_TABLE, csv_bytes(tail.drop_vars("identity_error").to_dataframe().reset_index()))
        values, proxy = first["discounted_value"].to_numpy(), None
        run.remove(PROXY)
        if np.isfinite(values).all() and np.isfinite(best["discounted_value"]).all():
            proxy = fitted({name: first[name].to_numpy() for name in FACTORS}, values)
            run.write_json(PROXY, proxy.model_dump())
        results = nested_results(self._case, today, first, best, self._outer.batches(), proxy)
        self._results = replace(results, warnings=self._warnings + results.warnings)
