"""Looking after a command while it waits for its workers, so that no wait is silent and none is endless."""

import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from typing import Any
from weakref import WeakSet

from dask.utils import format_bytes
from distributed import Client, Future

from alm.errors import ClusterError

LOOK_SECONDS, STALLED_SECONDS = 1.0, 30.0
LESS_MEMORY = (
    "Use fewer workers, so that each has more memory, or a smaller execution.scenario_block or "
    "execution.model_point_block."
)


class Watchdog:
    """It knows a command's tasks. When the command must stop it cancels them, which ends every wait, and keeps why.

    `check_lease` raises if the run's folder is lost.
    """

    def __init__(self, client: Client, check_lease: Callable[[], None]) -> None:
        self._client, self._check_lease = client, check_lease
        self._tasks: WeakSet[Future] = WeakSet()
        self._guard, self._ended = threading.Lock(), threading.Event()
        self._said: set[str] = set()
        self._awaited: set[Any] = set()
        self._moved = time.monotonic()
        self.reason: OSError | None = None

    def __enter__(self) -> None:
        threading.Thread(target=self._watch, daemon=True).start()

    def __exit__(self, *failure: object) -> None:
        self._ended.set()

    def add(self, task: Future) -> Future:
        with self._guard:
            self._tasks.add(task)
        return task

    def tasks(self) -> list[Future]:
        """Those whose results are still wanted."""
        with self._guard:
            return list(self._tasks)

    def cancel(self, spared: set[Any]) -> None:
        """All but the tasks of these keys."""
        with suppress(Exception):  # the scheduler may be what was lost
            self._client.cancel([task for task in self.tasks() if task.key not in spared])

    def _watch(self) -> None:
        while not self._ended.wait(LOOK_SECONDS):
            try:
                self._check_lease()
                self._check_workers()
            except OSError as reason:
                self.reason = self.reason or reason
            if self.reason:
                self.cancel(set())

    def _check_workers(self) -> None:
        """Dask pauses a worker that is short of memory. It goes on only if a task that ends frees some."""
        try:
            workers = self._client.scheduler_info(n_workers=-1)["workers"]
        except Exception:  # the tasks themselves fail if the scheduler is lost
            return
        paused = {address: _memory(address, each) for address, each in workers.items() if each["status"] == "paused"}
        for address, memory in paused.items():
            self._say(address, f"{memory}, and is paused.")
        awaited = {task.key for task in self.tasks() if not task.done()}
        is_busy = any(each["metrics"].get("task_counts", {}).get("executing") for each in workers.values())
        if is_busy or not awaited or awaited != self._awaited:
            self._awaited, self._moved = awaited, time.monotonic()
        elif time.monotonic() - self._moved > STALLED_SECONDS:
            if paused:
                raise ClusterError(f"{'; '.join(paused.values())}, and stays paused. {LESS_MEMORY}")
            if not workers:
                self._say("", "the cluster has no worker left. Start one, or stop with Ctrl-C and resume later.")

    def _say(self, subject: str, warning: str) -> None:
        if subject not in self._said:
            self._said.add(subject)
            print(f"warning: {warning}", file=sys.stderr)


def _memory(address: str, worker: dict[str, Any]) -> str:
    used, limit = format_bytes(worker["metrics"].get("memory", 0)), format_bytes(worker["memory_limit"] or 0)
    return f"the worker at {address} uses {used} of its {limit}"
