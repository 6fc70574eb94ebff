"""Reading a run's files against the hashes that were taken when they were written."""

import asyncio
import hashlib
import json
from collections.abc import AsyncIterator, Iterable, Mapping
from typing import Any

from zarr.abc.store import ByteRequest, Store
from zarr.core.buffer import Buffer, BufferPrototype
from zarr.storage import MemoryStore

from alm.errors import DamagedRunError
from alm.store.folder import RunFolder

Hashes = dict[str, str]
"""SHA-256, by the path of a file in its run."""
MISSING, CHANGED = "missing", "changed"
SEAL = "seal"


def sha256(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def seal_of(content: Any) -> str:
    """The hash that a JSON file holds of the rest of itself."""
    return sha256(json.dumps(content).encode())


def damaged(run: RunFolder, file: str, state: str) -> DamagedRunError:
    what = "it is missing" if state == MISSING else "it has changed since it was written"
    cure = "Restore it from a copy, or give the run's command again with --force, which makes it again."
    return DamagedRunError(f"{run.url_of(file)}: {what}. {cure}")


def read_checked(run: RunFolder, file: str, recorded: str) -> bytes:
    """`recorded` is its hash, or the start of it."""
    try:
        content = run.read_bytes(file)
    except FileNotFoundError:
        raise damaged(run, file, MISSING) from None
    if not sha256(content).startswith(recorded):
        raise damaged(run, file, CHANGED)
    return content


def hashes_of(run: RunFolder, files: Iterable[str]) -> Hashes:
    """Of those that exist, as they are now."""

    def of(file: str) -> str | None:
        try:
            with run.open(file) as stream:
                return hashlib.file_digest(stream, "sha256").hexdigest()  # type: ignore[arg-type]
        except (FileNotFoundError, NotADirectoryError, IsADirectoryError):
            return None

    names = list(files)
    return {file: found for file, found in zip(names, run.each(of, names), strict=True) if found}


def faults(recorded: Mapping[str, str], run: RunFolder) -> dict[str, str]:
    """MISSING or CHANGED, for each file that is not as recorded."""
    found = hashes_of(run, recorded)
    return {file: CHANGED if file in found else MISSING for file, own in recorded.items() if found.get(file) != own}


class CheckedStore(Store):
    """A Zarr store that gives only the recorded files, and only unchanged. Zarr alone takes a lost chunk for NaN."""

    supports_writes, supports_deletes, supports_listing = False, False, True

    def __init__(self, run: RunFolder, name: str, hashes: Hashes) -> None:
        super().__init__(read_only=True)
        self._run, self._root, self._hashes = run, f"{name}/", hashes

    def __eq__(self, other: object) -> bool:
        return self is other

    async def get(self, key: str, prototype: BufferPrototype, byte_range: ByteRequest | None = None) -> Buffer | None:
        if (file := self._root + key) not in self._hashes:
            return None
        wanted = self._run, file, self._hashes[file]
        content = await asyncio.to_thread(read_checked, *wanted) if self._run.is_remote else read_checked(*wanted)
        whole = prototype.buffer.from_bytes(content)
        return await MemoryStore({key: whole}).get(key, prototype, byte_range) if byte_range else whole

    async def get_partial_values(
        self, prototype: BufferPrototype, key_ranges: Iterable[tuple[str, ByteRequest | None]]
    ) -> list[Buffer | None]:
        return [await self.get(key, prototype, part) for key, part in key_ranges]

    async def exists(self, key: str) -> bool:
        return self._root + key in self._hashes

    async def set(self, key: str, value: Buffer) -> None:
        self._check_writable()

    async def delete(self, key: str) -> None:
        self._check_writable()

    async def list_prefix(self, prefix: str) -> AsyncIterator[str]:
        for file in sorted(self._hashes):
            if file.startswith(self._root + prefix):
                yield file.removeprefix(self._root)

    async def list_dir(self, prefix: str) -> AsyncIterator[str]:
        folder = f"{prefix.rstrip('/')}/".lstrip("/")
        for name in {key.removeprefix(folder).partition("/")[0]: None async for key in self.list_prefix(folder)}:
            yield name

    def list(self) -> AsyncIterator[str]:
        return self.list_prefix("")
