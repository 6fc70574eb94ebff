"""The stages of a movement. One chunk runs the closing of one step."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import pandas as pd
from cachetools import LRUCache

from alm.controls import of_all
from alm.errors import InputError
from alm.files.folder import CaseFolder
from alm.files.rule_file import RuleFile
from alm.fingerprint import code_fingerprint, fingerprint
from alm.fund.projection import compile_kernel
from alm.report.tables import table_dataset
from alm.store.blocks import BlockStore
from alm.store.case_files import (
    StagedFolder,
    finished_closing,
    stage_files,
    stored_case,
    stored_folder,
    stored_settings,
)
from alm.store.folder import RunFolder
from alm.store.kept import keep_valuations, kept
from alm.store.manifest import Manifest, current, read_results
from alm.store.marks import keep_csv
from alm.store.own_rules import Places, rules_of
from alm.studies.closing.figures import limited_to
from alm.studies.closing.stages import closing_valuation
from alm.studies.executor import Executor
from alm.studies.movement.bridge import (
    BRIDGED,
    IF_ASKED_FOR,
    IF_IN_BOTH,
    bridge,
    bridge_figures,
    bridge_table,
    explained,
)
from alm.studies.movement.inputs import on_method_of, read_actual_flows
from alm.studies.movement.steps import ACTUAL_KINDS, Chain, chain
from alm.studies.study import Study
from alm.valuation.figures import Valuation
from alm.valuation.results import Results

TABLE, STORE, FLOWS = "movement.csv", "movement.zarr", "period_flows.csv"
_PART_OF = {"own_funds": "solvency", "csm": "ifrs"}
_CHAINS: LRUCache[str, Chain] = LRUCache(1)


@dataclass(frozen=True)
class Closings:
    """All that the cases of the steps are built from, beside the files."""

    old: Manifest
    new: Manifest
    actual: dict[str, float]
    parts: tuple[str, ...]
    rules: Sequence[RuleFile | None]  # the old closing's, then the new one's

    def chain(self, old_run: RunFolder, new_run: RunFolder) -> Chain:
        new, settings = stored_case(new_run, self.new, self.rules[1]), stored_settings(old_run, self.old)
        steps = chain(on_method_of(new, settings, stored_folder(old_run, self.old, self.rules[0])), new, self.actual)
        return steps._replace(cases={step: limited_to(case, *self.parts) for step, case in steps.cases.items()})


def value_step(key: str, step: str, closings: Closings, run: RunFolder, run_key: str) -> Valuation:
    def value() -> Valuation:
        steps = _CHAINS.get(run_key) or _CHAINS.setdefault(run_key, closings.chain(run, run))
        return closing_valuation(steps.cases[step])

    return kept(run, key, value)


class Movement(Study):
    def __init__(self, old: RunFolder, new: RunFolder, flows: Path | None = None, rules: Places = None) -> None:
        self._given, old, new = (old, new), current(old), current(new)
        before, after = finished_closing(old), finished_closing(new)
        self._runs, self._old, self._new = (old, new), read_results(old), read_results(new)
        self._folder = folder = CaseFolder(flows.parent if flows else Path())
        both, either = (self._old.figures.keys() & self._new.figures, self._old.figures | self._new.figures)
        self._names = [name for name in (*BRIDGED, *IF_IN_BOTH) if name in both]
        self._names += [n for n in IF_ASKED_FOR if n in either and ("own_funds" in both or n.startswith("reinsurance"))]
        parts = tuple(part for name, part in _PART_OF.items() if name in self._names)
        actual = read_actual_flows(folder, flows.name) if flows else {}
        self._closings = Closings(before, after, actual, parts, rules_of([(old, before), (new, after)], rules))
        self._chain = self._closings.chain(old, new)
        carried = self._chain.cases["economic"].carried
        if "csm" in self._names and carried and str(carried.valuation_date) > before.case["valuation_date"]:
            folder.warn(f"The CSM is left out: it is carried from a closing in between, of {carried.valuation_date}.")
            self._names.remove("csm")

        self._keys = {step: fingerprint(code_fingerprint(), case) for step, case in self._chain.cases.items()}
        inputs = {f"{which}: {n}": sha for which, m in (("old", before), ("new", after)) for n, sha in m.inputs.items()}
        self.manifest = Manifest(
            kind="movement",
            key=fingerprint(self._keys, [before.key, after.key]),
            seed=after.seed,
            case=after.case | {"since": before.case["valuation_date"]},
            inputs=inputs | folder.hashes,
            rules=after.rules,
        )

    def may_replace(self, folder: RunFolder) -> bool:
        if any(map(folder.is_same, self._given)):
            raise InputError(f"--out {folder.url}: it is one of the closings.")
        return False

    def run(self, folder: RunFolder, executor: Executor) -> Results:
        compile_kernel(self._chain.cases["economic"])
        executor.stage("inputs", self._stage_inputs, folder)
        distinct, shared = {key: step for step, key in self._keys.items()}, (self._closings, folder, self.manifest.key)
        valued = executor.gather(executor.stage("steps", executor.map, "steps", value_step, distinct.items(), *shared))
        by_key = dict(zip(distinct, valued, strict=True))
        return executor.stage("reduce", self._reduce, folder, {step: by_key[key] for step, key in self._keys.items()})

    def _stage_inputs(self, folder: RunFolder) -> None:
        paths, manifests = dict(self._folder.paths), (self._closings.old, self._closings.new)
        for which, run, manifest in zip(("old", "new"), self._runs, manifests, strict=True):
            paths |= {f"{which}: {name}": StagedFolder(run, manifest.inputs).locate(name) for name in manifest.inputs}
        stage_files(folder, paths, self.manifest.inputs)

    def _reduce(self, folder: RunFolder, steps: dict[str, Valuation]) -> Results:
        keep_valuations(folder, self._keys.values())
        old, new = self._closings.old, self._closings.new
        same_draws = all(old.case["scenarios"][k] == new.case["scenarios"][k] for k in ("seed", "count", "sampling"))
        moves = bridge(self._names, self._old, steps, self._new, same_draws)
        keep_csv(folder, TABLE, table := bridge_table(moves))
        BlockStore(folder, STORE, self.manifest.key).write_whole(table_dataset(table, "step", ["step"]))
        flows = {"expected": self._chain.expected_flows, "actual": pd.Series(self._closings.actual, dtype=float)}
        keep_csv(folder, FLOWS, pd.DataFrame(flows).reindex(ACTUAL_KINDS).rename_axis("kind").reset_index())
        controls = of_all({step: valuation.controls for step, valuation in steps.items()})
        controls.append(explained(moves, new.versions["code"] == code_fingerprint()))
        return Results(bridge_figures(moves), tuple(controls), (*self._folder.warnings, *self._chain.warnings))
