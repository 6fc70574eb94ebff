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
    """A hash of the library's source and data, or of some of its sub-packages and modules."""
    root = Path(__file__).parent
    paths = [root / package for package in packages or (".",)]
    files = [file for path in paths for file in (sorted(path.rglob("*")) if path.is_dir() else [path])]
    files = [file for file in files if file.suffix in (".py", ".toml", ".txt")]
    return fingerprint([file.read_text(encoding="utf-8") for file in files])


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
