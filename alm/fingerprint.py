"""Hashes that tell whether two computations have the same inputs and the same code."""

import dataclasses
import hashlib
from collections.abc import Iterator, Mapping
from datetime import date
from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd
from pydantic import BaseModel


def fingerprint(*values: object) -> str:
    """A hash of the content of `values` that is the same in every process."""
    digest = hashlib.sha256()
    for piece in _pieces(values):
        digest.update(len(piece).to_bytes(8, "little"))
        digest.update(piece)
    return digest.hexdigest()[:20]


@cache
def code_fingerprint(*packages: str) -> str:
    """A hash of the source and data of the library and its flows, or of some of the library's packages and modules.

    It is the same on every system, and for a clone and a wheel.
    """
    root = Path(__file__).parent
    paths = [root / package for package in packages] or [root, root.parent / "flows"]
    files = {
        file.relative_to(root.parent).as_posix(): file
        for path in paths
        for file in (path.rglob("*") if path.is_dir() else [path])
        if file.suffix in (".py", ".toml", ".txt", ".yaml") and not file.name.startswith(".")
    }
    own = (name for name in files if not name.startswith(f"{root.name}/examples/"))
    return fingerprint({name: files[name].read_text(encoding="utf-8") for name in own})


def _pieces(value: object) -> Iterator[bytes]:
    yield type(value).__name__.encode()
    if value is None or isinstance(value, str | int | float | date | np.generic):
        yield repr(value).encode()
    elif isinstance(value, np.ndarray) and value.dtype != object:
        yield repr((value.shape, value.dtype.str)).encode()
        yield value.tobytes()
    elif isinstance(value, pd.DataFrame):
        yield from _pieces((list(value.columns), pd.util.hash_pandas_object(value, index=False).to_numpy()))
    elif isinstance(value, BaseModel):
        yield value.model_dump_json().encode()
    elif dataclasses.is_dataclass(value):
        yield from _pieces([getattr(value, field.name) for field in dataclasses.fields(value) if field.compare])
    elif isinstance(value, Mapping):
        yield from _pieces(sorted(value.items()))
    elif isinstance(value, list | tuple):
        yield str(len(value)).encode()
        for item in value:
            yield from _pieces(item)
    else:
        raise TypeError(f"No fingerprint for a {type(value).__name__}")
