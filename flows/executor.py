"""Prefect tasks are a study's stages, and Dask tasks are their chunks."""

import uuid
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from typing import Any, TypeVar

from distributed import Client, Future, KilledWorker, as_completed
from prefect import task
from prefect.cache_policies import NO_CACHE
from prefect.context import TaskRunContext
from rich.console import Console
from rich.progress import BarColumn, MofNCompleteColumn, Progress, TextColumn, TimeElapsedColumn

from alm.errors import ClusterError, InputError, LostFolderError
from alm.store.manifest import versions
from alm.studies.executor import Executor, Pending
from flows.cluster import on_same_versions
from flows.watchdog import LESS_MEMORY, Watchdog

T = TypeVar("T")
RETRIES = 2
TIDYING_SECONDS = 5


def _is_worth_retrying(task: object, run: object, state: Any) -> bool:
    return not isinstance(state.result(raise_on_failure=False), InputError | LostFolderError | ClusterError)


class FlowExecutor(Executor):
    def __init__(self, client: Client, check_lease: Callable[[], None] = lambda: None) -> None:
        super().__init__()
        self._client, self.threads = client, max(sum(client.nthreads().values()), 1)
        self._outside = TaskRunContext.get()
        self.watchdog = Watchdog(client, check_lease)

    def stage(self, name: str, function: Callable[..., T], *arguments: Any) -> T:
        """Its arguments and its result are kept from Prefect, which would walk through them."""
        if TaskRunContext.get() is not self._outside:  # a closing within a stage is part of that stage
            return function(*arguments)
        made, timed, inherited = [], super().stage, {each.key for each in self.watchdog.tasks()}
        retries: dict[str, Any] = {
            "retries": RETRIES,
            "retry_delay_seconds": 2,
            "retry_condition_fn": _is_worth_retrying,
        }

        @task(name=name, task_run_name=name, cache_policy=NO_CACHE, persist_result=False, **retries)
        def run() -> None:
            self._revive(inherited)
            try:
                made.append(timed(name, function, *arguments))
            except BaseException:
                self.watchdog.cancel(inherited)
                raise

        run()
        return made[-1]

    def _revive(self, keys: set[Any]) -> None:
        """A stage hands tasks on before they end. One that failed would give each later attempt the same error."""
        if failed := [each for each in self.watchdog.tasks() if each.key in keys and each.status == "error"]:
            with suppress(KeyError):  # Dask raises it afterwards, for an input of theirs that we no longer hold
                self._client.retry(failed)

    def submit(self, function: Callable[..., Any], *arguments: Any, priority: int = 0) -> Future:
        key = f"{function.__name__}-{uuid.uuid4().hex}"
        with self._explained():
            given = on_same_versions, versions(), function, *arguments
            return self.watchdog.add(self._client.submit(*given, key=key, priority=priority))

    def gather(self, pending: Pending) -> Any:
        with self._explained():
            return self._client.gather(pending)

    def everywhere(self, function: Callable[..., Any], *arguments: Any) -> None:
        super().everywhere(function, *arguments)
        with suppress(Exception):
            self._client.run(function, *arguments, on_error="ignore", callback_timeout=TIDYING_SECONDS)

    @contextmanager
    def _explained(self) -> Iterator[None]:
        """Dask would say only that a task was cancelled, or that it killed its workers."""
        try:
            if not self.watchdog.reason:
                yield
                return
        except KilledWorker as error:
            cause = "A task ended every worker that tried it, most often for lack of memory."
            raise ClusterError(f"{cause} {LESS_MEMORY}") from error
        except Exception:
            if not self.watchdog.reason:
                raise
        raise self.watchdog.reason

    def combine(self, function: Callable[[list[Any]], Any], few: list[Pending]) -> Future:
        return self.submit(function, few, priority=2)

    def map(self, label: str, function: Callable[..., Any], chunks: Iterable[tuple], *shared: Any) -> list[Future]:
        """A chunk goes before the tasks that prepare later ones, so that their results do not pile up."""
        futures = [self.submit(function, *chunk, *shared, priority=1) for chunk in chunks]
        self._watch(label, as_completed(futures, loop=self._client.loop))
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
        self._watch(label, ending)
        return total

    def _watch(self, label: str, ending: as_completed) -> None:
        """Under a progress bar, if there is a label. The first failure is raised."""
        columns = TextColumn("{task.description:<12}"), BarColumn(), MofNCompleteColumn(), TimeElapsedColumn()
        console, hidden = Console(stderr=True, force_jupyter=False), not (label and ending.count())
        with Progress(*columns, console=console, redirect_stdout=False, disable=hidden) as progress:
            bar = progress.add_task(label, total=ending.count())
            for future in ending:
                if future.status != "finished":
                    with self._explained():
                        future.result()
                progress.advance(bar)
