"""A private Prefect server for one command: `python -m flows.temporary_server`.

It prints its port once it listens on loopback. It stops, and removes its database, when its standard input closes,
so it does not outlive a command that is killed.
"""

import asyncio
import gc
import os
import shutil
import signal
import socket
import sqlite3
import sys
import tempfile
import threading
import uuid
from contextlib import closing, suppress
from importlib.metadata import version
from pathlib import Path

_SETTINGS = {
    "PREFECT_SERVER_DATABASE_MIGRATE_ON_START": "false",
    "PREFECT_SERVER_REGISTER_BLOCKS_ON_START": "false",
    "PREFECT_SERVER_UI_ENABLED": "false",
    "PREFECT_SERVER_LOGGING_LEVEL": "CRITICAL",
}


def _stop_with_parent(home: str) -> None:
    os.read(sys.stdin.fileno(), 1)
    shutil.rmtree(home, ignore_errors=True)
    os._exit(0)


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
    home = tempfile.mkdtemp(prefix="alm-prefect-")
    threading.Thread(target=_stop_with_parent, args=(home,), daemon=True).start()
    database = {
        "PREFECT_HOME": home,
        "PREFECT_SERVER_DATABASE_CONNECTION_URL": f"sqlite+aiosqlite:///{home}/prefect.db",
    }
    os.environ.update(_SETTINGS | database)
    gc.set_threshold(100_000)
    _migrate(Path(home, "prefect.db"))
    _serve()


if __name__ == "__main__":
    main()
