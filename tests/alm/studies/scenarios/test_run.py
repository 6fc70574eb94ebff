import json
import shutil

import numpy as np
import pytest
import xarray as xr
import yaml
from pytest import approx

import alm
from alm.errors import InputError
from alm.loading.scenario_case import load_scenario_case
from alm.store.blocks import BlockStore
from alm.store.folder import RunFolder
from alm.studies.scenarios.study import ScenarioStudy
from alm.studies.study import conduct
from tests.support.cases import EURO_FUND, run_alm
from tests.support.reports import chart_titles
from tests.support.runs import interrupted, sound

BARE = {
    "valuation_date": "2025-12-31",
    "horizon": 12,
    "curve": {"file": str(EURO_FUND / "curve.csv")},
    "scenarios": {
        "count": 300,
        "maturities": 40,
        "rates": {"volatility": 0.008},
        "equity": {"volatility": 0.18},
        "indices": {"world": {"volatility": 0.15}},
    },
    "execution": {"scenario_block": 128},
}


@pytest.fixture(scope="module")
def case(tmp_path_factory):
    file = tmp_path_factory.mktemp("bare") / "case.yaml"
    file.write_text(yaml.safe_dump(BARE))
    return file


@pytest.fixture(scope="module")
def run(case):
    sound(ScenarioStudy(load_scenario_case(case)), case.parent / "run")
    done = run_alm("scenarios", case, "--out", case.parent / "run", "--json")
    assert done.returncode == 0, done.stderr
    assert json.loads(done.stdout) == json.loads((case.parent / "run" / "results.json").read_text())
    return case.parent / "run"


def test_a_case_with_no_liabilities_gives_a_run_with_labelled_stores(case, run):
    assert json.loads((run / "manifest.json").read_text())["kind"] == "scenarios"
    controls = json.loads((run / "results.json").read_text())["controls"]
    assert {name for name in controls if controls[name]["passed"]} == {"finite", "martingale", "option_prices"}
    paths, tables = (xr.open_zarr(run / name) for name in ("scenarios.zarr", "validation.zarr"))
    assert dict(paths.sizes) == {"scenario": 300, "year": 13, "maturity": 40, "index": 1}
    assert np.array_equal(paths["equity"], load_scenario_case(case).scenarios.block(0, 300).equity)
    assert paths["equity"].attrs["measure"] == tables.attrs["measure"] == "risk_neutral"
    assert all({"long_name", "units"} <= set(tables[name].attrs) for name in tables.variables)
    world = (paths["deflator"] * paths["indices"]).sel(index="world", year=7).mean()
    assert float(tables["deflated_price"].sel(asset="world", year=7)) == approx(float(world))


def test_a_finished_run_is_kept(case, run):
    assert "already holds this run" in run_alm("scenarios", case, "--out", run).stderr
    other = run_alm("scenarios", case, "--out", run, "--set", "scenarios.seed=1")
    assert other.returncode == 2 and "--force" in other.stderr


def test_a_run_resumes_and_tests_what_is_in_its_store(case, run, tmp_path):
    """Its last block is lost, and the others were written with a drift: only the last is written again."""
    out = shutil.copytree(run, tmp_path / "run")
    interrupted(out)
    (mark := next((out / "progress" / "scenarios.zarr").glob("*.256"))).unlink()
    stored = xr.open_zarr(run / "scenarios.zarr").load()
    equity = stored["equity"].to_numpy()
    spoilt = equity[:256] * 1.05 ** np.arange(13)
    early = stored.isel(scenario=slice(256)).assign(equity=(stored["equity"].dims, spoilt))
    store = BlockStore(RunFolder.at(out), "scenarios.zarr", mark.stem, 300, 128)
    for block in store.blocks[:2]:
        store.write(block, early.isel(scenario=block))
    shutil.rmtree(out / "scenarios.zarr/equity/c/2")
    conduct(ScenarioStudy(load_scenario_case(case)), out)
    done = run_alm("scenarios", case, "--out", out)
    assert done.returncode == 3 and "martingale failed: worst: equity" in done.stderr
    assert np.array_equal(xr.open_zarr(out / "scenarios.zarr")["equity"], np.r_[spoilt, equity[256:]])


def test_a_whole_case_gives_the_scenarios_of_its_closing_or_a_real_world_set():
    assert np.array_equal(
        load_scenario_case(EURO_FUND).scenarios.block(0, 2).zero_price,
        alm.load_case(EURO_FUND).scenarios.block(0, 2).zero_price,
    )
    real = load_scenario_case(EURO_FUND, ["scenarios.measure=real_world"]).scenarios
    assert real.block(0, 2).to_dataset()["deflator"].attrs["measure"] == "real_world"


def test_a_stress_is_not_dropped_in_silence(case):
    with pytest.raises(InputError, match="stress"):
        load_scenario_case(case, ["stress.curve_shift=0.01"])


def test_its_report_has_the_tests_and_the_fans(run):
    assert {"Martingale tests", "Equity", "10-year rate"} <= set(chart_titles(run))
