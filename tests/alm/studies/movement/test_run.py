"""Two quarters and their movement."""

import json
import os
import shutil
from pathlib import Path

import pandas as pd
import pytest
import xarray as xr
from pytest import approx

from alm.store.folder import RunFolder
from alm.studies.movement.study import Movement
from tests.support.cases import run_alm
from tests.support.reports import chart_titles
from tests.support.runs import closing_of, sound

STEPS = ("model", "expected", "experience", "new_business", "operating", "assets", "economic", "unexplained")
BRIDGED = ("best_estimate", "tvog", "own_funds", "csm")


def on_workbook(day):
    """EIOPA's curve where the public data is at hand, and else the example's own."""
    file = Path(os.environ.get("ALM_TEST_DATA", "none")).absolute() / "eiopa" / f"EIOPA_RFR_{day}_Term_Structures.xlsx"
    return {"scenarios.count": 160} | ({"curve.file": str(file)} if file.exists() else {})


@pytest.fixture(scope="module")
def quarters(tmp_path_factory):
    folder = tmp_path_factory.mktemp("quarters")
    assert run_alm("init", folder / "case", "--example", "two-quarters").returncode == 0
    old = sound(closing_of(folder / "case", on_workbook(20251231)), folder / "old")
    previous = {"ifrs.previous": folder / "old"}
    new = sound(closing_of(folder / "case/next.yaml", on_workbook(20260331) | previous), folder / "new")
    shutil.move(folder / "case/flows.csv", folder)
    return folder, old, new


def test_the_csm_is_carried_from_the_previous_closing(quarters):
    folder, old, new = quarters
    [row] = pd.read_csv(folder / "new/csm_roll_forward.csv").itertuples()
    assert (row.opening_csm, row.csm) == approx((old["csm"]["value"], new["csm"]["value"]))
    assert 0 < row.csm_release < 0.05 * row.csm
    statements, groups = (xr.open_zarr(folder / "new/ifrs.zarr", group=group) for group in (None, "groups"))
    assert statements["csm"].values[0] == groups["csm"].values[0, 0] == approx(row.csm)


def test_one_changed_input_is_the_whole_movement(quarters):
    folder, old, _ = quarters
    volatile = on_workbook(20251231) | {"scenarios.equity.volatility": 0.22}
    other = sound(closing_of(folder / "case", volatile), folder / "volatile")
    figures = sound(Movement(RunFolder.at(folder / "old"), RunFolder.at(folder / "volatile")), folder / "one")
    for name in BRIDGED:
        assert figures[f"{name}.economic"]["value"] == approx(other[name]["value"] - old[name]["value"], rel=1e-9)
        assert [figures[f"{name}.{step}"]["value"] for step in STEPS if step != "economic"] == [0] * 7


def test_two_quarters_are_bridged_from_their_folders_alone(quarters):
    folder, old, new = quarters
    shutil.rmtree(folder / "case")
    closings = RunFolder.at(folder / "old"), RunFolder.at(folder / "new")
    figures = sound(Movement(*closings, folder / "flows.csv"), folder / "out")
    for name in BRIDGED:
        steps = {step: figures[f"{name}.{step}"]["value"] for step in STEPS}
        assert sum(steps.values()) == approx(new[name]["value"] - old[name]["value"], rel=1e-9)
        assert steps.pop("unexplained") == steps.pop("model") == 0
        assert all(steps.values())
    assert figures["best_estimate.expected"]["value"] < 0 < figures["best_estimate.new_business"]["value"]
    assert json.loads((folder / "out/results.json").read_text())["controls"]["explained"]["passed"]
    assert "Best estimate" in chart_titles(folder / "out")

    edited = shutil.copytree(folder / "old", folder / "edited")
    [copy] = (edited / "inputs/files").glob(
        json.loads((folder / "old/manifest.json").read_text())["inputs"]["bonds.csv"]
    )
    copy.write_bytes(copy.read_bytes().replace(b"B001", b"B999"))
    refused = run_alm("movement", edited, folder / "new", "--out", folder / "again")
    assert refused.returncode == 2 and "bonds.csv is missing or has been changed" in refused.stderr
