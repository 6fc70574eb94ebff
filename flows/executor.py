"""Prefect tasks are a study's stages, and Dask tasks are their chunks."""

import uuid
from collections.abc import Callable, Iterable
from typing import Any, TypeVar

from distributed import Client, Future, as_completed
from prefect import task
from prefect.cache_policies import NO_CACHE
from prefect.context import TaskRunContext
from rich.console import Console
from rich.progress import BarColumn, MofNCompleteColumn, Progress, TextColumn, TimeElapsedColumn

from alm.errors import InputError
from alm.store.manifest import versions
from alm.studies.executor import Executor, Pending
from flows.cluster import on_same_versions

T = TypeVar("T")
RETRIES = 2


def _is_worth_retrying(task: object, run: object, state: Any) -> bool:
    return not isinstance(state.result(raise_on_failure=False), InputError)


class FlowExecutor(Executor):
    def __init__(self, client: Client) -> None:
        super().__init__()
        self._client, self.threads = client, max(sum(client.nthreads().values()), 1)
        self._outside = TaskRunContext.get()

    def stage(self, name: str, function: Callable[..., T], *arguments: Any) -> T:
        """Its arguments and its result are kept from Prefect, which would walk through them."""
        if TaskRunContext.get() is not self._outside:  # a closing within a stage is part of that stage
            return function(*arguments)
        made, timed = [], super().stage
        retries: dict[str, Any] = {
            "retries": RETRIES,
            "retry_delay_seconds": 2,
            "retry_condition_fn": _is_worth_retrying,
        }

        @task(name=name, task_run_name=name, cache_policy=NO_CACHE, persist_result=False, **retries)
        def run() -> None:
            made.append(timed(name, function, *arguments))

        run()
        return made[-1]

    def submit(self, function: Callable[..., Any], *arguments: Any, priority: int = 0) -> Future:
        key = f"{function.__name__}-{uuid.uuid4().hex}"
        return self._client.submit(on_same_versions, versions(), function, *arguments, key=key, priority=priority)

    def gather(self, pending: Pending) -> Any:
        return self._client.gather(pending)

    def combine(self, function: Callable[[list[Any]], Any], few: list[Pending]) -> Future:
        return self.submit(function, few, priority=2)

    def map(self, label: str, function: Callable[..., Any], chunks: Iterable[tuple], *shared: Any) -> list[Future]:
        """A chunk goes before the tasks that prepare later ones, so that their results do not pile up."""
        futures = [self.submit(function, *chunk, *shared, priority=1) for chunk in chunks]
        self._watch(label, as_completed(futures, loop=self._client.loop), futures)
        return futures

    def map_fold(
        self,
        label: str,
        function: Callable[..., Any],
        combine: Callable[..., Any],
        chunks: Iterable[tuple],
        *shared: Any,
    ) -> Pending:
        futures = [self.submit(function, *chunk, *shared, priority=1) for chunk in chunks]
        total, ending = self.fold(combine, futures), as_completed(futures, loop=self._client.loop)
        del futures  # a result is freed once nothing here names it
        self._watch(label, ending, [total])
        return total

    def _watch(self, label: str, ending: as_completed, wanted: list[Future]) -> None:
        """Under a progress bar, if there is a label. The first failure is raised, and cancels the rest."""
        columns = TextColumn("{task.description:<12}"), BarColumn(), MofNCompleteColumn(), TimeElapsedColumn()
        console, hidden = Console(stderr=True, force_jupyter=False), not (label and ending.count())
        with Progress(*columns, console=console, redirect_stdout=False, disable=hidden) as progress:
            bar = progress.add_task(label, total=ending.count())
            for future in ending:
                if future.status != "finished":
                    try:
                        future.result()
                    except BaseException:
                        self._client.cancel([*wanted, *ending.futures])
                        raise
                progress.advance(bar)
