"""Which Prefect server a flow reports to: the user's, or a private one that lives as long as the command."""

import os
import subprocess
import sys
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from functools import cache
from typing import Any

# Nothing calls out unless the user's own environment says so.
_DEFAULTS = {
    "DO_NOT_TRACK": "1",
    "PREFECT_SERVER_ANALYTICS_ENABLED": "false",
    "PREFECT_CLOUD_ENABLE_ORCHESTRATION_TELEMETRY": "false",
    "PREFECT_LOGGING_LEVEL": "WARNING",
}


def _set_defaults() -> None:
    for name, value in _DEFAULTS.items():
        os.environ.setdefault(name, value)


@cache
def _private_server() -> subprocess.Popen[bytes]:
    _set_defaults()
    command = [sys.executable, "-P", "-m", "flows.temporary_server"]
    return subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, start_new_session=True)


def start_prefect_early() -> None:
    """While the inputs are being read. If a profile turns out to name a server, this one is left unused."""
    if not os.getenv("PREFECT_API_URL"):
        _private_server()


@contextmanager
def starting_prefect() -> Iterator[Callable[[], AbstractContextManager[Any]]]:
    """Start a server if none is configured, without waiting for it.

    Yields a function that does wait, and whose result is the context to run flows in.
    """
    _set_defaults()
    os.environ["no_proxy"] = ",".join(filter(None, [os.getenv("no_proxy") or os.getenv("NO_PROXY"), "127.0.0.1"]))
    from prefect.settings import PREFECT_API_URL, PREFECT_LOGGING_TO_API_ENABLED, temporary_settings

    if PREFECT_API_URL.value():
        yield nullcontext
        return

    with _private_server() as server:
        _private_server.cache_clear()  # it ends with this flow

        def ready() -> AbstractContextManager[Any]:
            assert server.stdout is not None
            port = server.stdout.readline().strip()
            if not port.isdigit():
                raise OSError("The temporary Prefect server did not start.")
            url = f"http://127.0.0.1:{int(port)}/api"
            return temporary_settings({PREFECT_API_URL: url, PREFECT_LOGGING_TO_API_ENABLED: False})

        yield ready
