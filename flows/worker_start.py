"""Dask runs this in each local worker as it starts."""

import signal


def dask_setup(worker: object) -> None:
    """Ctrl-C reaches every process of a terminal. The command alone answers it, and closes its workers."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
