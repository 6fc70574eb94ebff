"""A case's files in the run's folder, so that workers can build any variant of it without seeing the user's."""

import tempfile
from functools import cache, lru_cache
from pathlib import Path

from alm.case.readers.folder import CaseFolder
from alm.errors import InputError
from alm.store.folder import RunFolder
from alm.store.manifest import INPUTS


def stage_files(run: RunFolder, folder: CaseFolder, hashes: dict[str, str]) -> None:
    for name, digest in hashes.items():
        if not run.exists(f"{INPUTS}/files/{digest}"):
            content = folder.locate(name).read_bytes()
            if folder.hashes[name] != digest:
                raise InputError(f"{name}: it has changed since it was checked. Give the command again.")
            run.write_bytes(f"{INPUTS}/files/{digest}", content)


@cache
def _scratch() -> tempfile.TemporaryDirectory[str]:
    return tempfile.TemporaryDirectory(prefix="alm-inputs-")


@lru_cache(maxsize=1024)
def _local_copy(run: RunFolder, digest: str) -> Path:
    if "://" not in run.url:
        return Path(run.url_of(f"{INPUTS}/files/{digest}"))
    path = Path(tempfile.mkdtemp(dir=_scratch().name), digest)
    path.write_bytes(run.read_bytes(f"{INPUTS}/files/{digest}"))
    return path


class StagedFolder(CaseFolder):
    """Finds each file by the hash that it had for the client."""

    def __init__(self, run: RunFolder, root: Path, hashes: dict[str, str], tables: dict | None = None) -> None:
        super().__init__(root, tables)
        self.run, self.hashes = run, hashes

    def locate(self, name: str) -> Path:
        if name not in self.hashes:
            raise InputError(f"{name}: only some combinations of the grid's values need this file. Vary whole blocks.")
        return _local_copy(self.run, self.hashes[name])
