"""The Dask cluster that a flow works on."""

import logging
import shutil
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from typing import Any

import dask.config
from dask.system import CPU_COUNT
from distributed import Client, LocalCluster, get_worker

from alm.errors import InputError
from alm.store.folder import RunFolder
from alm.store.lock import holds
from alm.store.manifest import versions
from flows import forks, memory

SLURM = "slurm"
WORKER_WAIT_SECONDS = 120
_ENVIRONMENT = "distributed.nanny.pre-spawn-environ"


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
    """A scheduler runs any code that it is sent, so a local one listens on loopback only."""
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
        client.wait_for_workers(1, timeout=None if choice.scheduler == SLURM else WORKER_WAIT_SECONDS)
        yield client


@contextmanager
def _local_cluster(workers: int) -> Iterator[LocalCluster]:
    variables = {name: str(x) for name, x in dask.config.get(_ENVIRONMENT).items() if x is not None} | forks.ENVIRONMENT
    with (
        forks.main_left_alone(),
        forks.environment(**{"PYTHONHASHSEED": "6640"} | variables),  # Dask sets them here, and would leave them
        dask.config.set({"distributed.worker.multiprocessing-method": forks.start_method, _ENVIRONMENT: variables}),
        LocalCluster(
            n_workers=workers,
            threads_per_worker=1,
            host="127.0.0.1",
            dashboard_address=None,
            scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
            silence_logs=logging.ERROR,
        ) as cluster,
    ):
        yield cluster


def _slurm_cluster() -> Any:
    """As Dask's configuration describes it under `jobqueue.slurm`."""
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
    return SLURMCluster()


def check_workers(client: Client, run: RunFolder, token: str) -> None:
    """Refuse workers that run other versions than this process, or that do not see the run's folder."""
    for worker, theirs in client.run(versions, on_error="return").items():
        _compare(worker, versions(), theirs)
    blind = [worker for worker, sees in client.run(holds, run, token, on_error="return").items() if sees is not True]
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
