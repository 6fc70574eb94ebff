"""Prefect flows on Dask clusters, and the command line.

Each name in `__all__` is a Prefect flow that does what the command of that name does. They are the public interface.
"""

import os
from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from flows.studies import close, grid, monitor, movement, nested, orsa, price, ruin, scenarios

__all__ = ["close", "grid", "monitor", "movement", "nested", "orsa", "price", "ruin", "scenarios"]

# Nothing calls out unless the user's own environment says so. Prefect reads these when it is imported.
os.environ.setdefault("DO_NOT_TRACK", "1")
os.environ.setdefault("PREFECT_SERVER_ANALYTICS_ENABLED", "false")
os.environ.setdefault("PREFECT_CLOUD_ENABLE_ORCHESTRATION_TELEMETRY", "false")


def __getattr__(name: str) -> Any:
    """Imported on first use, so that `alm --help` does not wait for Prefect."""
    if name not in __all__:
        raise AttributeError(f"module 'flows' has no attribute {name!r}")
    return getattr(import_module("flows.studies"), name)
