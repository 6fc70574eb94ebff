"""A run's folder, on any file system that fsspec knows."""

import json
import tempfile
import uuid
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from os import PathLike
from pathlib import Path, PurePosixPath
from typing import IO, Any, Self

import fsspec
import pandas as pd

from alm.errors import InputError
from alm.files.csv import csv_bytes

PROGRESS = "progress"


@dataclass(frozen=True)
class RunFolder:
    """Only its address, so that it travels to workers."""

    url: str

    @classmethod
    def at(cls, location: str | PathLike[str]) -> Self:
        text = str(location).removeprefix("file://")
        if "://" in text:
            try:
                fsspec.get_filesystem_class(text.partition("://")[0])
            except (ImportError, ValueError) as error:
                raise InputError(f"{text}: {error}. For s3://, install canton-alm[s3].") from None
        return cls(text.rstrip("/") if "://" in text else str(Path(text).expanduser().absolute()))

    def url_of(self, name: str) -> str:
        return f"{self.url}/{name}" if name else self.url

    def _locate(self, name: str) -> tuple[fsspec.AbstractFileSystem, str]:
        files, path = fsspec.url_to_fs(self.url_of(name))
        files.invalidate_cache()  # other processes write here too
        return files, path

    def exists(self, name: str) -> bool:
        files, path = self._locate(name)
        return bool(files.exists(path))

    def names(self, folder: str = "") -> list[str]:
        """What `folder` holds: nothing if it does not exist."""
        files, path = self._locate(folder)
        return sorted(PurePosixPath(entry).name for entry in files.ls(path, detail=False)) if files.exists(path) else []

    def files(self, name: str) -> list[str]:
        """Every file under `name`, or itself if it is one."""
        files, path = self._locate(name)
        return sorted(name + file.removeprefix(path) for file in files.find(path))

    def remove(self, name: str) -> None:
        files, path = self._locate(name)
        if files.exists(path):
            files.rm(path, recursive=True)

    def read_bytes(self, name: str) -> bytes:
        files, path = self._locate(name)
        return bytes(files.cat_file(path))

    def open(self, name: str) -> IO[bytes]:
        files, path = self._locate(name)
        stream: IO[bytes] = files.open(path, "rb")
        return stream

    def write_bytes(self, name: str, content: bytes) -> None:
        self.write_files({name: content})

    def write_files(self, contents: Mapping[str, bytes]) -> None:
        """By name. A remote store takes them side by side."""
        if "://" in self.url:
            files, root = self._locate("")
            files.pipe({f"{root}/{name}": content for name, content in contents.items()})
            return
        for name, content in contents.items():
            with self.writing(name) as file:
                file.write(content)

    @contextmanager
    def writing(self, name: str) -> Iterator[IO[bytes]]:
        """All or nothing: a reader never sees half a file."""
        files, path = self._locate(name)
        if "://" in self.url:
            with tempfile.NamedTemporaryFile() as local:
                yield local
                local.flush()
                files.put_file(local.name, path)
            return
        draft = Path(path).with_name(f".{uuid.uuid4().hex}.draft")
        draft.parent.mkdir(parents=True, exist_ok=True)
        try:
            with draft.open("wb") as file:
                yield file
            draft.replace(path)
        finally:
            draft.unlink(missing_ok=True)

    def read_json(self, name: str) -> Any:
        return json.loads(self.read_bytes(name))

    def write_json(self, name: str, content: Any) -> None:
        self.write_bytes(name, json.dumps(content, indent=2, allow_nan=False).encode() + b"\n")

    def write_csv(self, name: str, table: pd.DataFrame) -> None:
        self.write_bytes(name, csv_bytes(table))
