"""Real schedulers, workers, object stores and Prefect servers, all on loopback."""

import json
import os
import shutil
import sys
from contextlib import ExitStack
from importlib import import_module
from pathlib import Path

import boto3
import dask
import httpx
import pytest
import yaml
from distributed import Security
from pytest import approx

import alm
from alm.store.folder import RunFolder
from alm.store.lock import Lease, locked
from flows.cluster import ClusterChoice, _slurm_cluster, check_workers, connect
from tests.support.cases import EURO_FUND, ROOT, run_alm, shared_prefect, spawn_alm
from tests.support.rules import worked_examples, written
from tests.support.services import free_port, listens, process, scheduler, wait_until, worker


def test_a_run_on_s3_survives_a_lost_worker_and_a_killed_client(tmp_path):
    store_port, port = free_port(), free_port()
    address, s3 = f"tcp://127.0.0.1:{port}", {"AWS_ENDPOINT_URL": f"http://127.0.0.1:{store_port}"}
    s3["FSSPEC_S3"] = '{"max_concurrency": 1}'  # one request a read, not two
    sets = ["scenarios.count=80", "execution.scenario_block=16"]
    command = ["close", EURO_FUND, "--out", "s3://runs/q4", "--scheduler", address, "--only", "central", "--json"]
    command += [f"--set={text}" for text in sets]
    with ExitStack() as stack:
        stack.enter_context(process("moto_server", "-H", "127.0.0.1", "-p", store_port, **s3))
        stack.enter_context(scheduler(port, **s3))
        doomed, _ = (stack.enter_context(worker(address, cwd=tmp_path, **s3)) for _ in range(2))
        wait_until(lambda: listens(store_port))
        store = boto3.client("s3", endpoint_url=s3["AWS_ENDPOINT_URL"])
        store.create_bucket(Bucket="runs")
        store.put_bucket_versioning(Bucket="runs", VersioningConfiguration={"Status": "Enabled"})

        def done():
            """The version of the mark of each projected block: writing it again makes a new one."""
            marks = store.list_object_versions(Bucket="runs", Prefix="q4/progress/cashflows.zarr/").get("Versions", [])
            return {m["Key"]: m["VersionId"] for m in marks if m["IsLatest"] and not m["Key"].endswith(".json")}

        with process(sys.executable, "-m", "flows", *command, **s3, **shared_prefect()) as client:
            wait_until(lambda: len(done()) >= 1 or client.poll() is not None)
            first = done()
            doomed.kill()
            wait_until(lambda: len(done()) >= 3 or client.poll() is not None)
        before = done()
        assert 3 <= len(before) < 5
        assert "closing, unfinished" in spawn_alm("inspect", "s3://runs/q4", **s3).stdout

        resumed = spawn_alm(*command, **s3, **shared_prefect())
        assert resumed.returncode == 0, resumed.stderr
        assert first.items() <= before.items() < done().items()
    figures, undisturbed = json.loads(resumed.stdout)["figures"], alm.value(alm.load_case(EURO_FUND, sets))
    for name in ("best_estimate", "tvog", "pvfp", "tax"):
        assert figures[name]["value"] == approx(undisturbed[name], rel=1e-12)


def test_a_closing_with_rules_runs_on_workers_that_cannot_see_the_file_and_resumes_after_a_kill(tmp_path):
    port, out, sets = (
        free_port(),
        tmp_path / "run",
        ["horizon=10", "scenarios.count=192", "execution.scenario_block=16"],
    )
    address, file = f"tcp://127.0.0.1:{port}", written(tmp_path, "".join(worked_examples()))
    command = ["close", EURO_FUND, "--out", out, "--scheduler", address, "--only", "central", "--rules", file, "--json"]
    command += [f"--set={text}" for text in (*sets, "rules.SPEED=0.7")]

    def done():
        marks = out.glob("progress/cashflows.zarr/*")
        return {mark: mark.stat().st_mtime_ns for mark in marks if mark.suffix[1:].isdigit()}

    with scheduler(port), worker(address):
        with process(sys.executable, "-m", "flows", *command, **shared_prefect()) as client:
            wait_until(lambda: any(out.glob("*.zarr")) or client.poll())
            away, is_untouched = file.rename(tmp_path / "away"), not done()
            wait_until(lambda: len(done()) >= 2 or client.poll() is not None)
        before = done()
        assert is_untouched and 2 <= len(before) < 12
        away.rename(file)
        resumed = run_alm(*command)
    assert resumed.returncode == 0, resumed.stderr
    assert before.items() < done().items()
    figures = json.loads(resumed.stdout)["figures"]
    undisturbed = alm.value(alm.load_case(EURO_FUND, [*sets, "rules.SPEED=0.7"], rules=file))
    assert figures["pvfp"]["value"] == approx(undisturbed["pvfp"], rel=1e-12)
    assert undisturbed["pvfp"] != approx(alm.value(alm.load_case(EURO_FUND, sets))["pvfp"], rel=1e-3)


