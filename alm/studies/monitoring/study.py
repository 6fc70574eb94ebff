"""The stages of the monitoring between closings. One chunk values one date."""

from pathlib import Path

import pandas as pd

from alm.controls import of_all
from alm.errors import InputError
from alm.files.folder import CaseFolder
from alm.fingerprint import code_fingerprint, fingerprint
from alm.fund.projection import compile_kernel
from alm.report.tables import table_dataset
from alm.store.blocks import BlockStore
from alm.store.case_files import finished_closing, stage_files, stored_case, worker_case
from alm.store.folder import RunFolder
from alm.store.kept import keep_valuations, kept
from alm.store.manifest import MANIFEST, Manifest, current, read_manifest
from alm.store.marks import keep_csv
from alm.store.own_rules import Places, rules_of
from alm.studies.closing.stages import standard_formula
from alm.studies.executor import Executor
from alm.studies.monitoring.inputs import read_observations
from alm.studies.monitoring.observed import Observation, observed
from alm.studies.study import Study
from alm.valuation.figures import Valuation
from alm.valuation.results import Results, figure_row

TABLE, STORE = "monitoring.csv", "monitoring.zarr"
_MARKET = "market: "  # before the names of its files, which may be those of the closing's


def value_date(key: str, seen: Observation, run: RunFolder, manifest: Manifest) -> Valuation:
    return kept(run, key, lambda: standard_formula(observed(worker_case(run, manifest), seen)))


class Monitoring(Study):
    def __init__(self, closing: RunFolder, market: Path, rules: Places = None) -> None:
        self._closing, self._folder = closing, CaseFolder(market.parent)
        closed = current(closing), finished_closing(current(closing))
        self._case = stored_case(*closed, *rules_of([closed], rules))
        key = fingerprint(code_fingerprint(), self._case)
        dates = read_observations(self._case, self._folder, market.name)
        self._seen = {fingerprint(key, seen): seen for seen in dates}
        self.manifest = Manifest.of_case("monitoring", fingerprint(list(self._seen)), self._case.origin)
        self.manifest.inputs |= {f"{_MARKET}{name}": digest for name, digest in self._folder.hashes.items()}

    def may_replace(self, folder: RunFolder) -> bool:
        """Whether it holds this series up to an earlier date."""
        if folder.is_same(self._closing):
            raise InputError(f"--out {folder.url}: it is the closing itself.")
        earlier = {fingerprint(list(self._seen)[:dates]) for dates in range(1, len(self._seen))}
        return folder.exists(MANIFEST) and read_manifest(folder).key in earlier

    def run(self, folder: RunFolder, executor: Executor) -> Results:
        compile_kernel(self._case)
        paths = self._case.origin.paths | {f"{_MARKET}{name}": path for name, path in self._folder.paths.items()}
        executor.stage("inputs", stage_files, folder, paths, self.manifest.inputs)
        dates = executor.stage(
            "revalue", executor.map, "revalue", value_date, self._seen.items(), folder, self.manifest
        )
        return executor.stage("reduce", self._reduce, folder, executor.gather(dates))

    def _reduce(self, folder: RunFolder, dates: list[Valuation]) -> Results:
        keep_valuations(folder, self._seen)
        valued = {str(seen.day): Results.of(*each) for seen, each in zip(self._seen.values(), dates, strict=True)}
        keep_csv(folder, TABLE, table := pd.DataFrame([{"date": day} | figure_row(x) for day, x in valued.items()]))
        BlockStore(folder, STORE, self.manifest.key).write_whole(table_dataset(table, "date", ["date"]))
        least = self._case.settings.orsa.appetite.solvency_ratio
        breaches = [
            f"Risk appetite breached on {day}: solvency_ratio {results['solvency_ratio']:.0%} against {least:.0%}."
            for day, results in valued.items()
            if not results["solvency_ratio"] >= least
        ]
        said = [warning for results in valued.values() for warning in results.warnings]
        controls = of_all({day: results.controls for day, results in valued.items()})
        return Results(valued[max(valued)].figures, tuple(controls), (*self._folder.warnings, *said, *breaches))
