"""The commands of the README and of the tutorial, as written, and what they leave."""

import json
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import nbformat
import pandas as pd
import pytest
from nbclient import NotebookClient
from pytest import approx

import alm
from tests.support.cases import ROOT, run_alm, shared_prefect
from tests.support.reports import chart_titles, opened


def commands(page):
    blocks = re.findall(r"(?s)```sh\n(.*?)```", (ROOT / page).read_text(encoding="utf-8"))
    return [tuple(shlex.split(line, comments=True)) for block in blocks for line in block.splitlines()]


@pytest.fixture(scope="module")
def manual(tmp_path_factory):
    """The folder in which they ran, and what each printed. One that both pages have runs once."""
    folder, printed = tmp_path_factory.mktemp("manual"), {}
    for command in dict.fromkeys(commands("README.md") + commands("docs/first-closing.md")):
        if command[0] == "alm":
            done = run_alm(*command[1:], cwd=folder)
        elif command == ("make", "close"):  # with the installation that runs these tests
            places = f"BIN={Path(sys.executable).parent}", f"RUNS={folder / 'runs'}"
            done = subprocess.run(
                [*command, *places, "-o", "install"], cwd=ROOT, capture_output=True, text=True, check=False
            )
        else:
            assert command == ("make", "test")
            continue
        assert done.returncode == 0, f"{command}: {done.stderr}"
        printed[" ".join(command)] = done.stdout
    return folder, printed


def test_the_closings_report_has_every_chart(manual):
    titles = chart_titles(manual[0] / "runs/closing")
    for words in (
        "market value",
        "modules to the SCR",
        "cash flows by year",
        "Rate served",
        "Lapse",
        "PPE",
        "Convergence",
        "Martingale",
    ):
        assert any(words in title for title in titles), words


def test_the_grids_report_has_a_tornado_and_a_heat_map(manual):
    assert chart_titles(manual[0] / "my-grid") == ["Effect of each key", "curve_shift \u00d7 equity_fall"]


def test_the_french_report_has_french_numbers(manual):
    run = manual[0] / "my-fund/2025q4"
    results = alm.open_run(run).results
    with opened(run / "report.html") as page:
        text = page.inner_text("body")
    assert "Meilleure estimation" in text
    assert f"{results['best_estimate']:,.0f}".replace(",", "\u202f") in text
    assert f"{100 * results['solvency_ratio']:.1f}\u202f%".replace(".", ",") in text


def test_diff_names_the_files_and_settings_that_changed_and_the_figures_that_moved(manual):
    folder, printed = manual
    assert "assumptions.lapse.structural" in printed["alm diff my-fund/2025q4 my-fund/2026q1"]
    found = json.loads(run_alm("diff", folder / "my-fund/2025q4", folder / "my-fund/2026q1", "--json").stdout)
    assert found["settings"]["assumptions.lapse.structural"] == {"a": 0.045, "b": 0.05}
    assert "policies-2026q1.csv" in found["inputs"] and not found["versions"] and "fund.ppe" not in found["settings"]
    assert found["figures"]["best_estimate.lapses"]["beyond_noise"]
    assert not found["figures"]["leak"]["beyond_noise"]


def test_the_tutorials_movement_explains_the_quarter(manual):
    old, new, moved = (alm.open_run(manual[0] / "my-fund" / run).results for run in ("2025q4", "2026q1", "movement"))
    causes = "expected", "experience", "new_business", "operating", "assets", "economic"
    for name in ("best_estimate", "own_funds", "scr", "csm"):
        assert sum(moved[f"{name}.{cause}"] for cause in causes) == approx(new[name] - old[name])
    sold = pd.read_csv(manual[0] / "my-fund/flows-2026q1.csv", index_col="kind")["amount"]["new_premiums"]
    assert moved["best_estimate.new_business"] == approx(sold, rel=0.2)


@pytest.mark.parametrize("policy", ["S0002", "U0002", "A0001"])
def test_a_policys_explanation_adds_up_to_its_stored_value(manual, tmp_path, policy):
    run = manual[0] / "runs/closing"
    assert run_alm("inspect", run, "--policy", policy, "--csv", tmp_path / "policy.csv").returncode == 0
    stored = alm.open_run(run).table("policies").set_index("id")["best_estimate"][policy]
    assert pd.read_csv(tmp_path / "policy.csv")["total"].sum() == approx(stored, rel=1e-10)


def test_a_scenarios_steps_roll_its_reserves_forward(manual, tmp_path):
    assert (
        run_alm("inspect", manual[0] / "my-fund/2025q4", "--scenario", 3, "--csv", tmp_path / "path.csv").returncode
        == 0
    )
    line = pd.read_csv(tmp_path / "path.csv", index_col="line").drop(columns="step").T
    change = line["credited"] - line["deaths"] - line["lapses"]
    assert line["savings_reserve"].diff()[1:].to_numpy() == approx(change[1:].to_numpy(), abs=1e-4)


def test_a_variable_is_drawn_in_the_terminal_and_to_a_file(manual, tmp_path):
    folder, printed = manual
    assert printed["alm inspect my-fund/2025q4/cashflows.zarr/served_rate --sel year=1:15 --plot"].count("●") == 15
    assert (
        run_alm("inspect", folder / "my-fund/2025q4/cashflows.zarr/ppe", "--image", tmp_path / "ppe.png").returncode
        == 0
    )
    assert (tmp_path / "ppe.png").read_bytes().startswith(b"\x89PNG")


def test_verify_sees_a_changed_chunk_and_a_missing_input(manual, tmp_path):
    run = Path(shutil.copytree(manual[0] / "my-fund/2025q4", tmp_path / "run"))
    assert run_alm("inspect", run, "--verify").returncode == 0
    shutil.copy(run / "cashflows.zarr/ppe/c/0/0", run / "cashflows.zarr/ppe/c/1/0")
    curve = f"inputs/files/{alm.open_run(run).manifest['inputs']['curve-2025q4.xlsx']}"
    (run / curve).unlink()
    checked = run_alm("inspect", run, "--verify")
    assert checked.returncode == 3
    assert re.findall(r"(\S+) +FAILED +(.*\S)", checked.stdout) == [
        ("curve-2025q4.xlsx", "missing"),
        ("cashflows.zarr", "cashflows.zarr/ppe/c/1/0 changed"),
        ("inputs", f"{curve} missing"),
    ]


def test_the_notebook_launches_a_closing_and_a_grid_on_its_own_client(monkeypatch):
    for name, value in (shared_prefect() | {"PYTHONPATH": str(ROOT)}).items():
        monkeypatch.setenv(name, value)
    notebook, folder = nbformat.read(ROOT / "docs/explore.ipynb", 4), {"metadata": {"path": ROOT / "docs"}}
    executed = NotebookClient(notebook, timeout=300, resources=folder).execute()
    assert all(cell.outputs for cell in executed.cells if cell.cell_type == "code")
    assert executed.cells[-1].outputs[0].text == "running\n"
