"""The stages of `alm scenarios`: a case's scenarios go to a store, and what was stored is validated."""

from alm.curves.curve import Curve
from alm.fingerprint import code_fingerprint, fingerprint
from alm.loading.scenario_case import ScenarioCase
from alm.scenarios.set import ScenarioSet, ScenarioSource
from alm.store.blocks import BlockStore
from alm.store.folder import RunFolder
from alm.store.manifest import Manifest
from alm.studies.executor import Executor
from alm.studies.scenarios.validation import validate
from alm.studies.study import Study
from alm.valuation.results import Results

SCENARIOS, VALIDATION = "scenarios.zarr", "validation.zarr"


class ScenarioStudy(Study):
    def __init__(self, case: ScenarioCase) -> None:
        self._case, self._block_size = case, case.settings.execution.scenario_block
        self._key = fingerprint(code_fingerprint(), case.scenarios, case.curve, self._block_size)
        self.manifest = Manifest.of(
            "scenarios", fingerprint(self._key, case.settings), case.settings, case.input_hashes
        )

    def run(self, folder: RunFolder, executor: Executor) -> Results:
        case, source = self._case, self._case.scenarios
        store = BlockStore(folder, SCENARIOS, self._key, source.count, self._block_size)
        executor.stage("scenarios", _draw, executor, source, store)
        found = executor.stage("validate", executor.call, _write_validation, source, case.curve, store)
        return Results(found.figures, found.controls, case.warnings + found.warnings)


def _draw(executor: Executor, source: ScenarioSource, store: BlockStore) -> None:
    store.prepare(source.certainty_equivalent().to_dataset())
    executor.map("scenarios", _write_block, zip(store.missing()), source, store)


def _write_block(block: range, source: ScenarioSource, store: BlockStore) -> None:
    if not store.has(block):
        store.write(block, source.block(block.start, block.stop).to_dataset(block.start))


def _write_validation(source: ScenarioSource, curve: Curve, store: BlockStore) -> Results:
    found = validate(source, curve, (ScenarioSet.from_dataset(store.read(block)) for block in store.blocks))
    BlockStore(store.run, VALIDATION, store.key).write_whole(found.dataset)
    return Results.of(found.figures, found.controls, found.warnings)
