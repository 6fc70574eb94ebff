"""A run's folder, on disk or on any file system that fsspec knows."""

import json
import os
import posixpath
import re
import shutil
import tempfile
import time
import uuid
from collections.abc import Callable, Iterable, Iterator, Mapping
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from os import PathLike
from pathlib import Path, PurePath
from typing import IO, Any, Self, TypeVar

import fsspec

from alm.errors import InputError, LostFolderError
from alm.files.clutter import is_clutter
from alm.store.scratch import scratch

T = TypeVar("T")
PROGRESS, LOCK = "progress", ".lock"
HALF_WRITTEN = re.compile(r"(.*/)?\.[0-9a-f]{32}\.draft")
"""The name of a file until it is whole."""
_REQUESTS, _BATCH = 16, 256  # at once to a remote store; files changed between two looks at the lock


@dataclass(frozen=True)
class RunFolder:
    """Only its address, so that it travels to workers. The address has forward slashes on every system."""

    url: str
    holder: tuple[str, str] | None = None
    """The address of the locked folder, and a command's token. Nothing is changed once the lock has another."""

    @classmethod
    def at(cls, location: str | PathLike[str]) -> Self:
        text = str(location)
        if text.startswith("file://"):
            text = fsspec.url_to_fs(text)[1]
        if "://" not in text:
            path = location if isinstance(location, PurePath) else Path(text)
            return cls((path if path.is_absolute() else Path(path).expanduser().absolute()).as_posix())
        try:
            fsspec.get_filesystem_class(text.partition("://")[0])
        except (ImportError, ValueError) as error:
            raise InputError(f"{text}: {error}. For s3://, install canton-alm[s3].") from None
        return cls(text.rstrip("/"))

    @property
    def is_remote(self) -> bool:
        return "://" in self.url

    def url_of(self, name: str) -> str:
        return f"{self.url}/{name}" if name else self.url

    def inner(self, name: str) -> Self:
        return replace(self, url=self.url_of(name))

    def is_same(self, other: "RunFolder") -> bool:
        """However the two addresses are spelt, and through whatever links."""
        if self.is_remote or other.is_remote:
            (ours, here), (theirs, there) = self.locate(""), other.locate("")
            return ours.protocol == theirs.protocol and posixpath.normpath(here) == posixpath.normpath(there)
        one, two = Path(self.url).resolve(), Path(other.url).resolve()
        return one == two or (one.exists() and two.exists() and one.samefile(two))

    def is_held(self) -> bool:
        if self.holder is None:
            return True
        try:
            return RunFolder(self.holder[0]).read_bytes(LOCK).startswith(self.holder[1].encode())
        except FileNotFoundError:
            return False

    def check_held(self) -> None:
        if self.holder and not self.is_held():
            raise LostFolderError(f"{self.holder[0]}: another command has taken this folder over, so this one stops.")

    def locate(self, name: str) -> tuple[fsspec.AbstractFileSystem, str]:
        files, path = fsspec.url_to_fs(self.url_of(name))
        files.invalidate_cache()  # other processes write here too
        return files, path

    def each(self, function: Callable[[str], T], names: Iterable[str]) -> list[T]:
        """On a remote store each file is a wait, so they are taken side by side."""
        if not self.is_remote:
            return list(map(function, names))
        with ThreadPoolExecutor(_REQUESTS) as threads:
            return list(threads.map(function, names))

    def exists(self, name: str) -> bool:
        if not self.is_remote:
            return Path(self.url, name).exists()
        files, path = self.locate(name)
        return bool(files.exists(path))

    def names(self, folder: str = "") -> list[str]:
        """What `folder` holds: nothing if it does not exist."""
        try:
            if self.is_remote:
                files, path = self.locate(folder)
                found = [posixpath.basename(entry) for entry in files.ls(path, detail=False)]
            else:
                found = [entry.name for entry in Path(self.url, folder).iterdir()]
        except FileNotFoundError:
            return []
        return sorted(name for name in found if name and not is_clutter(name))

    def files(self, name: str = "", with_clutter: bool = False) -> list[str]:
        """Every file under `name`, or itself if it is one."""
        if self.is_remote:
            files, path = self.locate(name)
            found = [file.removeprefix(path) for file in files.find(path) if not file.endswith("/")]
        elif Path(top := self.url_of(name)).is_file():
            found = [""]
        else:
            found = []
            for folder, _, own in os.walk(top):
                inner = folder[len(top) :].replace(os.sep, "/")
                found += [f"{inner}/{file}" for file in own]
        named = ((name + file).lstrip("/") for file in found)
        return sorted(file for file in named if with_clutter or not is_clutter(file.rpartition("/")[2]))

    def read_bytes(self, name: str) -> bytes:
        if not self.is_remote:
            return Path(self.url_of(name)).read_bytes()
        files, path = self.locate(name)
        return bytes(files.cat_file(path))

    def read_json(self, name: str) -> Any:
        return json.loads(self.read_bytes(name))

    def open(self, name: str) -> IO[bytes]:
        if not self.is_remote:
            return Path(self.url_of(name)).open("rb")
        files, path = self.locate(name)
        stream: IO[bytes] = files.open(path, "rb")
        return stream

    def write_bytes(self, name: str, content: bytes) -> None:
        self.write_files({name: content})

    def write_json(self, name: str, content: Any) -> None:
        self.write_bytes(name, json_bytes(content))

    def write_files(self, contents: Mapping[str, bytes]) -> None:
        """By name. Each is all or nothing: a reader never sees half a file."""

        def write(name: str) -> None:
            if self.is_remote:
                files, path = self.locate(name)
                files.pipe_file(path, contents[name])
            else:
                with _drafted(Path(self.url_of(name))) as draft:
                    draft.write_bytes(contents[name])

        self._change(write, contents)

    @contextmanager
    def writing(self, name: str) -> Iterator[IO[bytes]]:
        """For a file too large to hold in memory."""
        if not self.is_remote:
            with _drafted(Path(self.url_of(name))) as draft, draft.open("wb") as file:
                yield file
                self.check_held()
            return
        with tempfile.TemporaryDirectory(dir=scratch()) as local:
            with Path(local, "file").open("wb") as file:
                yield file
            self.check_held()
            files, path = self.locate(name)
            files.put_file(file.name, path)

    def copy_from(self, source: "RunFolder", names: Iterable[str]) -> None:
        """Within one file system. On disk they are hard links if they can be, since no file is changed in place."""

        def copy(name: str) -> None:
            if self.is_remote:
                files, path = self.locate(name)
                files.cp_file(source.locate(name)[1], path)
                return
            target, original = Path(self.url_of(name)), source.url_of(name)
            if target.exists() and target.samefile(original):
                return
            with _drafted(target) as draft:
                try:
                    draft.hardlink_to(original)
                except OSError:
                    shutil.copyfile(original, draft)

        self._change(copy, names)

    def flush(self, names: Iterable[str]) -> None:
        """Wait until these files would outlast a power cut."""

        def flush(name: str) -> None:
            with suppress(PermissionError), Path(self.url_of(name)).open("r+b") as file:
                os.fsync(file.fileno())

        if not self.is_remote:
            with ThreadPoolExecutor(_REQUESTS) as threads:
                list(threads.map(flush, names))

    def remove_files(self, names: Iterable[str]) -> None:
        """Those that exist, and the folders that this empties. A name is never taken for a pattern or a folder."""

        def remove(name: str) -> None:
            if self.is_remote:
                files, path = self.locate(name)
                with suppress(FileNotFoundError):
                    files.rm_file(path)
                return
            with suppress(FileNotFoundError):
                _patiently(Path(self.url_of(name)).unlink)

        self._change(remove, listed := list(names))
        folders = set() if self.is_remote else set(map(posixpath.dirname, listed))
        while folders := folders - {""}:
            deepest = max(folder.count("/") for folder in folders)
            for folder in [folder for folder in folders if folder.count("/") == deepest]:
                folders.remove(folder)
                with suppress(OSError):
                    Path(self.url_of(folder)).rmdir()
                    folders.add(posixpath.dirname(folder))

    def _change(self, function: Callable[[str], None], names: Iterable[str]) -> None:
        listed = list(names)
        for first in range(0, len(listed), _BATCH):
            self.check_held()
            self.each(function, listed[first : first + _BATCH])


def json_bytes(content: Any) -> bytes:
    return json.dumps(content, indent=2, allow_nan=False).encode() + b"\n"


@contextmanager
def _drafted(path: Path) -> Iterator[Path]:
    """Where to write what then takes the place of `path` in one step."""
    draft = path.with_name(f".{uuid.uuid4().hex}.draft")
    draft.parent.mkdir(parents=True, exist_ok=True)
    try:
        yield draft
        _patiently(lambda: draft.replace(path))
    except OSError as error:
        if error.errno and error.filename in (None, str(draft)):
            raise OSError(error.errno, error.strerror, str(path)) from error
        raise
    finally:
        draft.unlink(missing_ok=True)


def _patiently(change: Callable[[], object]) -> None:
    """Windows refuses to replace or remove a file while a reader, such as a virus scanner, has it open."""
    for pause in (0.01, 0.1, 0.5, 1):
        try:
            change()
            return
        except PermissionError:
            time.sleep(pause)
    change()
