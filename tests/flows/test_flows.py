"""The flows from Python, on a real Prefect server and a real cluster."""

import json
import sys
from pathlib import Path

import httpx
import prefect
import pytest
from prefect.settings import temporary_settings
from pytest import approx

import alm
import flows
from alm.loading.case_file import CaseFile
from alm.loading.scenario_case import load_scenario_case
from alm.store.folder import RunFolder
from alm.studies.executor import Executor
from alm.studies.monitoring.study import Monitoring
from alm.studies.movement.study import Movement
from alm.studies.nested.study import Nested
from alm.studies.orsa.study import Orsa
from alm.studies.pricing.inputs.load import load_pricing
from alm.studies.pricing.study import Pricing
from alm.studies.ruin.inputs.load import load_ruin_case
from alm.studies.ruin.study import RuinStudy
from alm.studies.scenarios.study import ScenarioStudy
from flows.cluster import ClusterChoice, connect
from flows.forks import start_fork_server
from tests.support.cases import EURO_FUND, run_alm, sets, shared_prefect, spawn
from tests.support.released import unpacked
from tests.support.runs import closing_of, figures, grid_of

FUND, PLAN, BOOK = "cases/fund", "cases/plan", "cases/annuities"
CLOSINGS, MARKET = ("runs/closing", "runs/next-closing"), "cases/fund/market.csv"
CUT = {"execution.model_point_block": 12, "execution.scenario_block": 16, "execution.blocks_per_tile": 1}
WHOLE = CUT | {"solvency.compare_2027": True, "ifrs.shock.equity_fall": 0.2}
TILES, ONE_PATH = {"execution.scenario_block": 24, "execution.model_point_block": 3}, {"orsa.stresses": []}
STUDIES = {
    "grid": ([FUND], lambda: grid_of(FUND)),
    "movement": (CLOSINGS, lambda: Movement(*map(RunFolder.at, CLOSINGS))),
    "orsa": ([FUND, *sets(ONE_PATH)], lambda: Orsa(CaseFile.at(FUND, ONE_PATH))),
    "monitor": ([CLOSINGS[0], MARKET], lambda: Monitoring(RunFolder.at(CLOSINGS[0]), Path(MARKET))),
    "nested": ([FUND], lambda: Nested(CaseFile.at(FUND))),
    "price": ([PLAN, "--target", 0.5], lambda: Pricing(load_pricing(PLAN, {"decision.target": 0.5}))),
    "ruin": ([BOOK, *sets(TILES)], lambda: RuinStudy(load_ruin_case(BOOK, TILES))),
    "scenarios": ([FUND], lambda: ScenarioStudy(load_scenario_case(FUND))),
}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return unpacked(tmp_path_factory.mktemp("flows"))


@pytest.fixture(autouse=True)
def _in_folder(folder, monkeypatch):
    monkeypatch.chdir(folder)


@pytest.fixture(scope="module")
def client():
    start_fork_server()
    with connect(ClusterChoice(workers=2)) as client, temporary_settings(shared_prefect()):
        yield client


def assert_same_in_one_process(run, study, tmp_path):
    study.manifest.save(folder := RunFolder.at(tmp_path / "alone"))
    alone, stored = study.run(folder, Executor()).to_dict(), json.loads((run / "results.json").read_text())
    assert list(stored["figures"]) == list(alone["figures"])
    for name, figure in alone["figures"].items():
        for key, x in figure.items():
            assert stored["figures"][name][key] == (x if x is None else approx(x, rel=1e-12, abs=1e-7)), name
    assert (list(stored["controls"]), stored["warnings"]) == (list(alone["controls"]), alone["warnings"])


@pytest.mark.parametrize("name", STUDIES)
def test_both_executors_agree(client, tmp_path, name):
    arguments, study = STUDIES[name]
    done = run_alm(name, *arguments, "--out", tmp_path / "run", "--scheduler", client.scheduler.address, cwd=Path.cwd())
    assert done.returncode == 0 and "Controls" in done.stdout, done.stderr
    assert_same_in_one_process(tmp_path / "run", study(), tmp_path)


