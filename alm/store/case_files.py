"""A case's files in the run's folder, from which workers and later commands build it without the user's."""

import hashlib
import shutil
import tempfile
from collections.abc import Callable, Mapping
from contextlib import suppress
from pathlib import Path
from typing import IO

import pyarrow as pa
from cachetools import LRUCache

from alm.case.case import Case
from alm.errors import DamagedRunError, FailedInputError, InputError
from alm.files.folder import CaseFolder
from alm.files.rule_file import RuleFile, input_name
from alm.fingerprint import fingerprint
from alm.loading.case_file import validated
from alm.loading.load import build_case
from alm.settings.root import Settings
from alm.store.folder import RunFolder
from alm.store.manifest import INPUTS, MANIFEST, Manifest, read_manifest, read_results
from alm.store.marks import is_kept, keep_only, mark_file
from alm.store.own_rules import rules_of
from alm.store.scratch import scratch

FILES = f"{INPUTS}/files"
LARGEST_PLAIN_FILE = 16_000_000
"""Bytes. A larger one is kept as a Zstandard stream."""
_PIECE = 1 << 22


def stage_files(run: RunFolder, paths: Mapping[str, Path], hashes: Mapping[str, str]) -> None:
    """Each under its hash. Those that an earlier case left are removed."""
    files = {
        name: f"{FILES}/{digest}{'.zst' * (paths[name].stat().st_size > LARGEST_PLAIN_FILE)}"
        for name, digest in hashes.items()
    }
    keep_only(run, FILES, files.values())
    for name, file in files.items():
        if not is_kept(run, file):
            _stage(run, file, name, paths[name], hashes[name])


def _stage(run: RunFolder, file: str, name: str, path: Path, digest: str) -> None:
    found, stored = hashlib.sha256(), hashlib.sha256()
    with path.open("rb") as source, run.writing(file) as target:
        while piece := source.read(_PIECE):
            found.update(piece)
            stored.update(packed := pa.compress(piece, "zstd", asbytes=True) if file.endswith(".zst") else piece)
            target.write(packed)
        if found.hexdigest() != digest:
            raise InputError(f"{name}: it has changed since it was checked. Give the command again.")
        mark_file(run, file, stored.hexdigest())


def _open_staged(run: RunFolder, digest: str) -> IO[bytes]:
    if run.exists(f"{FILES}/{digest}.zst"):
        return pa.CompressedInputStream(pa.PythonFile(run.open(f"{FILES}/{digest}.zst"), "r"), "zstd")
    return run.open(f"{FILES}/{digest}")


def _copies(run: RunFolder) -> Path:
    return scratch() / fingerprint(run)


def remove_copies(run: RunFolder) -> None:
    """Those of its inputs that this process has made. A worker may live long after the run."""
    with suppress(OSError):
        shutil.rmtree(_copies(run))


def _local_copy(run: RunFolder, digest: str) -> Path | None:
    """None unless the run holds the file, unchanged."""
    if (path := _copies(run) / digest).exists():
        return path
    path.parent.mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory(dir=path.parent) as folder:
        with Path(folder, digest).open("wb") as target:
            if copy_staged(run, digest, target.write) != digest:
                return None
        with suppress(FileExistsError):  # another thread was quicker
            Path(folder, digest).rename(path)
    return path


def copy_staged(run: RunFolder, digest: str, write: Callable[[bytes], object]) -> str | None:
    """Give `write` the content of a kept input, piece by piece. Returns its hash, or None if it is missing."""
    found = hashlib.sha256()
    try:
        with _open_staged(run, digest) as stream:
            while piece := stream.read(_PIECE):
                found.update(piece)
                write(piece)
    except FileNotFoundError:
        return None
    except OSError as error:
        if error.errno:  # the system's fault, and not one that the decompressor finds in the file
            raise
        return ""
    return found.hexdigest()


class StagedFolder(CaseFolder):
    """Finds each file by the hash that it had when the run was launched."""

    def __init__(
        self, run: RunFolder, hashes: Mapping[str, str], tables: dict | None = None, rules: RuleFile | None = None
    ) -> None:
        super().__init__(Path(), tables)
        self.run, self._staged, self.rules = run, hashes, rules
        if rules:
            self.locate(rules.input_name)

    def locate(self, name: str) -> Path:
        if name not in self._staged:
            raise InputError(f"{name}: only some combinations of the grid's values need this file. Vary whole blocks.")
        if (path := _local_copy(self.run, self._staged[name])) is None:
            raise DamagedRunError(
                f"{self.run.url}: its copy of {name} is missing or has been changed. Restore {FILES}/"
                f"{self._staged[name]}, or give the run's command again with --force."
            )
        self.paths[name], self.hashes[name] = path, self._staged[name]
        return path

    def locate_folder(self, name: str) -> Path:
        _copies(self.run).mkdir(exist_ok=True)
        root = Path(tempfile.mkdtemp(dir=_copies(self.run)))
        for inner in (file for file in self._staged if file.startswith(f"{name}/")):
            link = root / inner.removeprefix(f"{name}/")
            if ".." not in link.parts:
                link.parent.mkdir(parents=True, exist_ok=True)
                link.hardlink_to(self.locate(inner))
        return root


def stored_settings(run: RunFolder, manifest: Manifest) -> Settings:
    return validated(run.url_of(MANIFEST), manifest.given, {}, Settings)


def stored_folder(
    run: RunFolder, manifest: Manifest, rules: RuleFile | None = None, tables: dict | None = None
) -> StagedFolder:
    """A run's own copy of its rules is never run unasked: `rules` is the file that the user has given for it."""
    if rules is None:
        rules_of([(run, manifest)], None)
    return StagedFolder(run, manifest.inputs, tables, rules)


def stored_case(run: RunFolder, manifest: Manifest, rules: RuleFile | None = None) -> Case:
    """The case of a run, from that folder alone."""
    return build_case(stored_settings(run, manifest), stored_folder(run, manifest, rules))


def staged_rules(run: RunFolder, manifest: Manifest) -> RuleFile | None:
    """For a worker. The `manifest` must come from the command, which was given the file, and not from the folder."""
    if not (kept := manifest.rules):
        return None
    return rules_of([(run, manifest)], StagedFolder(run, manifest.inputs).locate(input_name(kept.file)))[0]


_BUILT: LRUCache[str, Case] = LRUCache(1)


def worker_case(run: RunFolder, manifest: Manifest) -> Case:
    """The `stored_case`, kept from task to task."""
    known = _BUILT.get(manifest.key)
    return known or _BUILT.setdefault(manifest.key, stored_case(run, manifest, staged_rules(run, manifest)))


def finished_closing(run: RunFolder) -> Manifest:
    manifest = read_manifest(run)
    if manifest.kind != "closing":
        raise InputError(f"{run.url}: this is a run of the kind '{manifest.kind}', and a closing is needed.")
    if not read_results(run).passed:
        raise FailedInputError(f"{run.url}: a control of this closing failed, so nothing can rest on it.")
    return manifest
