"""The folder of a closing."""

import json
import shutil
import warnings

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from pytest import approx

import alm
from alm.studies.closing.stages import closing_valuation
from tests.support.cases import EURO_FUND, run_alm
from tests.support.random_cases import random_case
from tests.support.runs import closing_of, figures, interrupted, sound

SETS = ("--set", "execution.model_point_block=128", "--set", "scenarios.count=600")


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    out = tmp_path_factory.mktemp("closing") / "run"
    sound(closing_of(EURO_FUND, SETS[1::2]), out)
    return out


def test_the_closing_gives_the_figures_of_the_central_valuation(run):
    stored = figures(run)
    for name, figure in alm.value(alm.load_case(EURO_FUND, SETS[1::2])).to_dict()["figures"].items():
        for key, number in figure.items():
            assert stored[name][key] == (number if number is None else approx(number, rel=1e-12)), name


def test_stores_open_with_plain_xarray_and_are_labelled(run):
    with warnings.catch_warnings(action="error"):
        stores = {name: xr.open_zarr(run / f"{name}.zarr") for name in ("scenarios", "liabilities", "cashflows")}
        stores["central"] = xr.open_zarr(run / "cashflows.zarr", group="certainty_equivalent")
    for store in stores.values():
        assert all({"long_name", "units"} <= set(variable.attrs) for variable in store.variables.values())
    assert stores["scenarios"]["zero_price"].sizes == {"scenario": 600, "year": 51, "maturity": 30}
    assert stores["liabilities"]["reserve"].sel(year=0).sum() == approx(
        pd.read_csv(EURO_FUND / "savings.csv")["reserve"].sum()
    )
    tax = (stores["cashflows"]["tax"] * stores["scenarios"]["deflator"]).sum("year")
    np.testing.assert_allclose(tax, stores["cashflows"]["pv_tax"])


def test_the_manifest_says_what_the_run_was_made_from(run):
    manifest = json.loads((run / "manifest.json").read_text())
    assert (manifest["format_version"], manifest["seed"], manifest["case"]["scenarios"]["count"]) == (2, 7, 600)
    assert set(manifest["inputs"]) >= {"savings.csv", "curve.csv", "bonds.csv"}
    assert set(manifest["stage_seconds"]) >= {"scenarios", "pool", "project", "reduce"}


def test_a_finished_run_is_not_replaced_by_other_inputs(run):
    refused = run_alm("close", EURO_FUND, "--out", run)
    assert (refused.returncode, "--force" in refused.stderr) == (2, True)
    assert run_alm("close", EURO_FUND, "--out", run, *SETS).returncode == 0


def test_a_folder_that_is_no_run_is_left_alone(tmp_path):
    (tmp_path / "notes.txt").write_text("mine")
    assert run_alm("close", EURO_FUND, "--out", tmp_path, "--force").returncode == 2
    assert [path.name for path in tmp_path.iterdir()] == ["notes.txt"]


def test_bad_input_stops_the_closing_before_anything_starts(tmp_path):
    refused = run_alm("close", EURO_FUND, "--out", tmp_path / "run", "--set", "fund.tax_rate=25")
    assert (refused.returncode, refused.stdout) == (2, "")
    assert "fund.tax_rate" in refused.stderr
    assert "Traceback" not in refused.stderr
    assert not (tmp_path / "run").exists()


def test_inspect_shows_a_run_and_a_store(run):
    assert "closing, finished" in run_alm("inspect", run).stdout
    assert "Zero-coupon bond price" in run_alm("inspect", run / "scenarios.zarr").stdout
    assert "Did you mean 'served_rate'?" in run_alm("inspect", run / "cashflows.zarr/served").stderr


def test_inspect_exports_means_and_quantiles(run, tmp_path):
    arguments = "--sel", "year=1:3", "--sel", "maturity=10", "--csv", tmp_path / "p.csv"
    assert run_alm("inspect", run / "scenarios.zarr/zero_price", *arguments).returncode == 0
    table = pd.read_csv(tmp_path / "p.csv")
    prices = xr.open_zarr(run / "scenarios.zarr")["zero_price"].to_numpy()[:, 1:4, 9]
    assert table["year"].tolist() == [1, 2, 3]
    assert table["mean"].to_numpy() == approx(prices.mean(axis=0))
    assert table["q95%"].to_numpy() == approx(np.quantile(prices, 0.95, axis=0))


def test_inspect_does_not_average_over_a_missing_block(run, tmp_path):
    copy = shutil.copytree(run, tmp_path / "run")
    shutil.rmtree(copy / "cashflows.zarr/tax/c/1")
    next((copy / "progress/cashflows.zarr").glob("*.256")).unlink()
    refused = run_alm("inspect", copy / "cashflows.zarr/tax")
    assert (refused.returncode, refused.stdout) == (3, "") and "tax/c/1/0: it is missing" in refused.stderr
    interrupted(copy)
    shown = run_alm("inspect", copy / "cashflows.zarr/tax")
    assert "2 of 3 blocks" in shown.stderr
    assert "NaN" in shown.stdout


