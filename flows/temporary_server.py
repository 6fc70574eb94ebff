"""A private Prefect server for one command: `python -m flows.temporary_server`.

It prints its port once it listens on loopback. It stops, and removes its database, when its standard input closes,
so it does not outlive a command that is killed. It asks for the password in PREFECT_SERVER_API_AUTH_STRING.
"""

import asyncio
import gc
import os
import signal
import socket
import sqlite3
import threading
import uuid
from contextlib import closing, suppress
from importlib.metadata import version
from pathlib import Path

from alm.store.scratch import remove_abandoned, remove_scratch, scratch

_SETTINGS = {
    "PREFECT_SERVER_DATABASE_MIGRATE_ON_START": "false",
    "PREFECT_SERVER_REGISTER_BLOCKS_ON_START": "false",
    "PREFECT_SERVER_UI_ENABLED": "false",
    "PREFECT_SERVER_LOGGING_LEVEL": "CRITICAL",
}


def _stop_with_parent(pipe: int) -> None:
    os.read(pipe, 1)
    remove_scratch()
    remove_abandoned()  # the command's own, if it was killed
    os._exit(0)


def _parents_pipe() -> int:
    """Moved away from standard input. On Windows, a thread that waits there can block another's imports."""
    pipe = os.dup(0)
    with Path(os.devnull).open("rb") as nothing:
        os.dup2(nothing.fileno(), 0)
    return pipe


def _copy(source: Path, target: Path) -> None:
    with (
        closing(sqlite3.connect(f"{source.as_uri()}?mode=ro", uri=True)) as old,
        closing(sqlite3.connect(target)) as new,
    ):
        old.backup(new)
        new.execute("PRAGMA journal_mode=DELETE")  # so that it is one file


def _migrate(database: Path) -> None:
    """Making an empty database takes longer than all the rest, so one is kept in the user's cache folder."""
    from prefect.server.database import provide_database_interface

    cache = Path(os.getenv("XDG_CACHE_HOME") or "~/.cache").expanduser().absolute() / "canton-alm"
    empty, draft = cache / f"prefect-{version('prefect')}.db", cache / f"{uuid.uuid4().hex}.draft"
    try:
        return _copy(empty, database)
    except sqlite3.Error:
        database.unlink(missing_ok=True)
    asyncio.run(provide_database_interface().create_db())
    with suppress(OSError, sqlite3.Error):
        cache.mkdir(parents=True, exist_ok=True)
        _copy(database, draft)
        draft.replace(empty)


def _serve() -> None:
    import uvicorn
    from prefect.server.api.server import create_app

    server = uvicorn.Server(uvicorn.Config(create_app(ephemeral=True), log_level="critical"))
    listener = socket.create_server(("127.0.0.1", 0))
    print(listener.getsockname()[1], flush=True)  # requests wait in the socket's queue until the server is up
    server.run([listener])


def main() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    home = scratch() / "prefect"
    home.mkdir()
    threading.Thread(target=_stop_with_parent, args=(_parents_pipe(),), daemon=True).start()
    database = {
        "PREFECT_HOME": str(home),
        "PREFECT_SERVER_DATABASE_CONNECTION_URL": f"sqlite+aiosqlite:///{home.as_posix()}/prefect.db",
    }
    os.environ.update(_SETTINGS | database)
    gc.set_threshold(100_000)
    _migrate(home / "prefect.db")
    _serve()


if __name__ == "__main__":
    main()
