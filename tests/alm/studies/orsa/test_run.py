"""An ORSA and a monitoring series, against the closing that they start from."""

import json
import shutil

import pandas as pd
import pytest
import xarray as xr
from pytest import approx

import alm
from alm.loading.case_file import CaseFile
from alm.store.folder import RunFolder
from alm.studies.monitoring.study import Monitoring
from alm.studies.orsa.study import Orsa
from alm.studies.study import conduct
from tests.support.cases import EURO_FUND, copy_case, run_alm
from tests.support.reports import chart_titles
from tests.support.runs import closing_of, grid_of, sound

SMALL = {"scenarios.count": 64, "horizon": 20, "stress.expense_multiplier": 1.5}
SHARED = ("best_estimate", "risk_margin", "own_funds", "scr", "mcr", "solvency_ratio", "mcr_ratio")


@pytest.fixture(scope="module")
def closing(tmp_path_factory):
    """Its case is deleted: what follows must need the run alone."""
    folder = tmp_path_factory.mktemp("closing")
    figures = sound(closing_of(copy_case(EURO_FUND, folder), SMALL), folder / "run")
    shutil.rmtree(folder / "case")
    return folder / "run", figures


def test_year_0_is_the_closing_and_breaches_are_flagged(closing, tmp_path):
    today = closing[1]["solvency_ratio"]["value"]
    plan = {"years": 3, "stresses": ["equity_crash"], "appetite": {"solvency_ratio": 0.95 * today}}
    plan["decisions"] = {"cede": {"quota_share": {"share": 0.5}}}
    figures = sound(Orsa(CaseFile.at(EURO_FUND, SMALL | {"orsa": plan})), tmp_path)
    for name in SHARED:
        assert figures[name] == approx(closing[1][name], rel=1e-12), name

    table = pd.read_csv(tmp_path / "orsa.csv").set_index(["decision", "path", "year"])
    assert len(table) == 3 * 4
    crash, central = table.loc["base", "equity_crash", 1], table.loc["base", "central", 1]
    assert crash["own_funds"] < central["own_funds"]
    assert (table["breach"].fillna("").str.contains("solvency_ratio") == (table["solvency_ratio"] < 0.95 * today)).all()
    assert figures["breaches"]["value"] == table["breach"].count() > 0
    assert table.loc["cede", "central", 0]["scr"] < figures["scr"]["value"]
    assert table.loc["base", "central"]["rules"].tolist() == ["current", "current", "2027", "2027"]
    assert xr.open_zarr(tmp_path / "orsa.zarr")["scr"].values == approx(table["scr"].to_numpy())
    assert json.loads((tmp_path / "results.json").read_text())["controls"]["roll_forward"]["passed"]
    assert {"Solvency ratio", "Solvency ratio, path: central"} <= set(chart_titles(tmp_path))


def test_monitoring_starts_from_the_closing_and_grows_by_a_row(closing, tmp_path):
    market, out = tmp_path / "market.csv", tmp_path / "series"
    market.write_text("date,equity\n2026-01-31,1\n")
    figures = sound(Monitoring(RunFolder.at(closing[0]), market), out)
    for name in SHARED:
        assert figures[name] == approx(closing[1][name], rel=1e-12), name
    kept = {file: file.stat().st_mtime_ns for file in (out / "valuations").iterdir()}

    market.write_text("date,equity\n2026-01-31,1\n2026-02-28,0.8\n")
    later = sound(Monitoring(RunFolder.at(closing[0]), market), out)
    equities = pd.read_csv(EURO_FUND / "equities.csv")["market_value"].sum()
    assert later["assets"]["value"] == approx(figures["assets"]["value"] - 0.2 * equities)
    assert pd.read_csv(out / "monitoring.csv")["date"].tolist() == ["2025-12-31", "2026-01-31", "2026-02-28"]
    assert kept == {file: file.stat().st_mtime_ns for file in kept}
    assert chart_titles(out) == ["Solvency ratio", "Own funds and SCR"]
    assert "take a longer horizon" in " ".join(alm.open_run(out).results.warnings)

    market.write_text("date,equity\n2026-01-31,0.9\n")
    assert "--force" in run_alm("monitor", closing[0], market, "--out", out).stderr


def test_a_grid_of_the_ratio_is_the_closing_at_its_central_point(closing, tmp_path):
    grid = conduct(grid_of(EURO_FUND, SMALL, {"equity_fall": [0]}, ["solvency_ratio"]), tmp_path)
    closed, [point] = alm.open_run(closing[0]).results, grid.table("grid").to_dict("records")
    for name, figure in closed.figures.items():
        assert point[name] == approx(
            figure.value, rel=1e-12, abs=1e-14 * closed["assets"] * (abs(figure.value) < 1e-3)
        ), name
    assert [c.name for c in grid.results.controls] == [
        *(c.name for c in closed.controls if c.name != "templates"),
        "points",
    ]
    assert grid.results.warnings == closed.warnings
