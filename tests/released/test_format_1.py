"""What commit 1430cb2 stored opens, whole."""

import json

import pandas as pd
import pytest
from pytest import approx

import alm
from alm.store.folder import RunFolder
from alm.studies.monitoring.study import Monitoring
from alm.studies.movement.study import Movement
from tests.support.cases import run_alm
from tests.support.released import unpacked
from tests.support.reports import sheets
from tests.support.runs import closing_of, figures, sound

KINDS = ("closing", "grid", "movement", "orsa", "monitoring", "nested", "pricing", "ruin", "scenarios")


@pytest.fixture(scope="module")
def runs(tmp_path_factory):
    return unpacked(tmp_path_factory.mktemp("released")) / "runs"


@pytest.mark.parametrize("kind", KINDS)
def test_a_run_opens_verifies_and_is_reported_on(runs, tmp_path, kind):
    run = alm.open_run(runs / kind)
    assert (run.kind, run.manifest["format_version"]) == (kind, 1)
    assert run.results.to_dict() == json.loads((runs / kind / "results.json").read_text())
    assert {f"{name}.zarr" for name in run.stores if "/" not in name} == {p.name for p in (runs / kind).glob("*.zarr")}
    assert all(run[name].load().data_vars for name in run.stores)
    assert all(len(run.table(name).columns) for name in run.tables)
    assert run_alm("inspect", runs / kind, "--verify").returncode == 0
    assert f"{kind}, finished" in run_alm("inspect", runs / kind).stdout

    assert run_alm("report", runs / kind, "--out", tmp_path).returncode == 0
    then, now = (sheets(folder / "results.xlsx") for folder in (runs / kind, tmp_path))
    assert set(then) <= set(now)
    assert [row[1].value for row in now["Figures"]] == [row[1].value for row in then["Figures"]]


@pytest.mark.parametrize("case", ["fund/case.yaml", "fund/next.yaml", "plan", "annuities"])
def test_a_case_loads(runs, case):
    assert "No problem found" in run_alm("check", runs.parent / "cases" / case).stdout


def test_two_closings_are_compared(runs):
    found = json.loads(run_alm("diff", runs / "closing", runs / "next-closing", "--json").stdout)
    assert found["settings"]["valuation_date"] == {"a": "2025-12-31", "b": "2026-03-31"}
    assert found["figures"]["scr"]["a"] == figures(runs / "closing")["scr"]["value"]


def test_a_scenario_and_a_policy_of_a_closing_are_followed(runs):
    assert "served_rate" in run_alm("inspect", runs / "closing", "--scenario", 3).stdout
    assert "best estimate" in run_alm("inspect", runs / "closing", "--policy", "S0002").stdout


def test_a_closing_of_today_carries_its_csm_forward_and_is_bridged_from_it(runs, tmp_path):
    old, new = figures(runs / "closing"), sound(closing_of(runs.parent / "cases/fund/next.yaml"), tmp_path / "new")
    period = pd.read_csv(tmp_path / "new/csm_roll_forward.csv")
    assert (period["opening_csm"].sum(), period["csm"].sum()) == approx((old["csm"]["value"], new["csm"]["value"]))
    assert json.loads(run_alm("diff", runs / "next-closing", tmp_path / "new", "--json").stdout)["versions"]["code"]

    moved = sound(Movement(RunFolder.at(runs / "closing"), RunFolder.at(tmp_path / "new")), tmp_path / "movement")
    for name in ("best_estimate", "own_funds", "csm"):
        steps = sum(figure["value"] for step, figure in moved.items() if step.startswith(f"{name}."))
        assert steps == approx(new[name]["value"] - old[name]["value"])
        assert moved[f"{name}.unexplained"]["value"] == 0


def test_a_closing_is_monitored(runs, tmp_path):
    later = sound(Monitoring(RunFolder.at(runs / "closing"), runs.parent / "cases/fund/market.csv"), tmp_path)
    assert later["assets"] == approx(figures(runs / "monitoring")["assets"])
