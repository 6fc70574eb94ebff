"""The stages of `alm scenarios`: a case's scenarios go to a store, and what was stored is validated."""

from distributed import Client

from alm.case.scenario_case import ScenarioCase
from alm.curves.curve import Curve
from alm.fingerprint import code_fingerprint, fingerprint
from alm.scenarios.set import ScenarioSet, ScenarioSource
from alm.scenarios.validation import validate
from alm.store.blocks import BlockStore
from alm.store.folder import RunFolder
from alm.store.manifest import Manifest
from alm.valuation.results import Results
from flows.cluster import run_chunks, submit
from flows.study import Stage

SCENARIOS, VALIDATION = "scenarios.zarr", "validation.zarr"


class ScenarioStudy:
    def __init__(self, case: ScenarioCase) -> None:
        self._case, self._block_size = case, case.settings.execution.scenario_block
        self._key = fingerprint(code_fingerprint(), case.scenarios, case.curve, self._block_size)

    def manifest(self) -> Manifest:
        settings = self._case.settings
        return Manifest(
            kind="scenarios",
            key=fingerprint(self._key, settings),
            seed=settings.scenarios.seed,
            case=settings.model_dump(mode="json"),
            inputs=self._case.input_hashes,
        )

    def warm_up(self) -> None:
        """Nothing is compiled."""

    def stages(self, run: RunFolder, client: Client) -> list[Stage]:
        source = self._case.scenarios
        store = BlockStore(run, SCENARIOS, self._key, source.count, self._block_size)

        def simulate() -> None:
            store.prepare(source.certainty_equivalent().to_dataset())
            run_chunks(client, "scenarios", _write_block, store.missing(), source, store)

        def check() -> None:
            found = submit(client, _write_validation, source, self._case.curve, store).result()
            self._results = Results(found.figures, found.controls, self._case.warnings + found.warnings)

        return [Stage("scenarios", simulate), Stage("validate", check)]

    def results(self) -> Results:
        return self._results


def _write_block(block: range, source: ScenarioSource, store: BlockStore) -> None:
    if not store.has(block):
        store.write(block, source.block(block.start, block.stop).to_dataset(block.start))


def _write_validation(source: ScenarioSource, curve: Curve, store: BlockStore) -> Results:
    stored = store.open()
    blocks = (ScenarioSet.from_dataset(stored.isel(scenario=slice(b.start, b.stop))) for b in store.blocks)
    found = validate(source, curve, blocks)
    BlockStore(store.run, VALIDATION, store.key).write_whole(found.dataset)
    return Results.of(found.figures, found.controls, found.warnings)
