"""Small results that a run keeps under a hash of their inputs, so that none is computed twice."""

import io
from collections.abc import Callable, Iterable

import numpy as np

from alm.controls import Caution, Control
from alm.store.folder import RunFolder
from alm.store.manifest import VALUATIONS
from alm.store.marks import is_kept, keep, keep_only, read_kept
from alm.valuation.estimators import Estimate
from alm.valuation.figures import Valuation

_STATES = {"True": True, "False": False, "None": None}
_CAUTION = "caution"


def kept(run: RunFolder, key: str, value: Callable[[], Valuation]) -> Valuation:
    """The valuation that the run holds under `key`, or else a new one, which it then holds.

    It has each batch's error, so that differences between valuations stay paired.
    """
    file = f"{VALUATIONS}/{key}.npz"
    if not is_kept(run, file):
        estimates, controls = value()
        arrays = {name: np.r_[e.value, [] if e.errors is None else e.errors] for name, e in estimates.items()}
        states = np.array([[c.name, _state(c), c.detail] for c in controls], dtype=str)
        np.savez(stream := io.BytesIO(), allow_pickle=False, **arrays, **{"": states})
        keep(run, file, stream.getvalue())
    with np.load(io.BytesIO(read_kept(run, file))) as stored:
        arrays = dict(stored)
    controls = [
        Caution(name, None, detail) if state == _CAUTION else Control(name, _STATES[state], detail)
        for name, state, detail in arrays.pop("").tolist()
    ]
    return Valuation(
        {name: Estimate(float(a[0]), a[1:] if len(a) > 1 else None) for name, a in arrays.items()}, controls
    )


def _state(control: Control) -> str:
    return _CAUTION if isinstance(control, Caution) else str(control.passed)


def keep_valuations(run: RunFolder, keys: Iterable[str]) -> None:
    """And no other."""
    keep_only(run, VALUATIONS, (f"{VALUATIONS}/{key}.npz" for key in keys))
