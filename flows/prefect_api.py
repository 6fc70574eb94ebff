"""Which Prefect server a flow reports to: the user's, or a private one that lives as long as the flow."""

import os
import secrets
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from typing import Any
from urllib.parse import urlsplit

from flows.forks import environment


@cache
def _private_server() -> tuple[subprocess.Popen[bytes], str]:
    """With its password, since loopback is open to every account. Others can read a command line, but not this."""
    command, password = [sys.executable, "-P", "-m", "flows.temporary_server"], f"alm:{secrets.token_hex(16)}"
    variables = os.environ | {"PREFECT_SERVER_API_AUTH_STRING": password}
    pipes: dict[str, Any] = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    return subprocess.Popen(command, env=variables, start_new_session=True, **pipes), password


def _without_proxy(api: str | None) -> dict[str, str | None]:
    """The variables with which a server on this machine is reached directly.

    The HTTP client prepares every proxy that is named, even one that it will not use, and it cannot prepare SOCKS.
    """
    if api and urlsplit(api).hostname not in ("127.0.0.1", "localhost"):
        return {}
    socks = [n for n, x in os.environ.items() if n.lower().endswith("_proxy") and x.lower().startswith("socks")]
    direct = filter(None, [os.getenv("no_proxy") or os.getenv("NO_PROXY"), "127.0.0.1", "localhost"])
    return {**dict.fromkeys(socks), "no_proxy": ",".join(direct)}


def start_prefect_early() -> None:
    """While the engine is being imported. If a profile turns out to name a server, this one is left unused."""
    if not os.getenv("PREFECT_API_URL"):
        _private_server()


@contextmanager
def prefect_server() -> Iterator[None]:
    """A subflow reports where its parent does."""
    from prefect.context import FlowRunContext, TaskRunContext
    from prefect.events.worker import EventsWorker
    from prefect.settings import PREFECT_API_URL, temporary_settings

    with environment(**_without_proxy(PREFECT_API_URL.value())):
        if PREFECT_API_URL.value() or FlowRunContext.get() or TaskRunContext.get():
            yield
            return
        server, password = _private_server()
        with server:
            _private_server.cache_clear()  # it ends with this flow
            assert server.stdout is not None
            if not (port := server.stdout.readline().strip()).isdigit():
                raise OSError("The temporary Prefect server did not start.")
            quiet = dict.fromkeys(
                ("PREFECT_LOGGING_TO_API_ENABLED", "PREFECT_CLOUD_ENABLE_ORCHESTRATION_TELEMETRY"), False
            )
            access = {"PREFECT_API_URL": f"http://127.0.0.1:{int(port)}/api", "PREFECT_API_AUTH_STRING": password}
            with temporary_settings({**access, **quiet}):
                try:
                    yield
                finally:
                    EventsWorker.drain_all()  # while the server is still there
