"""The flows from Python, on a real Prefect server and a real cluster."""

import json
import re
import sys
from pathlib import Path

import dask
import httpx
import prefect
import pytest
from distributed import Client, Event, Security
from prefect.settings import temporary_settings
from pytest import approx

import alm
import flows
from alm.errors import LostFolderError
from alm.loading.case_file import CaseFile
from alm.loading.scenario_case import load_scenario_case
from alm.store.folder import RunFolder
from alm.store.lock import Lease
from alm.store.scratch import scratch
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
from flows import watchdog
from flows.cluster import ClusterChoice, connect
from flows.executor import FlowExecutor
from flows.forks import start_fork_server
from tests.support.cases import EURO_FUND, run_alm, sets, shared_prefect, spawn
from tests.support.released import unpacked
from tests.support.runs import closing_of, figures, grid_of
from tests.support.services import wait_until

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
        keys = client.security  # which the commands of these tests need, as they name its scheduler
        tls = {"ca-file": keys.tls_ca_file, "client.cert": keys.tls_client_cert, "client.key": keys.tls_client_key}
        with dask.config.set({f"distributed.comm.tls.{name}": value for name, value in tls.items()}):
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
    assert "other files" not in run_alm("inspect", tmp_path / "run", "--verify").stdout  # it knows all that it wrote
    held = client.run(lambda: sorted(path.name for path in scratch().rglob("*") if path.is_file()))
    assert list(held.values()) == [["lock", "ready"]] * 2  # no copy of an input stays on a worker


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
import os, httpx, psutil, flows
from prefect.settings import PREFECT_API_URL
print("the script starts")
before = dict(os.environ)

def ask_with_no_password(flow, flow_run, state):
    print(httpx.post(PREFECT_API_URL.value() + "/artifacts/filter", trust_env=False).status_code)

run = flows.grid.with_options(on_completion=[ask_with_no_password])({case!r}, "run", workers=1)
left = [" ".join(child.cmdline()) for child in psutil.Process().children(recursive=True)]
print(run.kind, left)
print([name for name in os.environ if name.startswith(("OMP", "MALLOC", "PYTHON", "no_")) and name not in before])
print(os.environ["ALL_PROXY"], sum(name.startswith("alm") for name in os.listdir(os.environ["TMPDIR"])))
"""


def test_a_plain_script_with_no_server_runs_once_in_private_and_leaves_nothing_behind(folder, tmp_path):
    """Its worker is spawned, as on Windows. The proxy is never called."""
    (tmp_path / "script.py").write_text(SCRIPT.format(case=str(folder / FUND)))
    (temporary := tmp_path / "temporary").mkdir()
    proxy = "socks5://127.0.0.1:9"
    done = spawn(sys.executable, "script.py", cwd=tmp_path, TMPDIR=str(temporary), ALL_PROXY=proxy)
    assert done.stdout.splitlines() == ["the script starts", "401", "grid []", "[]", f"{proxy} 1"], done.stderr
    assert not list(temporary.glob("alm*"))


def test_the_local_cluster_serves_only_the_client_that_has_its_keys(client):
    plain = client.scheduler.address.replace("tls:", "tcp:")
    for address, keys in ((plain, None), (client.scheduler.address, Security.temporary())):
        with pytest.raises(OSError):
            Client(address, security=keys, timeout=1, set_as_default=False)
    info = client.scheduler_info()
    for process in (info, *info["workers"].values()):
        for page in ("json/identity.json", "metrics"):
            url = f"http://127.0.0.1:{process['services']['dashboard']}/{page}"
            assert httpx.get(url, trust_env=False).status_code == 404


def test_paused_workers_stop_the_command_with_the_cure_and_it_then_resumes(client, tmp_path, monkeypatch):
    def pause_at(share):
        client.run(lambda dask_worker: setattr(dask_worker.memory_manager, "memory_pause_fraction", share))
        wanted = "paused" if share < 0.5 else "running"
        wait_until(lambda: all(each["status"] == wanted for each in client.scheduler_info()["workers"].values()))

    monkeypatch.setattr(watchdog, "STALLED_SECONDS", 1)
    command = "scenarios", Path(FUND).absolute(), "--out", tmp_path, "--scheduler", client.scheduler.address
    pause_at(1e-6)
    try:
        stopped = run_alm(*command)
    finally:
        pause_at(0.8)
    [line] = (line for line in stopped.stderr.splitlines() if line.startswith("error"))
    assert stopped.returncode == 1 and "Traceback" not in stopped.stderr
    assert re.match(r"error: in the stage 'scenarios': the worker at \S+ uses .+iB of its .+ Use fewer workers", line)
    assert (tmp_path / "alm-failure.log").exists()
    assert run_alm(*command).returncode == 0 and not (tmp_path / "alm-failure.log").exists()


def test_a_retry_does_again_the_failed_task_that_an_earlier_stage_handed_on(client, tmp_path):
    def fails_once(flag):
        if not flag.exists():
            flag.touch()
            raise OSError("a passing fault")
        return -3

    @prefect.flow
    def two_stages():
        executor = FlowExecutor(client)
        handed = executor.stage("first", lambda: executor.submit(abs, executor.submit(fails_once, tmp_path / "flag")))
        return executor.stage("second", executor.call, float, handed)

    assert two_stages() == 3 and (tmp_path / "flag").exists()


def test_a_lost_lease_cancels_the_tasks_that_the_command_waits_for(client, tmp_path):
    lease, never = Lease(RunFolder.at(tmp_path)), Event("never", client)
    executor = FlowExecutor(client, lease.check)
    with executor.watchdog, pytest.raises(LostFolderError, match="taken this folder over"):
        waiting = executor.submit(never.wait, 60)
        lease.is_taken = True
        executor.gather(waiting)
    assert waiting.cancelled()
    never.set()
