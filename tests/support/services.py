"""Real servers on loopback, for the length of a test."""

import os
import signal
import socket
import subprocess
import sys
import time
from contextlib import contextmanager, suppress
from pathlib import Path

import pytest
from s3fs import S3FileSystem

from tests.support.cases import ROOT


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


def wait_until(condition, seconds=240):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "timed out"
        time.sleep(0.25)


def listens(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


@contextmanager
def process(*command, cwd=ROOT, **variables):
    """In a process group of its own, which ends with the block."""
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    environment = os.environ | {"PATH": path, "PYTHONPATH": str(ROOT)} | variables
    started = subprocess.Popen(
        list(map(str, command)), env=environment, cwd=cwd, start_new_session=True, stdout=subprocess.DEVNULL
    )
    try:
        yield started
    finally:
        with suppress(ProcessLookupError):
            os.killpg(started.pid, signal.SIGKILL)
        started.wait()


@contextmanager
def object_store():
    """An S3 server with the bucket `runs`, which this process then talks to."""
    port = free_port()
    with process("moto_server", "-H", "127.0.0.1", "-p", port) as server, pytest.MonkeyPatch.context() as patch:
        patch.setenv("AWS_ENDPOINT_URL", f"http://127.0.0.1:{port}")
        wait_until(lambda: listens(port))
        S3FileSystem.clear_instance_cache()
        S3FileSystem().mkdir("runs")
        try:
            yield server
        finally:
            S3FileSystem.clear_instance_cache()


def worker(address, *options, **variables):
    quiet = "--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"
    return process("dask", "worker", address, "--nthreads", 1, "--no-nanny", *quiet, *options, **variables)


def scheduler(port, *options, **variables):
    quiet = "--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"
    return process("dask", "scheduler", "--port", port, *quiet, *options, **variables)
