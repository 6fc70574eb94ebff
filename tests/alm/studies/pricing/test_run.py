import json
import shutil

import pandas as pd
import pytest
import xarray as xr
from pytest import approx

from alm.report.figure_names import figures_of
from alm.studies.pricing.accounts import central_run
from alm.studies.pricing.study import Pricing, value_quote
from alm.studies.study import conduct
from tests.support.cases import run_alm, sets
from tests.support.plans import NO_SCR, PLAN, example
from tests.support.reports import chart_titles
from tests.support.runs import grid_of, interrupted, sound

QUICK = NO_SCR | {
    "horizon": 70,
    "scenarios.count": 40,
    "execution.scenario_block": 16,
    "offers": {"=[b]007": {"asset_fee": 0.008}},
}
SETS = sets(QUICK)


def price(out):
    return conduct(Pricing(example(QUICK | {"decision.target": 0.6})), out).results.to_dict()


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    out = tmp_path_factory.mktemp("quote")
    return out, price(out)


def test_the_run_gives_the_figures_of_the_valuation_with_no_store(run):
    out, printed = run
    assert printed == json.loads((out / "results.json").read_text())
    figures = {name: figure["value"] for name, figure in printed["figures"].items()}
    expected = {name: estimate.value for name, estimate in value_quote(example(QUICK)).estimates.items()}
    assert {name: figures[name] for name in expected} == approx(expected, rel=1e-9, abs=1e-6)
    assert set(figures) <= figures_of("pricing")
    assert figures["lever.asset_fee"] == approx(
        central_run(example(QUICK | {"tariff.asset_fee": 0.007})).nbm - figures["nbm"]
    )
    assert central_run(example(QUICK | {"tariff.asset_fee": figures["target.asset_fee"]})).nbm == approx(0.6)
    assert "target.annuity_loading" not in figures


def test_the_stores_are_labelled_and_agree_with_the_figures(run):
    out, printed = run
    paths, levers, central = (xr.open_zarr(out / f"{name}.zarr") for name in ("paths", "levers", "central"))
    for store in (paths, levers, central):
        assert all({"long_name", "units"} <= set(variable.attrs) for variable in store.variables.values())
    margins = paths["nbm"].sel(basis="real_world").mean("scenario").to_series()
    older = printed["figures"]["real_world.lever.older"]["value"]
    assert margins["older"] - margins["base"] == approx(older)
    assert float(levers["difference"].sel(lever="older", basis="real_world")) == approx(older)
    assert float(central["discounted_result"].sum()) == approx(printed["figures"]["nbv"]["value"])
    assert len(pd.read_csv(out / "tables" / "members.csv")) == 46
    assert pd.read_csv(out / "tables" / "offers.csv")["offer"][1] == "'=[b]007"


def test_a_finished_quote_is_shown_again_with_its_tornado(run):
    done = run_alm("price", PLAN, "--out", run[0], "--target", "60%", *SETS)
    assert done.returncode == 0 and "already holds this run" in done.stderr
    shown = done.stdout
    assert shown.index("Older members") < shown.index("Asset fee") < shown.index("Annuity loading")
    assert "█│" in shown and "│█" in shown and "=[b]007" in shown
    assert "out of reach" in shown and "Decision: refer" in shown


def test_a_broken_run_computes_only_its_missing_block(run, tmp_path):
    out = shutil.copytree(run[0], tmp_path / "run")
    interrupted(out)
    next((out / "progress" / "paths.zarr").glob("*.16")).unlink()
    shutil.rmtree(out / "paths.zarr" / "nbm" / "c" / "1")
    kept = out / "paths.zarr" / "nbm" / "c" / "0" / "0" / "0"
    written = kept.stat().st_mtime_ns
    assert price(out) == run[1]
    assert kept.stat().st_mtime_ns == written


def test_a_grid_varies_the_tariff_within_its_caps(tmp_path):
    sound(grid_of(PLAN, QUICK, {"costs.acquisition": [0.19, 0.18]}), tmp_path)
    assert pd.read_csv(tmp_path / "grid.csv")["nbm_difference"].to_list() == approx([0, 0.01])
    refused = run_alm("grid", PLAN, "--vary", "tariff.asset_fee=0.01,0.012", "--out", tmp_path / "other")
    assert refused.returncode == 2 and "tariff.asset_fee: 1.2% is over its cap" in refused.stderr


def test_check_shows_the_totals_of_the_census():
    assert "75,606.90" in run_alm("check", PLAN).stdout


def test_its_report_has_the_tornado_and_the_distribution(run):
    assert {"Points of margin: central", "Margin over the paths"} <= set(chart_titles(run[0]))
