"""A private Prefect server for one command: `python -m flows.temporary_server`.

It prints its port once it listens on loopback. It stops, and removes its database, when its standard input closes,
so it does not outlive a command that is killed.
"""

import os
import shutil
import signal
import socket
import sys
import tempfile
import threading

_SETTINGS = {
    "PREFECT_SERVER_REGISTER_BLOCKS_ON_START": "false",
    "PREFECT_SERVER_UI_ENABLED": "false",
    "PREFECT_SERVER_LOGGING_LEVEL": "CRITICAL",
}


def _stop_with_parent(home: str) -> None:
    os.read(sys.stdin.fileno(), 1)
    shutil.rmtree(home, ignore_errors=True)
    os._exit(0)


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
    _serve()


if __name__ == "__main__":
    main()
