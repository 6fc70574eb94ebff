"""One command at a time on a run's folder. A command that dies leaves nothing to clear."""

import threading
import time
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import NamedTuple

import locket

from alm.errors import InputError, LostFolderError
from alm.store.folder import LOCK, RunFolder

BEAT_SECONDS, MISSED_BEATS = 2.0, 6


class Lease:
    """A command's hold on a folder. Through `folder`, it and its workers can write only while it lasts."""

    def __init__(self, run: RunFolder) -> None:
        self.token = uuid.uuid4().hex
        self.folder = RunFolder(run.url, (run.url, self.token))
        self.renewed: float | None = None  # on an object store
        self.is_taken, self.fault = False, ""

    def check(self) -> None:
        """Raises `LostFolderError` if the command must stop. It asks nothing of the store."""
        if self.is_taken:
            raise LostFolderError(f"{self.folder.url}: another command has taken this folder over, so this one stops.")
        if self.renewed and (silence := time.monotonic() - self.renewed) > BEAT_SECONDS * MISSED_BEATS:
            raise LostFolderError(
                f"{self.folder.url}: its lock was not renewed for {silence:.0f} s{self.fault}, so another command "
                "may have taken it over. Give the command again to resume."
            )


@contextmanager
def locked(run: RunFolder) -> Iterator[Lease]:
    lease = Lease(run)
    with _leased(run, lease) if run.is_remote else _held(run, lease):
        yield lease


def _busy(run: RunFolder) -> InputError:
    return InputError(f"--out {run.url}: another command is working there. Wait for it, or choose another folder.")


@contextmanager
def _held(run: RunFolder, lease: Lease) -> Iterator[None]:
    """The system frees the lock when its process ends."""
    Path(run.url).mkdir(parents=True, exist_ok=True)
    lock = locket.lock_file(run.url_of(f"{LOCK}.held"), timeout=0)
    try:
        lock.acquire()
    except locket.LockError:
        raise _busy(run) from None
    try:
        run.write_bytes(LOCK, lease.token.encode())
        yield
    finally:
        lock.release()


class Seen(NamedTuple):
    """The lock on an object store, as it was read."""

    version: str | None
    content: bytes


def look(run: RunFolder) -> Seen | None:
    files, path = run.locate(LOCK)
    try:
        return Seen(files.info(path).get("ETag"), run.read_bytes(LOCK))
    except FileNotFoundError:
        return None


def rewrite(run: RunFolder, seen: Seen | None, token: str) -> bool:
    """Write the lock, unless it has changed since it was `seen`. The store decides, so only one command can win."""
    files, path = run.locate(LOCK)
    condition = {"mode": "create"} if seen is None else {"IfMatch": seen.version} if seen.version else {}
    try:
        files.pipe_file(path, f"{token} {time.time()}".encode(), **condition)
    except OSError:
        if (now := look(run)) == seen:
            raise
        return now is not None and now.content.startswith(token.encode())  # only the answer was lost
    return True


@contextmanager
def _leased(run: RunFolder, lease: Lease) -> Iterator[None]:
    """An object store has no locks: the holder rewrites the file, and one that stops changing is taken over."""
    _take(run, lease)
    done = threading.Event()
    thread = threading.Thread(target=_beat, args=(run, lease, done), daemon=True)
    thread.start()
    try:
        yield
    finally:
        done.set()
        thread.join(BEAT_SECONDS * MISSED_BEATS)
        with suppress(Exception):  # it is another's by now, or it will run out
            lease.folder.remove_files([LOCK])


def _take(run: RunFolder, lease: Lease) -> None:
    seen = look(run)
    for _ in range(MISSED_BEATS):
        if seen:
            time.sleep(BEAT_SECONDS)
            if (now := look(run)) not in (seen, None):
                raise _busy(run)
            seen = now
    if not rewrite(run, seen, lease.token):
        raise _busy(run)
    lease.renewed = time.monotonic()
    if seen:  # some stores ignore the condition, and the last of two writers then wins
        time.sleep(BEAT_SECONDS)
        if not lease.folder.is_held():
            raise _busy(run)


def _beat(run: RunFolder, lease: Lease, done: threading.Event) -> None:
    while not (lease.is_taken or done.wait(BEAT_SECONDS)):
        try:
            seen = look(run)
            if seen and seen.content.startswith(lease.token.encode()) and rewrite(run, seen, lease.token):
                lease.renewed, lease.fault = time.monotonic(), ""
            else:
                lease.is_taken = True
        except Exception as error:  # a client library has faults of its own, which are no `OSError`
            lease.fault = f" ({error})"
