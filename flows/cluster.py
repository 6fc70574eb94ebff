"""The Dask cluster that a flow works on."""

import logging
import math
import os
import shutil
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import dask.config
from dask.system import CPU_COUNT
from distributed import Client, LocalCluster, Security, get_worker

from alm.errors import ClusterError, InputError
from alm.store.folder import RunFolder
from alm.store.manifest import versions
from flows import forks, memory

SLURM = "slurm"
WORKER_WAIT_SECONDS = 120
QUEUE_NOTICE_SECONDS = 30
_ENVIRONMENT = "distributed.nanny.pre-spawn-environ"
_NO_PAGES: dict[str, Any] = {f"distributed.{role}.http.routes": [] for role in ("scheduler", "worker")}
"""Each process has a web server even with no dashboard, and it asks for no password."""
_FEWER_TIMERS: dict[str, Any] = {
    "distributed.worker.profile.enabled": False,
    "distributed.admin.tick.interval": "1s",
    "distributed.admin.system-monitor.interval": "2s",
    "distributed.admin.system-monitor.gil.enabled": False,
}
"""They feed a dashboard that a local cluster does not have, and they wake on the cores that the workers need."""
_NO_DASHBOARD = {"dashboard": False, "dashboard_address": "127.0.0.1:0"}
_WORKER_PAGES = "--no-dashboard", "--dashboard-address", "127.0.0.1:0"


@dataclass(frozen=True)
class ClusterChoice:
    client: Client | None = None
    workers: int | None = None
    scheduler: str | None = None

    def __post_init__(self) -> None:
        if self.workers and self.scheduler not in (None, SLURM):
            raise InputError("Give --workers or --scheduler, not both.")
        if self.client is not None and (self.workers or self.scheduler):
            raise InputError("client: give it alone, without workers or scheduler.")
        if self.workers is not None and self.workers < 1:
            raise InputError("workers: give 1 or more.")


@contextmanager
def connect(choice: ClusterChoice) -> Iterator[Client]:
    """A scheduler runs any code that it is sent, so a local one listens on loopback, for this client alone."""
    with ExitStack() as stack:
        if choice.client is not None:
            client = choice.client
        elif choice.scheduler == SLURM:
            jobs = stack.enter_context(_slurm_cluster())
            jobs.scale(jobs=choice.workers or 1)
            client = stack.enter_context(Client(jobs, set_as_default=False))
        elif choice.scheduler:
            try:
                client = stack.enter_context(Client(choice.scheduler, set_as_default=False))
            except (OSError, ValueError, TypeError, RuntimeError) as error:
                raise InputError(f"--scheduler {choice.scheduler}: {error}") from None
        else:
            cluster = stack.enter_context(_local_cluster(choice.workers or CPU_COUNT))
            client = stack.enter_context(Client(cluster, set_as_default=False))
        _wait_for_a_worker(client, is_queued=choice.scheduler == SLURM)
        yield client


def _wait_for_a_worker(client: Client, is_queued: bool) -> None:
    """A paused one counts, since the watchdog reports it. A job may wait for hours in Slurm's queue."""
    deadline = time.monotonic() + (QUEUE_NOTICE_SECONDS if is_queued else WORKER_WAIT_SECONDS)
    while not client.nthreads():
        if time.monotonic() > deadline:
            if not is_queued:
                address = client.scheduler.address
                raise ClusterError(
                    f"The scheduler at {address} has no worker after {WORKER_WAIT_SECONDS} s. Start one."
                )
            advice = "If `squeue` lists no job of yours, they have failed: stop with Ctrl-C, and read their logs."
            print(f"Waiting for Slurm to start a worker. {advice}", file=sys.stderr)
            deadline = math.inf
        time.sleep(0.1)


