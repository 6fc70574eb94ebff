"""The stages of a movement. One task runs the closing of one step."""

from dataclasses import dataclass
from pathlib import Path

import pandas as pd
from cachetools import LRUCache
from distributed import Client

from alm.case.movement import on_method_of, read_actual_flows
from alm.case.readers.folder import CaseFolder
from alm.case.stress import with_setting
from alm.controls import of_all
from alm.fingerprint import code_fingerprint, fingerprint
from alm.movement.bridge import BRIDGED, bridge, bridge_figures, bridge_table, explained
from alm.movement.steps import ACTUAL_KINDS, Chain, chain
from alm.solvency.closing import closing_valuation
from alm.store.blocks import BlockStore
from alm.store.case_files import StagedFolder, finished_closing, stage_files, stored_case, stored_settings
from alm.store.csv import csv_bytes
from alm.store.folder import RunFolder
from alm.store.kept import KeptValuation, keep_only, table_dataset
from alm.store.manifest import Manifest, read_results
from alm.valuation.central import central_valuation
from alm.valuation.results import Results
from alm.valuation.supplier import thread_supplier
from alm.valuation.warm_up import compile_kernel
from flows.cluster import run_chunks
from flows.study import Stage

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

    def chain(self, old_run: RunFolder, new_run: RunFolder) -> Chain:
        new, settings = stored_case(new_run, self.new), stored_settings(old_run, self.old)
        steps = chain(on_method_of(new, settings, StagedFolder(old_run, self.old.inputs)), new, self.actual)
        return steps._replace(
            cases={step: with_setting(c, "outputs.parts", self.parts) for step, c in steps.cases.items()}
        )


def value_step(chunk: tuple[str, KeptValuation], closings: Closings, key: str) -> None:
    step, kept = chunk
    if not kept.exists():
        case = (_CHAINS.get(key) or _CHAINS.setdefault(key, closings.chain(kept.run, kept.run))).cases[step]
        kept.write((closing_valuation if closings.parts else central_valuation)(case, thread_supplier()))


class Movement:
    def __init__(self, old: RunFolder, new: RunFolder, flows: Path | None) -> None:
        self._runs, manifests = {"old": old, "new": new}, (finished_closing(old), finished_closing(new))
        self._old, self._new = read_results(old), read_results(new)
        self._folder, self._warnings = CaseFolder(flows.parent if flows else Path()), []
        self._names = [name for name in BRIDGED if name in self._old.figures and name in self._new.figures]
        carried = (
            stored_case(new, manifests[1]).carried
            if "csm" in self._names and manifests[1].case["ifrs"]["previous"]
            else None
        )
        if carried and str(carried.valuation_date) > manifests[0].case["valuation_date"]:
            self._warnings.append(
                f"The CSM is left out: it is carried from a closing in between, of {carried.valuation_date}."
            )
            self._names.remove("csm")
        parts = tuple(
            part for name, part in _PART_OF.items() if name in self._old.figures and name in self._new.figures
        )
        self._closings = Closings(*manifests, read_actual_flows(self._folder, flows.name) if flows else {}, parts)
        self._chain = self._closings.chain(old, new)
        self._keys = {step: fingerprint(code_fingerprint(), case) for step, case in self._chain.cases.items()}
        self._key = fingerprint(self._keys, [manifest.key for manifest in manifests])

    def manifest(self) -> Manifest:
        old, new = self._closings.old, self._closings.new
        inputs = {
            f"{which}: {n}": digest for which, m in (("old", old), ("new", new)) for n, digest in m.inputs.items()
        }
        case = new.case | {"since": old.case["valuation_date"]}
        return Manifest(kind="movement", key=self._key, seed=new.seed, case=case, inputs=inputs | self._folder.hashes)

    def warm_up(self) -> None:
        compile_kernel(self._chain.cases["economic"])

    def stages(self, run: RunFolder, client: Client) -> list[Stage]:
        self._run, self._kept = run, {step: KeptValuation(run, key) for step, key in self._keys.items()}
        distinct = [(step, kept) for kept, step in {kept: step for step, kept in self._kept.items()}.items()]
        return [
            Stage("inputs", self._stage),
            Stage("steps", lambda: run_chunks(client, "steps", value_step, distinct, self._closings, self._key)),
            Stage("reduce", self._reduce),
        ]

    def results(self) -> Results:
        return self._results

    def _stage(self) -> None:
        paths = dict(self._folder.paths)
        for (which, run), manifest in zip(self._runs.items(), (self._closings.old, self._closings.new), strict=True):
            paths |= {f"{which}: {name}": StagedFolder(run, manifest.inputs).locate(name) for name in manifest.inputs}
        stage_files(self._run, paths, self.manifest().inputs)

    def _reduce(self) -> None:
        keep_only(self._run, self._kept.values())
        steps, old, new = (
            {step: kept.read() for step, kept in self._kept.items()},
            self._closings.old,
            self._closings.new,
        )
        same_draws = all(
            old.case["scenarios"][key] == new.case["scenarios"][key] for key in ("seed", "count", "sampling")
        )
        moves = bridge(self._names, self._old, steps, self._new, same_draws)
        table, actual = bridge_table(moves), pd.Series(self._closings.actual, dtype=float)
        self._run.write_bytes(TABLE, csv_bytes(table))
        BlockStore(self._run, STORE, self._key).write_whole(table_dataset(table, "step", ["step"]))
        flows = pd.DataFrame({"expected": self._chain.expected_flows, "actual": actual}).reindex(ACTUAL_KINDS)
        self._run.write_bytes(FLOWS, csv_bytes(flows.rename_axis("kind").reset_index()))
        controls = of_all({step: valuation.controls for step, valuation in steps.items()})
        controls.append(explained(moves, new.versions["code"] == code_fingerprint()))
        warnings = *self._folder.warnings, *self._warnings, *self._chain.warnings
        self._results = Results(bridge_figures(moves), tuple(controls), warnings)
