"""How the steps of a projection are compiled, and the records that hold their state."""

import sys
from collections.abc import Callable
from functools import cache
from typing import Any, TypeVar, cast, get_type_hints

import numba
import numpy as np

F = TypeVar("F", bound=Callable[..., Any])

# Sums may be reordered, which lets loops use vector instructions; NaN and infinity keep their meaning.
# Without Numba's runtime (_nrt) a step cannot allocate, and passing it an array counts no references.
_OPTIONS: dict[str, Any] = {
    "fastmath": {"reassoc", "contract", "nsz"},
    "error_model": "numpy",
    "_nrt": False,
    "no_cfunc_wrapper": True,
}


def step(function: F) -> F:
    """Compile a step of the kernel. Only other compiled functions can call it."""
    return cast(F, numba.njit(forceinline=True, **_OPTIONS | {"no_cpython_wrapper": True})(function))


def inlined(function: F) -> F:
    """A step that is copied into its callers before they are compiled. Only such a step can return a record."""
    return cast(F, numba.njit(inline="always", **_OPTIONS)(function))


def entry(function: F) -> F:
    """Compile a function that Python calls: it is cached on disk and releases the GIL."""
    try:
        return cast(F, numba.njit(cache=True, nogil=True, **_OPTIONS)(function))
    except RuntimeError:  # Numba has found no folder that it may write to
        _warn_of_no_cache()
        return cast(F, numba.njit(nogil=True, **_OPTIONS)(function))


@cache
def _warn_of_no_cache() -> None:
    advice = "so each process compiles it again. Set NUMBA_CACHE_DIR to a folder that you can write to."
    print(f"warning: the compiled code cannot be kept on disk, {advice}", file=sys.stderr)


def record_type(layout: type) -> np.dtype:
    """The NumPy record with one float for each field of the class `layout`."""
    return np.dtype((np.record, [(name, np.float64) for name in get_type_hints(layout)]))
