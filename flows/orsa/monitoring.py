"""The stages of the monitoring between closings. One task values one date."""

from pathlib import Path

import pandas as pd
from distributed import Client

from alm.case.observations import read_observations
from alm.case.readers.folder import CaseFolder
from alm.controls import of_all
from alm.fingerprint import code_fingerprint, fingerprint
from alm.orsa.assessment import standard_formula
from alm.orsa.monitoring import Observation, observed
from alm.store.blocks import BlockStore
from alm.store.case_files import finished_closing, stage_files, stored_case, worker_case
from alm.store.csv import csv_bytes
from alm.store.folder import RunFolder
from alm.store.kept import KeptValuation, keep_only, table_dataset
from alm.store.manifest import MANIFEST, Manifest, read_manifest
from alm.valuation.results import Results, figure_row
from alm.valuation.supplier import thread_supplier
from alm.valuation.warm_up import compile_kernel
from flows.cluster import run_chunks
from flows.study import Stage

TABLE, STORE, KIND = "monitoring.csv", "monitoring.zarr", "monitoring"
_MARKET = "market: "  # before the names of its files, which may be those of the closing's


def value_date(chunk: tuple[Observation, KeptValuation], manifest: Manifest) -> None:
    seen, kept = chunk
    if not kept.exists():
        kept.write(standard_formula(observed(worker_case(kept.run, manifest), seen), thread_supplier()))


class Monitoring:
    def __init__(self, closing: RunFolder, market: Path) -> None:
        self._case, self._folder = stored_case(closing, finished_closing(closing)), CaseFolder(market.parent)
        self._seen = read_observations(self._case, self._folder, market.name)
        key = fingerprint(code_fingerprint(), self._case)
        self._keys = [fingerprint(key, seen) for seen in self._seen]

    def extends(self, run: RunFolder) -> bool:
        """Whether `run` holds this series up to an earlier date, so that nothing is lost by replacing it."""
        if not run.exists(MANIFEST) or read_manifest(run).kind != KIND:
            return False
        return read_manifest(run).key in {fingerprint(self._keys[:dates]) for dates in range(1, len(self._keys))}

    def manifest(self) -> Manifest:
        manifest = Manifest.of_case(KIND, fingerprint(self._keys), self._case.origin)
        manifest.inputs |= {f"{_MARKET}{name}": digest for name, digest in self._folder.hashes.items()}
        return manifest

    def warm_up(self) -> None:
        compile_kernel(self._case)

    def stages(self, run: RunFolder, client: Client) -> list[Stage]:
        self._run, self._kept, manifest = run, [KeptValuation(run, key) for key in self._keys], self.manifest()
        paths = self._case.origin.paths | {f"{_MARKET}{name}": path for name, path in self._folder.paths.items()}
        dates = list(zip(self._seen, self._kept, strict=True))
        return [
            Stage("inputs", lambda: stage_files(run, paths, manifest.inputs)),
            Stage("revalue", lambda: run_chunks(client, "revalue", value_date, dates, manifest)),
            Stage("reduce", self._reduce),
        ]

    def results(self) -> Results:
        return self._results

    def _reduce(self) -> None:
        keep_only(self._run, self._kept)
        valued = {str(seen.day): Results.of(*kept.read()) for seen, kept in zip(self._seen, self._kept, strict=True)}
        table = pd.DataFrame([{"date": day} | figure_row(results) for day, results in valued.items()])
        self._run.write_bytes(TABLE, csv_bytes(table))
        BlockStore(self._run, STORE, fingerprint(self._keys)).write_whole(table_dataset(table, "date", ["date"]))
        least = self._case.settings.orsa.appetite.solvency_ratio
        breaches = [
            f"Risk appetite breached on {day}: solvency_ratio {results['solvency_ratio']:.0%} against {least:.0%}."
            for day, results in valued.items()
            if not results["solvency_ratio"] >= least
        ]
        controls = of_all({day: results.controls for day, results in valued.items()})
        self._results = Results(valued[max(valued)].figures, tuple(controls), (*self._folder.warnings, *breaches))