def test_over_tls_workers_that_differ_or_cannot_see_the_run_are_refused(tmp_path):
    keys, port = Security.temporary(), free_port()
    (tmp_path / "cert.pem").write_text(keys.tls_ca_file)
    (tmp_path / "key.pem").write_text(keys.tls_client_key)
    cert, key, address = str(tmp_path / "cert.pem"), str(tmp_path / "key.pem"), f"tls://127.0.0.1:{port}"
    tls = "--tls-ca-file", cert, "--tls-cert", cert, "--tls-key", key
    config = {"distributed.comm.tls": {"ca-file": cert, "client": {"cert": cert, "key": key}}}
    other = tmp_path / "other"
    for package in ("alm", "flows"):
        shutil.copytree(ROOT / package, other / package, ignore=shutil.ignore_patterns("__pycache__"))
    (other / "flows/patch.py").write_text("")
    run = RunFolder.at(tmp_path / "run")
    with (
        scheduler(port, *tls),
        worker(address, *tls),
        dask.config.set({f"distributed.comm.tls.{k}": v for k, v in config["distributed.comm.tls"].items()}),
        connect(ClusterChoice(scheduler=address)) as client,
        locked(run) as lease,
    ):
        check_workers(client, lease.folder)
        with pytest.raises(alm.InputError, match="cannot see it"):
            check_workers(client, Lease(RunFolder.at(tmp_path / "not mounted")).folder)
        with worker(address, *tls, cwd=other, PYTHONPATH=str(other)):
            client.wait_for_workers(2, timeout=120)
            with pytest.raises(alm.InputError, match="other versions: code"):
                check_workers(client, lease.folder)


def test_a_slurm_cluster_serves_no_page_to_the_network_and_its_jobs_get_keys(tmp_path, monkeypatch):
    """No job is submitted, so any program of that name will do for sbatch."""
    (tmp_path / "sbatch").touch(0o700)
    monkeypatch.setenv("PATH", str(tmp_path), prepend=os.pathsep)
    given = yaml.safe_load((ROOT / "infra/slurm/jobqueue.yaml").read_text())["jobqueue"]["slurm"]
    given |= {"interface": "lo", "shared-temp-directory": str(tmp_path), "scheduler-options": {"host": "127.0.0.1"}}
    import_module("dask_jobqueue")  # for its defaults
    with dask.config.set({f"jobqueue.slurm.{key}": x for key, x in given.items()}), _slurm_cluster() as cluster:
        assert {each.getsockname()[0] for each in cluster.scheduler.http_server._sockets.values()} == {"127.0.0.1"}
        assert cluster.scheduler_address.startswith("tls://127.0.0.1")
        assert "--dashboard-address 127.0.0.1:0" in cluster.job_script() and "--tls-key" in cluster.job_script()
    assert [path.name for path in tmp_path.iterdir()] == ["sbatch"]


def test_a_second_command_on_a_run_is_refused(tmp_path):
    with locked(RunFolder.at(tmp_path)):
        refused = run_alm("close", EURO_FUND, "--out", tmp_path)
    assert (refused.returncode, "another command" in refused.stderr) == (2, True)


def test_a_deployment_runs_through_a_prefect_server(tmp_path):
    port, prefect_port = free_port(), free_port()
    api = f"http://127.0.0.1:{prefect_port}/api"
    home = {"PREFECT_HOME": str(tmp_path / "prefect"), "PREFECT_SERVER_UI_ENABLED": "false"}

    def found(what):
        return httpx.post(f"{api}/{what}/filter", trust_env=False, timeout=60).json()

    with process(ROOT / "infra/local-cluster.sh", 1, port, prefect_port, **home):
        wait_until(lambda: listens(prefect_port))
        with process(
            sys.executable, "-m", "flows.deployments", PREFECT_API_URL=api, PREFECT_RUNNER_POLL_FREQUENCY="1", **home
        ):
            wait_until(lambda: len(found("deployments")) == 2)
            [deployment] = (each for each in found("deployments") if each["schedules"])
            parameters = {
                "case": str(EURO_FUND),
                "out": str(tmp_path / "{quarter}"),
                "scheduler": f"tcp://127.0.0.1:{port}",
            }
            parameters["sets"] = ["scenarios.count=32", "outputs.parts=[]"]
            url = f"{api}/deployments/{deployment['id']}/create_flow_run"
            run = httpx.post(url, json={"parameters": parameters}, trust_env=False, timeout=60).json()["id"]

            def state():
                return next(each["state_type"] for each in found("flow_runs") if each["id"] == run)

            wait_until(lambda: state() in ("COMPLETED", "FAILED", "CRASHED"))
            assert state() == "COMPLETED"
            wait_until(
                lambda: {"scenarios", "pool", "project", "reduce"} <= {each["name"] for each in found("task_runs")}
            )
            assert "best_estimate" in found("artifacts")[0]["data"]
    assert len(list(Path(tmp_path).glob("20??q?/results.json"))) == 1