def test_each_shocked_run_is_in_the_store(run):
    shocked = xr.open_zarr(run / "cashflows.zarr", group="shock.interest_down")
    assert shocked["best_estimate"].mean() > xr.open_zarr(run / "cashflows.zarr")["best_estimate"].mean()
    assert xr.open_zarr(run / "cashflows.zarr", group="shock.property")["best_estimate"].size == 600
    assert xr.open_zarr(run / "cashflows.zarr")["property"].shape == (600, 51)  # a variable of the same name
    assert "shock.lapse_mass" in run_alm("inspect", run / "cashflows.zarr").stdout


def test_a_changed_assumption_remakes_only_what_it_touches(run, tmp_path):
    copy = shutil.copytree(run, tmp_path / "run")
    untouched = [file for name in ("scenarios.zarr", "liabilities.zarr", "inputs") for file in (copy / name).rglob("*")]
    before = {file: file.stat().st_mtime_ns for file in untouched if file.is_file() and file.name != "zarr.json"}
    dearer = "assumptions.expenses.per_policy=30", "outputs.shocked_runs=cash_flows", "outputs.parts=[solvency]"
    sound(closing_of(EURO_FUND, SETS[1::2] + dearer), copy, force=True)
    assert before == {file: file.stat().st_mtime_ns for file in before}
    assert figures(copy)["best_estimate"]["value"] > figures(run)["best_estimate"]["value"]
    assert not (copy / "ifrs.zarr").exists()
    central, shocked = (xr.open_zarr(copy / "cashflows.zarr", group=group) for group in (None, "shock.lapse_mass"))
    assert shocked["mass_lapses"][:, 1].mean() > 2 * central["lapses"][:, 1].mean()


def test_templates_and_expected_flows_agree_with_the_figures(run):
    value = {name: figure["value"] for name, figure in figures(run).items()}
    sheet = pd.read_csv(run / "templates/S.02.01.csv", index_col="row")["amount"]
    assert sheet["R0500"] == approx(sheet[:"R0410"].sum())
    assert sheet["R0500"] - sheet["R0670":"R0880"].sum() == approx(sheet["R1000"])
    scr = pd.read_csv(run / "templates/S.25.01.csv", index_col="row")["gross"]
    assert scr[:"R0070"].sum() + scr["R0130":"R0150"].sum() == approx(value["scr"])
    flows = xr.open_zarr(run / "expected_flows.zarr")["expected"].sel(kind="lapses").to_numpy()[1:]
    assert flows @ alm.load_case(EURO_FUND).curve.price(np.arange(50) + 0.5) == approx(value["best_estimate.lapses"])


def test_a_book_of_every_product_in_two_funds_has_the_same_figures_with_and_without_stores(tmp_path):
    cut = {"execution.model_point_block": 6, "execution.scenario_block": 16, "execution.blocks_per_tile": 2}
    cut["scenarios.count"] = 48
    case = random_case(tmp_path, 0, cut)
    stored = sound(closing_of(tmp_path, cut | {"solvency.compare_2027": True}), tmp_path / "run")
    for name, estimate in closing_valuation(case).estimates.items():
        assert stored[name]["value"] == approx(estimate.value, rel=1e-9, abs=1e-6), name
    later = closing_valuation(random_case(tmp_path, 0, cut | {"solvency.rules": "2027"}))
    assert stored["rules_2027.scr"]["value"] == approx(later.estimates["scr"].value)

    total, policies = stored["best_estimate"]["value"], pd.read_parquet(tmp_path / "run/policies")
    assert policies["best_estimate"].sum() + stored["by_product.unallocated"]["value"] == approx(total, rel=1e-10)
    by_column = pd.read_parquet(tmp_path / "run/breakdown.parquet").groupby("column")["best_estimate"].sum()
    assert by_column.to_dict() == approx(dict.fromkeys(("product", "segment", "sex"), total), rel=1e-10)
    assert sum(stored[f"fund.{name}.best_estimate"]["value"] for name in case.settings.funds) == approx(total)


def test_a_resumed_closing_reads_back_what_is_there(run, tmp_path):
    copy = shutil.copytree(run, tmp_path / "run")
    interrupted(copy)
    for store in ("cashflows.zarr+shock.lapse_mass", "cashflows.zarr"):
        next((copy / "progress" / store).glob("*.0")).unlink()
    written = {file: file.stat().st_mtime_ns for file in (copy / "cashflows.zarr").glob("*/c/1/0")}
    assert sound(closing_of(EURO_FUND, SETS[1::2]), copy) == figures(run)
    assert written and written == {file: file.stat().st_mtime_ns for file in written}
