"""Writing a case's scenarios to a store, with the tables that validate them."""

from collections.abc import Sequence
from pathlib import Path

from alm.case.load import case_file, load_case
from alm.case.readers.case_file import parse_overrides, read_settings
from alm.case.settings.root import Settings
from alm.errors import InputError
from alm.fingerprint import code_fingerprint, fingerprint
from alm.scenarios.generator import ScenarioGenerator
from alm.scenarios.martingale import MartingaleTest
from alm.scenarios.validation import Validation
from alm.store.blocks import PROGRESS, BlockStore
from alm.store.folder import RunFolder
from alm.valuation.results import Results

STORE, TABLES = "scenarios.zarr", "validation"


def write_scenarios(path: Path, sets: Sequence[str], out: str, force: bool) -> Results:
    settings = read_settings(case_file(path), sets, Settings)
    measure = settings.scenarios.measure
    if measure == "real_world":  # no case loads on such a set: take its curve and maturities from a default one
        case = load_case(path, parse_overrides(sets) | {"scenarios": {}})
        source: object = ScenarioGenerator.from_settings(
            settings.scenarios, case.curve, settings.horizon, case.scenarios.maturities, for_valuation=False
        )
    else:
        case = load_case(path, sets)
        source = case.scenarios
    if not isinstance(source, ScenarioGenerator):
        raise InputError("scenarios: this case reads its scenarios from a file, so there are none to generate.")
    run = RunFolder.at(out)
    if others := set(run.names()) - {STORE, TABLES, PROGRESS}:
        raise InputError(f"{out}: holds '{min(others)}', which is no part of a scenario set. Choose another folder.")
    if run.exists(TABLES) and not force:
        raise InputError(f"{out}: already holds a scenario set. Choose another folder, or add --force.")
    run.remove(TABLES)

    key = fingerprint(source, measure, code_fingerprint("scenarios"))
    store = BlockStore(run, STORE, key, source.count, settings.execution.scenario_block)
    martingale, validation = MartingaleTest(source.curve, source.batches()), Validation(source)
    for block in store.blocks:
        paths = source.block(block.start, block.stop)
        dataset = paths.to_dataset(block.start)
        if block.start == 0:
            run.remove(PROGRESS)
            store.prepare(dataset.assign_coords(measure=measure))
        store.write(block, dataset)
        martingale.add(paths, block.start)
        validation.add(paths)

    tables, controls = {"percentiles": validation.percentiles(), "correlations": validation.correlations()}, []
    if measure == "risk_neutral":
        tables |= {"martingale": martingale.table().to_dataframe(), "options": validation.options()}
        controls = [martingale.control(), validation.control()]
    results = Results.of({}, controls, case.warnings)
    for name, table in tables.items():
        run.write_bytes(f"{TABLES}/{name}.csv", table.to_csv().encode())
    run.write_json(f"{TABLES}/controls.json", results.to_dict()["controls"])
    return results
