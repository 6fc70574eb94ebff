"""An asset-liability engine for French life insurers.

The names listed in `__all__` are the public interface. Everything else may change between releases.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from alm.errors import InputError

if TYPE_CHECKING:
    from alm.case.case import Case
    from alm.loading.load import load_case
    from alm.store.run import Run, open_run
    from alm.studies.closing.stages import value
    from alm.valuation.results import ControlError, Results

__all__ = ["Case", "ControlError", "InputError", "Results", "Run", "load_case", "open_run", "value"]

# Imported on first use, so that `alm --help` does not wait for Numba and pandas.
_HOMES = {
    "Case": "alm.case.case",
    "ControlError": "alm.valuation.results",
    "Results": "alm.valuation.results",
    "Run": "alm.store.run",
    "open_run": "alm.store.run",
    "load_case": "alm.loading.load",
    "value": "alm.studies.closing.stages",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'alm' has no attribute {name!r}")
    return getattr(import_module(_HOMES[name]), name)
