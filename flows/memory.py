"""Giving freed memory back, which allocators would otherwise keep in holes that later stages cannot use."""

import ctypes
import gc
import platform

import pyarrow as pa

LONG_TASK_SECONDS = 0.4
"""After a shorter one, taking the pages again would cost too large a share of the next."""
_GLIBC = ctypes.CDLL(None) if platform.libc_ver()[0] == "glibc" else None


def give_back() -> None:
    gc.collect()
    pa.default_memory_pool().release_unused()
    if _GLIBC:
        _GLIBC.malloc_trim(0)
