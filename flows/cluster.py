"""The Dask cluster, and running a stage's chunks on it."""

import logging
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

from dask.system import CPU_COUNT
from distributed import Client, Future, LocalCluster, as_completed
from rich.console import Console
from rich.progress import BarColumn, MofNCompleteColumn, Progress, TextColumn, TimeElapsedColumn

from alm.errors import InputError


@dataclass(frozen=True)
class ClusterChoice:
    workers: int | None = None
    scheduler: str | None = None

    def __post_init__(self) -> None:
        if self.workers and self.scheduler:
            raise InputError("Give --workers or --scheduler, not both.")


@contextmanager
def connect(choice: ClusterChoice) -> Iterator[Client]:
    """A scheduler runs any code that it is sent, so a local one listens on loopback only."""
    if choice.scheduler:
        with Client(choice.scheduler, set_as_default=False) as client:
            yield client
        return
    with (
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


def run_chunks(
    client: Client, label: str, function: Callable[..., Any], chunks: Sequence[Any], *shared: Any
) -> list[Future]:
    """Call `function(chunk, *shared)` for each chunk, under a progress bar. The results stay on the workers.

    The first failure is raised, and cancels the rest.
    """
    futures = [client.submit(function, chunk, *shared, pure=False) for chunk in chunks]
    columns = TextColumn("{task.description:<12}"), BarColumn(), MofNCompleteColumn(), TimeElapsedColumn()
    with Progress(*columns, console=Console(stderr=True), redirect_stdout=False) as progress:
        bar = progress.add_task(label, total=len(futures))
        for future in as_completed(futures, loop=client.loop):
            if future.status != "finished":
                try:
                    future.result()
                except BaseException:
                    client.cancel(futures)
                    raise
            progress.advance(bar)
    return futures