@pytest.fixture(scope="module")
def closed(folder, client):
    """By a subflow of the user's own flow, on their client, from a case that they have loaded."""

    @prefect.flow(name="the-users-own")
    def quarter():
        return flows.close(alm.load_case(folder / FUND, CUT), folder / "q4", overrides=WHOLE, client=client)

    return quarter()


def test_both_executors_agree_on_a_closing(closed, tmp_path):
    assert_same_in_one_process(Path(closed.path), closing_of(FUND, WHOLE), tmp_path)


def test_a_subflow_leaves_the_client_open_and_sends_prefect_no_policy(closed, client):
    assert isinstance(closed, alm.Run) and client.submit(abs, -1).result() == 1
    runs = httpx.post(f"{shared_prefect()['PREFECT_API_URL']}/flow_runs/filter", trust_env=False, timeout=60).json()
    [run] = (run for run in runs if run["name"] == f"close {closed.path}")
    assert run["parent_task_run_id"]
    assert (run["parameters"]["case"], run["parameters"]["client"]) == ("<Case>", "<Client>")


def test_a_command_on_one_worker_gives_the_same_beside_files_named_like_ours(closed, folder):
    for name in ("flows.py", "configs.py"):
        (folder / name).write_text("open('imported', 'w')\nraise RuntimeError\n")
    command = Path(sys.executable).with_name("alm")
    done = spawn(command, "close", FUND, "--out", "one", "--workers", 1, "--json", *sets(WHOLE), cwd=folder)
    assert done.returncode == 0, done.stderr
    assert json.loads(done.stdout) == json.loads((folder / "one/results.json").read_text())
    assert figures(folder / "one") == figures(Path(closed.path))
    assert spawn(command, "init", "example", cwd=folder).returncode == 0
    assert not (folder / "imported").exists()


def test_each_flow_is_a_documented_prefect_flow():
    for name in flows.__all__:
        flow = getattr(flows, name)
        assert isinstance(flow, prefect.Flow) and flow.name == name and flow.description
        assert {"out", "client", "workers", "scheduler", "force"} <= set(flow.parameters.properties)


def test_bad_input_and_a_failed_control_are_raised(client, tmp_path):
    with pytest.raises(alm.InputError, match="25 would be 2500%"):
        flows.close(FUND, tmp_path, overrides={"fund.tax_rate": 25}, client=client)
    with pytest.raises(alm.InputError, match="client: give it alone"):
        flows.close(FUND, tmp_path, client=client, workers=2)
    changed = alm.load_case(FUND)
    changed.model_points["savings"]["reserve"] *= 2
    with pytest.raises(alm.InputError, match="changed since it was loaded"):
        flows.close(changed, tmp_path, client=client)
    with pytest.raises(alm.InputError, match="one of the closings"):
        flows.movement(*CLOSINGS, CLOSINGS[1], client=client, force=True)
    wild = {"scenarios.rates": {"mean_reversion": 0, "volatility": 0.05}, "scenarios.count": 64}
    with pytest.raises(alm.ControlError, match="failed"):
        flows.scenarios(EURO_FUND, tmp_path, overrides=wild, client=client)
    assert not alm.open_run(tmp_path).results.passed


SCRIPT = """
import os, psutil, flows
print("the script starts")
before = dict(os.environ)
run = flows.close({case!r}, "run", only="central", workers=1)
left = [" ".join(child.cmdline()) for child in psutil.Process().children(recursive=True)]
print(run.kind, [command for command in left if "resource_tracker" not in command])
print([name for name in os.environ if name.startswith(("OMP", "MALLOC", "PYTHON", "no_")) and name not in before])
"""


def test_a_plain_script_with_no_server_runs_once_and_leaves_nothing_running(folder, tmp_path):
    (tmp_path / "script.py").write_text(SCRIPT.format(case=str(folder / FUND)))
    done = spawn(sys.executable, "script.py", cwd=tmp_path)
    assert done.stdout.splitlines() == ["the script starts", "closing []", "[]"], done.stderr