@contextmanager
def _local_cluster(workers: int) -> Iterator[LocalCluster]:
    variables = {name: str(x) for name, x in dask.config.get(_ENVIRONMENT).items() if x is not None} | forks.ENVIRONMENT
    with (
        forks.main_left_alone(),
        forks.no_tracker_left(),
        dask.config.set(_NO_PAGES | _FEWER_TIMERS),
        forks.environment(**{"PYTHONHASHSEED": "6640"} | variables),  # Dask sets them here, and would leave them
        dask.config.set({"distributed.worker.multiprocessing-method": forks.start_method, _ENVIRONMENT: variables}),
        LocalCluster(
            n_workers=workers,
            threads_per_worker=1,
            host="127.0.0.1",
            dashboard_address=None,
            scheduler_kwargs=_NO_DASHBOARD,
            security=True,  # TLS, with keys that are made now and that only this process and its workers have
            preload=["flows.worker_start"],
            silence_logs=logging.CRITICAL,  # a task's error comes back to the command, which reports it once
        ) as cluster,
    ):
        yield cluster


@contextmanager
def _slurm_cluster() -> Iterator[Any]:
    """As Dask's configuration describes it under `jobqueue.slurm`. It has TLS if the jobs can be handed keys."""
    try:
        from dask_jobqueue import SLURMCluster
    except ImportError:
        raise InputError("--scheduler slurm: install canton-alm[slurm].") from None
    if not (
        dask.config.get("jobqueue.slurm.cores")
        and dask.config.get("jobqueue.slurm.interface")
        and shutil.which("sbatch")
    ):
        raise InputError("--scheduler slurm: it needs sbatch, and cores, memory and interface under jobqueue.slurm.")
    options = _NO_DASHBOARD | (dask.config.get("jobqueue.slurm.scheduler-options", None) or {})
    arguments = [*_WORKER_PAGES, *(dask.config.get("jobqueue.slurm.worker-extra-args", None) or ())]
    with ExitStack() as stack:
        keys = None
        if shared := dask.config.get("jobqueue.slurm.shared-temp-directory", None):
            folder = tempfile.TemporaryDirectory(prefix=".alm-keys-", dir=Path(os.path.expandvars(shared)).expanduser())
            keys = _keys_in(Path(stack.enter_context(folder)))
        given: dict[str, Any] = {"scheduler_options": options, "worker_extra_args": arguments, "security": keys}
        yield stack.enter_context(SLURMCluster(silence_logs=logging.CRITICAL, **given))


def _keys_in(folder: Path) -> Security:
    """New ones, as files. The folder must be private."""
    made, files = Security.temporary(), {"cert": folder / "cert.pem", "key": folder / "key.pem"}
    files["cert"].write_text(made.tls_client_cert, encoding="ascii")
    files["key"].write_text(made.tls_client_key, encoding="ascii")
    by_role = {f"tls_{role}_{kind}": str(files[kind]) for role in ("client", "scheduler", "worker") for kind in files}
    return Security(require_encryption=True, tls_ca_file=str(files["cert"]), **by_role)


def check_workers(client: Client, run: RunFolder) -> None:
    """Refuse workers that run other versions than this process, or that do not see the run's folder."""
    for worker, theirs in client.run(versions, on_error="return").items():
        _compare(worker, versions(), theirs)
    blind = [worker for worker, sees in client.run(run.is_held, on_error="return").items() if sees is not True]
    if blind:
        raise InputError(
            f"--out {run.url}: the workers at {', '.join(blind)} cannot see it. Use a shared disk, or s3://."
        )


def _compare(worker: str, ours: dict[str, str], theirs: object) -> None:
    if not isinstance(theirs, dict):
        raise InputError(f"The worker at {worker} cannot run canton-alm: {theirs}")
    if gaps := [
        f"{name} {theirs.get(name)} there, {mine} here" for name, mine in ours.items() if theirs.get(name) != mine
    ]:
        raise InputError(f"The worker at {worker} has other versions: {'; '.join(gaps)}. Install the same on both.")


def on_same_versions(ours: dict[str, str], function: Callable[..., Any], *arguments: Any) -> Any:
    """A worker may join after the first check."""
    _compare(get_worker().address, ours, versions())
    start, result = time.perf_counter(), function(*arguments)
    if time.perf_counter() - start > memory.LONG_TASK_SECONDS:
        memory.give_back()
    return result
