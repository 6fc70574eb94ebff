"""The marks under `progress/`. Each holds the hashes of files that the run wrote, and nothing else is the run's.

A store has a mark for its layout and one for each block. Any other file has a mark of its own.
"""

import json
from collections.abc import Iterable
from typing import Any

import pandas as pd

from alm.files.csv import csv_bytes
from alm.store.checked import CHANGED, MISSING, SEAL, Hashes, damaged, read_checked, seal_of, sha256
from alm.store.folder import PROGRESS, RunFolder

_OF_FILES, _SUFFIX = f"{PROGRESS}/files", ".mark"


def mark_bytes(mark: str, files: Hashes, **more: Any) -> bytes:
    content = more | {"files": dict(sorted(files.items()))}
    return json.dumps(content | {SEAL: seal_of([mark, content])}).encode()


def read_mark(run: RunFolder, mark: str) -> Hashes:
    try:
        content = run.read_json(mark)
        if content.pop(SEAL) == seal_of([mark, content]) and all(map(is_inside, content["files"])):
            return dict(content["files"])
    except FileNotFoundError:
        raise damaged(run, mark, MISSING) from None
    except (ValueError, KeyError, TypeError, AttributeError):
        pass
    raise damaged(run, mark, CHANGED)


def is_inside(file: str) -> bool:
    """Whether a path that a run records stays in its folder, on any system."""
    parts = file.replace("\\", "/").split("/")
    return ".." not in parts and "" not in parts and ":" not in parts[0]


def mark_of(file: str) -> str:
    """Of a file that is in no store."""
    return f"{_OF_FILES}/{file.replace('/', '+')}{_SUFFIX}"


def mark_file(run: RunFolder, file: str, digest: str) -> None:
    """Before the file is there, so that a run that is killed leaves none that it does not know as its own."""
    run.write_bytes(mark_of(file), mark_bytes(mark_of(file), {file: digest}))


def keep(run: RunFolder, file: str, content: bytes) -> None:
    """Write a file as part of the run."""
    mark_file(run, file, sha256(content))
    run.write_bytes(file, content)


def keep_csv(run: RunFolder, file: str, table: pd.DataFrame) -> None:
    keep(run, file, csv_bytes(table))


def is_kept(run: RunFolder, file: str) -> bool:
    return run.exists(mark_of(file)) and run.exists(file)


def read_kept(run: RunFolder, file: str) -> bytes:
    return read_checked(run, file, read_mark(run, mark_of(file))[file])


def kept_files(run: RunFolder) -> list[str]:
    marks = (name for name in run.names(_OF_FILES) if name.endswith(_SUFFIX))
    return list(filter(is_inside, (name.removesuffix(_SUFFIX).replace("+", "/") for name in marks)))


def keep_only(run: RunFolder, folder: str, files: Iterable[str]) -> None:
    """Remove the other files that a run wrote in that folder."""
    others = {file for file in kept_files(run) if file.startswith(f"{folder}/")}.difference(files)
    run.remove_files(others)
    run.remove_files(map(mark_of, others))
