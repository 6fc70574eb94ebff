"""Which Prefect server a flow reports to: the user's, or a private one that lives as long as the flow."""

import os
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache

from flows.forks import environment


@cache
def _private_server() -> subprocess.Popen[bytes]:
    command = [sys.executable, "-P", "-m", "flows.temporary_server"]
    return subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, start_new_session=True)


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

    with environment(no_proxy=",".join(filter(None, [os.getenv("no_proxy") or os.getenv("NO_PROXY"), "127.0.0.1"]))):
        if PREFECT_API_URL.value() or FlowRunContext.get() or TaskRunContext.get():
            yield
            return
        with _private_server() as server:
            _private_server.cache_clear()  # it ends with this flow
            assert server.stdout is not None
            if not (port := server.stdout.readline().strip()).isdigit():
                raise OSError("The temporary Prefect server did not start.")
            quiet = dict.fromkeys(
                ("PREFECT_LOGGING_TO_API_ENABLED", "PREFECT_CLOUD_ENABLE_ORCHESTRATION_TELEMETRY"), False
            )
            with temporary_settings({"PREFECT_API_URL": f"http://127.0.0.1:{int(port)}/api", **quiet}):
                try:
                    yield
                finally:
                    EventsWorker.drain_all()  # while the server is still there
