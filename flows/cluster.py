"""The Dask cluster, and running a stage's chunks on it."""

import logging
import shutil
import uuid
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

import dask.config
from dask.system import CPU_COUNT
from distributed import Client, Future, LocalCluster, as_completed, get_worker
from rich.console import Console
from rich.progress import BarColumn, MofNCompleteColumn, Progress, TextColumn, TimeElapsedColumn

from alm.errors import InputError
from alm.store.folder import RunFolder
from alm.store.lock import holds
from alm.store.manifest import versions
from flows.forks import CAN_FORK, ENVIRONMENT, start_fork_server

SLURM = "slurm"
WORKER_WAIT_SECONDS = 120
FAN_IN = 4
_ENVIRONMENT = "distributed.nanny.pre-spawn-environ"


@dataclass(frozen=True)
class ClusterChoice:
    workers: int | None = None
    scheduler: str | None = None

    def __post_init__(self) -> None:
        if self.workers and self.scheduler not in (None, SLURM):
            raise InputError("Give --workers or --scheduler, not both.")


@contextmanager
def connect(choice: ClusterChoice) -> Iterator[Client]:
    """A scheduler runs any code that it is sent, so a local one listens on loopback only."""
    if choice.scheduler == SLURM:
        with _slurm_cluster() as jobs, Client(jobs, set_as_default=False) as client:
            jobs.scale(jobs=choice.workers or 1)
            client.wait_for_workers(1)
            yield client
        return
    if choice.scheduler:
        try:
            client = Client(choice.scheduler, set_as_default=False)
        except (OSError, ValueError, TypeError, RuntimeError) as error:
            raise InputError(f"--scheduler {choice.scheduler}: {error}") from None
        with client:
            client.wait_for_workers(1, timeout=WORKER_WAIT_SECONDS)
            yield client
        return
    start_fork_server()
    method = {"distributed.worker.multiprocessing-method": "forkserver"} if CAN_FORK else {}
    with (
        dask.config.set(method | {_ENVIRONMENT: dask.config.get(_ENVIRONMENT) | ENVIRONMENT}),
        LocalCluster(
            n_workers=choice.workers or CPU_COUNT,
            threads_per_worker=1,
            host="127.0.0.1",
            dashboard_address=None,
            scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
            silence_logs=logging.ERROR,
        ) as cluster,
        Client(cluster, set_as_default=False) as client,
    ):
        yield client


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


def _on_same_versions(ours: dict[str, str], function: Callable[..., Any], *arguments: Any) -> Any:
    """A worker may join after the first check."""
    _compare(get_worker().address, ours, versions())
    return function(*arguments)


def submit(client: Client, function: Callable[..., Any], *arguments: Any, priority: int = 0) -> Future:
    key = f"{function.__name__}-{uuid.uuid4().hex}"
    return client.submit(_on_same_versions, versions(), function, *arguments, key=key, priority=priority)


def fold(client: Client, combine: Callable[[list[Any]], Any], futures: Sequence[Future]) -> Future:
    """Combine neighbours, a few at a time and as soon as they exist, so that the workers never hold them all.

    The order of the additions depends on the number of futures alone.
    """
    while len(futures) > 1:
        futures = [submit(client, combine, futures[n : n + FAN_IN], priority=1) for n in range(0, len(futures), FAN_IN)]
    return futures[0]


def run_chunks(
    client: Client, label: str, function: Callable[..., Any], chunks: Sequence[Any], *shared: Any
) -> list[Future]:
    """Call `function(chunk, *shared)` for each chunk, under a progress bar. The results stay on the workers.

    The first failure is raised, and cancels the rest.
    """
    futures = [submit(client, function, chunk, *shared) for chunk in chunks]
    _watch(client, label, as_completed(futures, loop=client.loop), futures)
    return futures


def fold_chunks(
    client: Client,
    label: str,
    function: Callable[..., Any],
    combine: Callable[[list[Any]], Any],
    chunks: Sequence[Any],
    *shared: Any,
) -> Future:
    """As `run_chunks`, but only the `fold` of the results is kept."""
    futures = [submit(client, function, chunk, *shared) for chunk in chunks]
    total, ending = fold(client, combine, futures), as_completed(futures, loop=client.loop)
    del futures  # a result is freed once nothing here names it
    _watch(client, label, ending, [total])
    return total


def _watch(client: Client, label: str, ending: as_completed, wanted: list[Future]) -> None:
    columns = TextColumn("{task.description:<12}"), BarColumn(), MofNCompleteColumn(), TimeElapsedColumn()
    with Progress(*columns, console=Console(stderr=True), redirect_stdout=False) as progress:
        bar = progress.add_task(label, total=ending.count())
        for future in ending:
            if future.status != "finished":
                try:
                    future.result()
                except BaseException:
                    client.cancel([*wanted, *ending.futures])
                    raise
            progress.advance(bar)
