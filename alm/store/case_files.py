"""A case's files in the run's folder, from which workers and later commands build it without the user's."""

import hashlib
import shutil
import tempfile
from collections.abc import Mapping
from functools import cache, lru_cache
from pathlib import Path
from typing import IO

import pyarrow as pa
from cachetools import LRUCache

from alm.case.case import Case
from alm.errors import FailedInputError, InputError
from alm.files.folder import CaseFolder
from alm.loading.case_file import validated
from alm.loading.load import build_case
from alm.settings.root import Settings
from alm.store.folder import RunFolder
from alm.store.manifest import INPUTS, MANIFEST, Manifest, read_manifest, read_results

FILES = f"{INPUTS}/files"
LARGEST_PLAIN_FILE = 16_000_000
"""Bytes. A larger one is kept as a Zstandard stream."""
_PIECE = 1 << 22


def stage_files(run: RunFolder, paths: Mapping[str, Path], hashes: Mapping[str, str]) -> None:
    """Each under its hash. Those that an earlier case left are removed."""
    held = {name.partition(".")[0]: name for name in run.names(FILES) if not name.startswith(".")}
    for digest in held.keys() - hashes.values():
        run.remove(f"{FILES}/{held[digest]}")
    for name, digest in hashes.items():
        if digest not in held:
            _stage(run, name, paths[name], digest)


def _stage(run: RunFolder, name: str, path: Path, digest: str) -> None:
    is_large, found = path.stat().st_size > LARGEST_PLAIN_FILE, hashlib.sha256()
    with path.open("rb") as source, run.writing(f"{FILES}/{digest}{'.zst' * is_large}") as target:
        while piece := source.read(_PIECE):
            found.update(piece)
            target.write(pa.compress(piece, "zstd", asbytes=True) if is_large else piece)
        if found.hexdigest() != digest:
            raise InputError(f"{name}: it has changed since it was checked. Give the command again.")


def open_staged(run: RunFolder, digest: str) -> IO[bytes]:
    if run.exists(f"{FILES}/{digest}.zst"):
        return pa.CompressedInputStream(pa.PythonFile(run.open(f"{FILES}/{digest}.zst"), "r"), "zstd")
    return run.open(f"{FILES}/{digest}")


@cache
def _scratch() -> tempfile.TemporaryDirectory[str]:
    return tempfile.TemporaryDirectory(prefix="alm-inputs-")


@lru_cache(maxsize=1024)
def _local_copy(run: RunFolder, digest: str) -> Path | None:
    """None unless the run holds the file, unchanged."""
    path = Path(tempfile.mkdtemp(dir=_scratch().name), digest)
    try:
        with open_staged(run, digest) as source, path.open("wb") as target:
            shutil.copyfileobj(source, target, _PIECE)
    except FileNotFoundError:
        return None
    with path.open("rb") as file:
        return path if hashlib.file_digest(file, "sha256").hexdigest() == digest else None


class StagedFolder(CaseFolder):
    """Finds each file by the hash that it had when the run was launched."""

    def __init__(self, run: RunFolder, hashes: Mapping[str, str], tables: dict | None = None) -> None:
        super().__init__(Path(), tables)
        self.run, self._staged = run, hashes

    def locate(self, name: str) -> Path:
        if name not in self._staged:
            raise InputError(f"{name}: only some combinations of the grid's values need this file. Vary whole blocks.")
        if (path := _local_copy(self.run, self._staged[name])) is None:
            raise InputError(f"{self.run.url}: its copy of {name} is missing or has been changed.")
        self.paths[name], self.hashes[name] = path, self._staged[name]
        return path

    def locate_folder(self, name: str) -> Path:
        root = Path(tempfile.mkdtemp(dir=_scratch().name))
        for inner in (file for file in self._staged if file.startswith(f"{name}/")):
            link = root / inner.removeprefix(f"{name}/")
            if ".." not in link.parts:
                link.parent.mkdir(parents=True, exist_ok=True)
                link.hardlink_to(self.locate(inner))
        return root


def stored_settings(run: RunFolder, manifest: Manifest) -> Settings:
    return validated(run.url_of(MANIFEST), manifest.given, {}, Settings)


def stored_case(run: RunFolder, manifest: Manifest) -> Case:
    """The case of a run, from that folder alone."""
    return build_case(stored_settings(run, manifest), StagedFolder(run, manifest.inputs))


_BUILT: LRUCache[str, Case] = LRUCache(1)


def worker_case(run: RunFolder, manifest: Manifest) -> Case:
    """The `stored_case`, kept from task to task."""
    return _BUILT.get(manifest.key) or _BUILT.setdefault(manifest.key, stored_case(run, manifest))


def finished_closing(run: RunFolder) -> Manifest:
    manifest = read_manifest(run)
    if manifest.kind != "closing":
        raise InputError(f"{run.url}: this is a run of the kind '{manifest.kind}', and a closing is needed.")
    if not read_results(run).passed:
        raise FailedInputError(f"{run.url}: a control of this closing failed, so nothing can rest on it.")
    return manifest
