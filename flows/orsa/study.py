"""The stages of an ORSA. One task rolls the insurer to one year end of one path, and values it there."""

from functools import lru_cache

from distributed import Client

from alm.case.case import Case
from alm.case.load import build_case
from alm.case.plan import read_openings
from alm.case.readers.folder import CaseFolder
from alm.case.settings.orsa import BASE
from alm.case.stress import with_setting
from alm.controls import of_all
from alm.fingerprint import code_fingerprint, fingerprint
from alm.orsa.assessment import assessment
from alm.orsa.plan import FLOWS, Opening, Point, points, position
from alm.orsa.summary import breaches, plan_figures, plan_table
from alm.rolling.roll import check_can_roll
from alm.solvency.closing import closing_warnings
from alm.store.blocks import BlockStore
from alm.store.case_files import StagedFolder, stage_files, stored_settings
from alm.store.csv import csv_bytes
from alm.store.folder import RunFolder
from alm.store.kept import KeptValuation, keep_only, table_dataset
from alm.store.manifest import Manifest, read_manifest
from alm.valuation.estimators import Estimate
from alm.valuation.figures import Valuation, within_rounding
from alm.valuation.results import Results
from alm.valuation.supplier import thread_supplier
from alm.valuation.warm_up import compile_kernel
from flows.cluster import run_chunks
from flows.study import Stage

TABLE, STORE = "orsa.csv", "orsa.zarr"


@lru_cache(maxsize=1)
def _openings(run: RunFolder, key: str) -> dict[str, Opening]:
    manifest = read_manifest(run)
    if manifest.key != key:
        raise OSError(f"{run.url}: another command has taken this folder over.")
    folder = StagedFolder(run, manifest.inputs, {})
    return read_openings(build_case(stored_settings(run, manifest), folder), folder)


def revalue(chunk: tuple[Point, KeptValuation], key: str) -> None:
    (decision, path, year), kept = chunk
    if not kept.exists():
        case, flows, gap = position(_openings(kept.run, key)[decision], path, year)
        figures, controls = assessment(case, thread_supplier())
        roll = [within_rounding("roll_forward", "the next opening balance sheet is", gap)] if year else []
        kept.write(Valuation(figures | {name: Estimate(amount) for name, amount in flows.items()}, controls + roll))


class Orsa:
    def __init__(self, case: Case, folder: CaseFolder) -> None:
        check_can_roll(case)
        self._case, self._key = case, fingerprint(code_fingerprint(), read_openings(case, folder))
        self._warnings = [*folder.warnings, *closing_warnings(with_setting(case, "outputs.parts", ("solvency",)))]
        if not (case.settings.real_world.equity_premium or case.settings.real_world.property_premium):
            self._warnings.append("real_world gives no premium: on the central path every asset earns cash.")

    def manifest(self) -> Manifest:
        return Manifest.of_case("orsa", self._key, self._case.origin)

    def warm_up(self) -> None:
        compile_kernel(self._case)

    def stages(self, run: RunFolder, client: Client) -> list[Stage]:
        self._run, origin = run, self._case.origin
        self._kept = {at: KeptValuation(run, fingerprint(self._key, at)) for at in points(origin.settings.orsa)}
        return [
            Stage("inputs", lambda: stage_files(run, origin.paths, origin.hashes)),
            Stage("revalue", lambda: run_chunks(client, "revalue", revalue, list(self._kept.items()), self._key)),
            Stage("reduce", self._reduce),
        ]

    def results(self) -> Results:
        return self._results

    def _reduce(self) -> None:
        keep_only(self._run, self._kept.values())
        valued = {at: Results.of(*kept.read()) for at, kept in self._kept.items()}
        table = plan_table(self._case, valued)
        self._run.write_bytes(TABLE, csv_bytes(table))
        labels = ("decision", "path", "year", "date", "rules", "breach")
        BlockStore(self._run, STORE, self._key).write_whole(table_dataset(table, "point", labels))
        today = {name: figure for name, figure in valued[Point(BASE, "", 0)].figures.items() if name not in FLOWS}
        places = {" ".join(filter(None, (*at[:2], f"year {at.year}"))): each.controls for at, each in valued.items()}
        warnings = *self._warnings, *breaches(table, self._case.settings.orsa)
        self._results = Results(today | plan_figures(table), tuple(of_all(places)), warnings)
