"""The folder of a case: where its files are, and what was found while reading them."""

import hashlib
import os
from collections.abc import Iterable
from datetime import date
from functools import partial
from pathlib import Path

from alm.errors import Findings, InputError
from alm.files import limits
from alm.files.clutter import is_clutter
from alm.files.from_a_run import check_if_from_a_run, zarr_hashes
from alm.files.rule_file import RuleFile


def at_home(name: str | Path) -> Path:
    """With `~` made the home folder."""
    if "\0" in str(name) or len(str(name)) > 4000 or any(len(part) > 250 for part in Path(name).parts):
        raise InputError(f"{str(name)[:60]!r} cannot be the name of a file.")
    return Path(os.path.expanduser(name))  # noqa: PTH111  # that of pathlib raises for an unknown user


class CaseFolder(Findings):
    def __init__(self, root: Path, tables: dict | None = None) -> None:
        """With `tables`, those read are kept there, for the other cases that are built on the same files."""
        super().__init__()
        self.root, self.tables = root, tables
        self.typed: set[str] = set()
        self.valuation_date: date | None = None
        self.is_one_fund = False
        self.hashes: dict[str, str] = {}
        self.paths: dict[str, Path] = {}
        self.rules: RuleFile | None = None

    def take_rules(self, path: str | os.PathLike[str]) -> None:
        """The user's own, for each case that is built here. Only a command or a call names them, never a case."""
        if not isinstance(path, str | os.PathLike):
            raise InputError(f"rules: give the path of a file, not a {type(path).__name__}.")
        if self.rules:
            del self.paths[self.rules.input_name], self.hashes[self.rules.input_name]
        self.rules = rules = RuleFile.read(file := at_home(Path(path)))
        self.paths[rules.input_name], self.hashes[rules.input_name] = file.absolute(), rules.sha256

    def note_typed(self, values: Iterable[object]) -> None:
        """A path among the values of overrides may also be relative to the working directory."""
        self.typed |= {value for value in values if isinstance(value, str)}

    def locate(self, name: str) -> Path:
        """The file that the case calls `name`. Its hash is kept for the manifest."""
        path = self.paths.get(name) or self.root / at_home(name)
        try:
            if name in self.typed and not path.exists() and Path(name).exists():
                path = Path(name)
            if not path.is_file() and path.exists():
                raise InputError(f"{name}: not a file.")
            if path.stat().st_size > limits.FILE_BYTES:
                raise InputError(f"{name}: over the limit of {limits.FILE_BYTES:,} bytes.")
            with path.open("rb") as file:
                self.hashes[name] = hashlib.file_digest(file, "sha256").hexdigest()
        except FileNotFoundError:
            raise InputError(f"{name}: no such file. Looked for {path.absolute()}.") from None
        except OSError as error:
            raise InputError(f"{name}: cannot be read: {error.strerror}.") from None
        check_if_from_a_run(path, name, lambda: {path.name: self.hashes[name]})
        self.paths[name] = path.absolute()
        return path

    def locate_folder(self, name: str) -> Path:
        """A folder that is read whole, such as a Zarr store."""
        path = self.root / at_home(name)
        if not path.is_dir():
            raise InputError(f"{name}: no such folder. Looked for {path.absolute()}.")
        for file in sorted(path.rglob("*")):
            if file.is_file() and not is_clutter(file.name):
                self.locate(f"{name}/{file.relative_to(path).as_posix()}")
        for store in (each for each in (path, *path.parents) if each.suffix == ".zarr"):
            check_if_from_a_run(store, name, partial(zarr_hashes, store))
        return path
