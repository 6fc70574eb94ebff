"""Local workers are forked from one process that has imported the engine. It starts while the inputs are being read."""

import multiprocessing
import os
import sys

CAN_FORK = sys.platform == "linux"
ENVIRONMENT = {
    **dict.fromkeys(("OMP_NUM_THREADS", "MKL_NUM_THREADS", "OPENBLAS_NUM_THREADS"), "1"),
    # Dask would have glibc hand freed memory back at once. Paths are many short-lived arrays: that triples their cost.
    "MALLOC_TRIM_THRESHOLD_": str(2**28),
    "MALLOC_MMAP_THRESHOLD_": str(2**25),
}


def start_fork_server() -> None:
    """It listens on no network, and ends with this process."""
    if CAN_FORK:
        from multiprocessing import forkserver

        os.environ.update(ENVIRONMENT | {"PYTHONHASHSEED": os.getenv("PYTHONHASHSEED", "6640")})  # as Dask sets it
        multiprocessing.get_context("forkserver").set_forkserver_preload(["flows.preload"])
        forkserver.ensure_running()
