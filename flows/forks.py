"""How local workers start. A command forks them from one process that has imported the engine; Python spawns them."""

import gc
import multiprocessing
import os
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from importlib.machinery import ModuleSpec
from typing import Any

ENVIRONMENT = {
    **dict.fromkeys(("OMP_NUM_THREADS", "MKL_NUM_THREADS", "OPENBLAS_NUM_THREADS"), "1"),
    # Dask would have glibc hand freed memory back at once. Paths are many short-lived arrays: that triples their cost.
    "MALLOC_TRIM_THRESHOLD_": str(2**28),
    "MALLOC_MMAP_THRESHOLD_": str(2**25),
    "PYTHONSAFEPATH": "1",  # or a file of the user's, such as flows.py, would be imported for ours
}
start_method = "spawn"


def start_fork_server() -> None:
    """It listens on no network, and ends with this process."""
    global start_method
    if sys.platform == "linux":
        from multiprocessing import forkserver

        os.environ.update(ENVIRONMENT | {"PYTHONHASHSEED": os.getenv("PYTHONHASHSEED", "6640")})  # as Dask sets it
        multiprocessing.get_context(start_method := "forkserver").set_forkserver_preload(["flows.preload"])
        forkserver.ensure_running()


@contextmanager
def environment(**variables: str | None) -> Iterator[None]:
    """None unsets a variable."""
    before = {name: os.environ[name] for name in variables if name in os.environ}
    for name in before:
        os.environ.pop(name, None)
    os.environ.update({name: value for name, value in variables.items() if value is not None})
    try:
        yield
    finally:
        for name in variables:
            os.environ.pop(name, None)
        os.environ.update(before)


@contextmanager
def no_tracker_left() -> Iterator[None]:
    """With its first child, Python starts a process that tracks semaphores, and offers no public way to stop it.

    It ends when its pipe is closed. It is left alone if it ran before, or if a child or a semaphore still needs it.
    """
    from multiprocessing import resource_tracker, util

    tracker: Any = resource_tracker._resource_tracker
    was_running = getattr(tracker, "_fd", True) is not None
    try:
        yield
    finally:
        if not was_running and tracker._fd is not None:
            gc.collect()
            awaiting = list(vars(util)["_finalizer_registry"].values())
            if not multiprocessing.active_children() and not any("SemLock" in repr(x._callback) for x in awaiting):
                pipe, process, tracker._fd, tracker._pid = tracker._fd, tracker._pid, None, None
                os.close(pipe)
                (reaper := threading.Thread(target=os.waitpid, args=(process, 0), daemon=True)).start()
                reaper.join(timeout=2)


@contextmanager
def main_left_alone() -> Iterator[None]:
    """A new process runs the user's script again, unless that looks like a package's `__main__`."""
    main = sys.modules["__main__"]
    before, main.__spec__ = main.__spec__, ModuleSpec("__main__", None)
    try:
        yield
    finally:
        main.__spec__ = before
