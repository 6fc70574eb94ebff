"""Each process's private temporary folder. It holds copies of users' inputs, so none is left behind for long."""

import os
import shutil
import tempfile
from contextlib import suppress
from functools import cache
from multiprocessing.util import Finalize
from pathlib import Path
from typing import Any

import locket

_PREFIX, _LOCK, _READY = "alm-scratch-", "lock", "ready"


def scratch() -> Path:
    """It goes when this process ends. If the process is killed, the next one to need such a folder removes it."""
    folder = _of_process(os.getpid())[0]
    folder.mkdir(mode=0o700, exist_ok=True)  # a worker may outlive the system's own cleaning
    return folder


def remove_scratch() -> None:
    """For a process that is about to end abruptly."""
    _of_process(os.getpid())[1]()


@cache
def _of_process(pid: int) -> tuple[Path, Finalize]:
    """The folder, and what removes it. Unlike `atexit`, that also runs when a forked worker ends."""
    remove_abandoned()
    folder = Path(tempfile.mkdtemp(prefix=_PREFIX))
    lock = locket.lock_file(str(folder / _LOCK))
    lock.acquire()
    (folder / _READY).touch()  # until now, a free lock did not mean a dead owner
    return folder, Finalize(None, _remove, (folder, lock), exitpriority=0)


def remove_abandoned() -> None:
    """The folders of this user's processes that have died: the system has freed their locks."""
    for folder in Path(tempfile.gettempdir()).glob(f"{_PREFIX}*"):
        with suppress(OSError, locket.LockError):
            is_ours = not hasattr(os, "getuid") or folder.lstat().st_uid == os.getuid()
            if is_ours and (folder / _READY).exists():
                lock = locket.lock_file(str(folder / _LOCK), timeout=0)
                lock.acquire()
                _remove(folder, lock)


def _remove(folder: Path, lock: Any) -> None:
    """Its content goes first. What Windows keeps because it is open is then still found by the next process."""
    lock.release()
    with suppress(OSError):
        for inner in folder.iterdir():
            if inner.is_dir():
                shutil.rmtree(inner)
        shutil.rmtree(folder)
