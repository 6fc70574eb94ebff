"""One command at a time on a run's folder. A command that dies leaves nothing to clear."""

import threading
import time
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import fsspec
import locket

from alm.errors import InputError
from alm.store.folder import RunFolder

LOCK = ".lock"
BEAT_SECONDS, MISSED_BEATS = 2.0, 6


@contextmanager
def locked(run: RunFolder) -> Iterator[str]:
    """Yields a token that the file LOCK starts with, by which a worker can tell that it sees this very folder."""
    token = uuid.uuid4().hex
    with _leased(run, token) if "://" in run.url else _held(run, token):
        yield token


def _busy(run: RunFolder) -> InputError:
    return InputError(f"--out {run.url}: another command is working there. Wait for it, or choose another folder.")


@contextmanager
def _held(run: RunFolder, token: str) -> Iterator[None]:
    """The system frees the lock when its process ends."""
    Path(run.url).mkdir(parents=True, exist_ok=True)
    lock = locket.lock_file(run.url_of(f"{LOCK}.held"), timeout=0)
    try:
        lock.acquire()
    except locket.LockError:
        raise _busy(run) from None
    try:
        run.write_bytes(LOCK, token.encode())
        yield
    finally:
        lock.release()


@contextmanager
def _leased(run: RunFolder, token: str) -> Iterator[None]:
    """An object store has no locks: the holder rewrites the file, and one that stops changing is taken over."""

    def holder() -> bytes:
        try:
            return run.read_bytes(LOCK)
        except FileNotFoundError:
            return b""

    if seen := holder():
        for _ in range(MISSED_BEATS):
            time.sleep(BEAT_SECONDS)
            if holder() not in (seen, b""):
                raise _busy(run)
        run.remove(LOCK)
    files, path = fsspec.url_to_fs(run.url_of(LOCK))
    try:
        files.pipe_file(path, token.encode(), mode="create")
    except FileExistsError:
        raise _busy(run) from None
    done = threading.Event()

    def beat() -> None:
        while not done.wait(BEAT_SECONDS):
            with suppress(OSError):
                if holder().startswith(token.encode()):
                    run.write_bytes(LOCK, f"{token} {time.time()}".encode())

    thread = threading.Thread(target=beat, daemon=True)
    thread.start()
    try:
        yield
    finally:
        done.set()
        thread.join()
        if holder().startswith(token.encode()):
            run.remove(LOCK)


def holds(run: RunFolder, token: str) -> bool:
    return run.exists(LOCK) and run.read_bytes(LOCK).startswith(token.encode())
