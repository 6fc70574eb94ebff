"""The stages of an ORSA. One chunk rolls the insurer to one year end of one path, and values it there."""

from functools import lru_cache

from alm.controls import of_all
from alm.errors import LostFolderError
from alm.files.rule_file import RuleFile
from alm.fingerprint import code_fingerprint, fingerprint
from alm.fund.projection import compile_kernel
from alm.loading.case_file import CaseFile
from alm.loading.load import build_case
from alm.report.tables import table_dataset
from alm.rolling.roll import check_can_roll
from alm.settings.orsa import BASE
from alm.settings.root import Settings
from alm.store.blocks import BlockStore
from alm.store.case_files import stage_files, stored_folder, stored_settings
from alm.store.folder import RunFolder
from alm.store.kept import keep_valuations, kept
from alm.store.manifest import Manifest, read_manifest
from alm.store.marks import keep_csv
from alm.studies.closing.figures import closing_warnings, limited_to
from alm.studies.executor import Executor
from alm.studies.orsa.assessment import assessment
from alm.studies.orsa.inputs import read_openings
from alm.studies.orsa.plan import FLOWS, Opening, Point, points, position
from alm.studies.orsa.summary import breaches, plan_figures, plan_table
from alm.studies.study import Study
from alm.valuation.estimators import Estimate
from alm.valuation.figures import Valuation, within_rounding
from alm.valuation.results import Results

TABLE, STORE = "orsa.csv", "orsa.zarr"


@lru_cache(maxsize=1)
def _openings(run: RunFolder, run_key: str, rules: RuleFile | None) -> dict[str, Opening]:
    manifest = read_manifest(run)
    if manifest.key != run_key:
        raise LostFolderError(f"{run.url}: another command has taken this folder over, so this one stops.")
    folder = stored_folder(run, manifest, rules, {})
    return read_openings(build_case(stored_settings(run, manifest), folder), folder)


def revalue(at: Point, key: str, run: RunFolder, run_key: str, rules: RuleFile | None) -> Valuation:
    def value() -> Valuation:
        case, flows, gap = position(_openings(run, run_key, rules)[at.decision], at.path, at.year)
        figures, controls = assessment(case)
        roll = [within_rounding("roll_forward", "the next opening balance sheet is", gap)] if at.year else []
        return Valuation(figures | {name: Estimate(amount) for name, amount in flows.items()}, controls + roll)

    return kept(run, key, value)


class Orsa(Study):
    def __init__(self, file: CaseFile) -> None:
        self._case = case = build_case(file.settings(Settings), file.folder)
        check_can_roll(case)
        key = fingerprint(code_fingerprint(), read_openings(case, file.folder))
        self.manifest = Manifest.of_case("orsa", key, case.origin)
        self._keys = {at: fingerprint(key, at) for at in points(case.origin.settings.orsa)}
        self._warnings = [*file.folder.warnings, *closing_warnings(limited_to(case, "solvency"))]
        if not (case.settings.real_world.equity_premium or case.settings.real_world.property_premium):
            self._warnings.append("real_world gives no premium: on the central path every asset earns cash.")

    def run(self, folder: RunFolder, executor: Executor) -> Results:
        compile_kernel(self._case)
        executor.stage("inputs", stage_files, folder, self._case.origin.paths, self._case.origin.hashes)
        shared = folder, self.manifest.key, self._case.origin.rules
        years = executor.stage("revalue", executor.map, "revalue", revalue, self._keys.items(), *shared)
        return executor.stage("reduce", self._reduce, folder, executor.gather(years))

    def _reduce(self, folder: RunFolder, years: list[Valuation]) -> Results:
        keep_valuations(folder, self._keys.values())
        valued = {at: Results.of(*each) for at, each in zip(self._keys, years, strict=True)}
        keep_csv(folder, TABLE, table := plan_table(self._case, valued))
        labels = ("decision", "path", "year", "date", "rules", "breach")
        BlockStore(folder, STORE, self.manifest.key).write_whole(table_dataset(table, "point", labels))
        today = {name: figure for name, figure in valued[Point(BASE, "", 0)].figures.items() if name not in FLOWS}
        places = {" ".join(filter(None, (*at[:2], f"year {at.year}"))): each.controls for at, each in valued.items()}
        said = [warning for each in valued.values() for warning in each.warnings]
        warnings = *self._warnings, *said, *breaches(table, self._case.settings.orsa)
        return Results(today | plan_figures(table), tuple(of_all(places)), warnings)
