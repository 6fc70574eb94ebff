import json

import pandas as pd
import pytest
import xarray as xr
from pytest import approx

from alm.report.figure_names import figures_of
from alm.studies.ruin.inputs.load import load_ruin_case
from alm.studies.ruin.study import RuinStudy
from tests.support.cases import run_alm, sets
from tests.support.reports import chart_titles
from tests.support.ruin import RUIN_EXAMPLE, results_of
from tests.support.runs import grid_of, interrupted, sound

QUICK = {
    "ruin.equity_horizon": 8,
    "scenarios.count": 1000,
    "ruin.longevity.volatility": 0.02,
    "ruin.own_funds": 3_000_000,
}
TILES = {"execution.scenario_block": 300, "execution.model_point_block": 100}


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    out = tmp_path_factory.mktemp("ruin")
    sound(RuinStudy(load_ruin_case(RUIN_EXAMPLE, QUICK | TILES)), out)
    done = run_alm("ruin", RUIN_EXAMPLE, "--out", out, *sets(QUICK | TILES))
    assert done.returncode == 0, done.stderr
    assert "own funds counted twice" in done.stdout and "T3" in done.stdout
    return out


def test_stored_tiles_give_the_figures_of_the_whole_book_with_no_store(run):
    stored, alone = (
        json.loads((run / "results.json").read_text())["figures"],
        results_of(load_ruin_case(RUIN_EXAMPLE, QUICK)),
    )
    assert list(stored) == list(alone.figures)
    for name, figure in alone.figures.items():
        assert stored[name]["value"] == approx(figure.value, rel=1e-9), name
        assert (stored[name]["standard_error"] or 0) == approx(figure.standard_error or 0, rel=1e-9), name
    assert set(stored) - figures_of("ruin") == {"assets", "solvency_i_margin"}


def test_the_stores_and_tables_hold_what_the_figures_say(run):
    figures = json.loads((run / "results.json").read_text())["figures"]
    flows, markets = (xr.open_zarr(run / name) for name in ("cashflows.zarr", "markets.zarr"))
    assert all({"long_name", "units"} <= set(v.attrs) for store in (flows, markets) for v in store.variables.values())
    owed = ((flows["payments"] + flows["expenses"]) * markets["deflator"]).sum("year")
    assert float((flows["pv_assets"] < owed).mean()) == figures["ruin_probability"]["value"]
    years = pd.read_csv(run / "tables" / "years.csv")
    assert years["first_ruin"].sum() == approx(figures["projected_ruin_probability"]["value"])
    parts = flows["pv_assets"] - flows["pv_given_markets"]
    share = float(parts.var() / flows["margin"].var())
    assert figures["variance_share.markets"]["value"] == approx(share, abs=0.03)


def test_an_interrupted_run_does_only_what_is_missing(run):
    before = json.loads((run / "results.json").read_text())["figures"]
    [mark] = (run / "progress" / "cashflows.zarr").glob("*.300")
    chunks = [run / "cashflows.zarr" / "margin" / "c" / str(n) for n in range(2)]
    kept = chunks[0].stat().st_mtime_ns
    mark.unlink()
    chunks[1].unlink()
    interrupted(run)
    assert sound(RuinStudy(load_ruin_case(RUIN_EXAMPLE, QUICK | TILES)), run) == before
    assert chunks[0].stat().st_mtime_ns == kept


def test_the_grid_sweeps_allocation_own_funds_rate_and_table_on_common_draws(tmp_path):
    axes = {
        "ruin.bond_share": "0.9",
        "ruin.own_funds": "4000000",
        "ruin.technical_rate": "0.01",
        "assumptions.annuitant_mortality": "{male: TGH05, female: TGF05}",
    }
    sound(grid_of(RUIN_EXAMPLE, QUICK, [f"{key}={value}" for key, value in axes.items()], one_at_a_time=True), tmp_path)
    for (key, value), row in zip(axes.items(), pd.read_csv(tmp_path / "grid.csv").to_dict("records"), strict=True):
        point = results_of(load_ruin_case(RUIN_EXAMPLE, [f"{k}={v}" for k, v in (QUICK | {key: value}).items()]))
        assert row["ruin_probability"] == approx(point["ruin_probability"])
        assert row["required_own_funds"] == approx(point["required_own_funds"])
        assert row["margin_difference_standard_error"] < 0.3 * row["margin_standard_error"]


def test_bad_input_stops_before_anything_is_written(tmp_path):
    done = run_alm("ruin", RUIN_EXAMPLE, "--out", tmp_path / "run", "--set", "ruin.target=5")
    assert done.returncode == 2 and "Write 0.05 or 5%" in done.stderr and not (tmp_path / "run").exists()


def test_its_report_has_the_distribution_and_the_sweeps(run):
    assert {"Margin: assets less liabilities", "Ruin against own funds"} <= set(chart_titles(run))
