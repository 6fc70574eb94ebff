"""What a finished run holds, and whether its files are still those that it wrote."""

from functools import cached_property

import xarray as xr

from alm.controls import Control
from alm.errors import DamagedRunError
from alm.store import format_1
from alm.store.blocks import MARK, open_checked, store_of
from alm.store.case_files import FILES, copy_staged
from alm.store.checked import CHANGED, MISSING, Hashes, damaged, faults, read_checked
from alm.store.folder import PROGRESS, RunFolder
from alm.store.manifest import CHECKSUMS, FAILURE_LOG, MANIFEST, REPORTS, finished_manifest
from alm.store.marks import is_inside

_MOST_NAMED = 3


def top_of(file: str) -> str:
    return file.partition("/")[0]


class Record:
    """The files of a finished run. What is read through it is as it was written, or raises `DamagedRunError`."""

    def __init__(self, run: RunFolder) -> None:
        self.run, self.manifest = run, finished_manifest(run)
        self.has_list = self.manifest.format_version > 1
        self._found: dict[str, Hashes] = {}

    @cached_property
    def listed(self) -> Hashes:
        """Every file that the run wrote, but for its manifest, its reports and this list."""
        lines = read_checked(self.run, CHECKSUMS, self.manifest.outputs[CHECKSUMS]).decode().split("\n")
        return {file: own for own, _, file in (line.partition("  ") for line in lines) if is_inside(file)}

    def files(self, name: str) -> Hashes:
        """Of a file, a store or a folder at the top of the run. A run of the first format reads them all to know."""
        if name not in self._found:
            self._found[name] = (
                {file: own for file, own in self.listed.items() if top_of(file) == name}
                if self.has_list
                else self._of_the_first_format(name)
            )
        return self._found[name]

    def _of_the_first_format(self, name: str) -> Hashes:
        if name not in self.manifest.outputs:
            return {}
        if (found := format_1.sound_files(self.run, self.manifest.kind, name, self.manifest.outputs[name])) is None:
            raise damaged(self.run, name, CHANGED if self.run.exists(name) else MISSING)
        return found

    @cached_property
    def stores(self) -> list[str]:
        """With their subgroups."""
        marks = map(MARK.fullmatch, self.listed if self.has_list else self.run.files(PROGRESS))
        tops = {name for name in self.manifest.outputs if name.endswith(".zarr")}
        return sorted(tops | {store_of(mark) for mark in marks if mark and top_of(store_of(mark)) in tops})

    def read(self, file: str) -> bytes:
        return read_checked(self.run, file, self.files(top_of(file))[file])

    def open(self, store: str) -> xr.Dataset:
        return open_checked(self.run, store, self.files(top_of(store)))

    def faults(self) -> dict[str, str]:
        """MISSING or CHANGED, by file. The first format tells only the store or folder."""
        try:
            return faults(self.listed, self.run) if self.has_list else self._faults_of_the_first_format()
        except DamagedRunError:
            return faults({CHECKSUMS: self.manifest.outputs[CHECKSUMS]}, self.run)

    def _faults_of_the_first_format(self) -> dict[str, str]:
        found = {}
        for name in self.manifest.outputs:
            try:
                self.files(name)
            except DamagedRunError:
                found[name] = CHANGED if self.run.exists(name) else MISSING
        return found


def verify(run: RunFolder) -> list[Control]:
    """One for each input and output. It shows an accident or an edit, not a forgery: the manifest is not signed."""
    record, checks = Record(run), []
    manifest, found = record.manifest, record.faults()
    for name, recorded in manifest.inputs.items():
        if run.exists(FILES) or manifest.given:
            digest = copy_staged(run, recorded, len)
            checks.append(_control(name, {} if digest == recorded else {name: MISSING if digest is None else CHANGED}))
        else:
            checks.append(Control(name, None, "this kind of run keeps its hash, and no copy"))
    is_listed = record.has_list and CHECKSUMS not in found
    for name in dict.fromkeys([*manifest.outputs, *map(top_of, record.listed if is_listed else ())]):
        if is_listed or not record.has_list or name == CHECKSUMS:
            checks.append(_control(name, {file: state for file, state in found.items() if top_of(file) == name}))
        else:
            checks.append(Control(name, None, f"its hashes are in {CHECKSUMS}"))
    if is_listed:
        known = {*record.listed, MANIFEST, CHECKSUMS, FAILURE_LOG, *REPORTS}
        if others := [file for file in run.files() if file not in known and not file.startswith(".")]:
            checks.append(Control("other files", None, f"not written by the run: {few(others)}"))
    return checks


def few(names: list[str]) -> str:
    rest = len(names) - _MOST_NAMED
    return ", ".join(names[:_MOST_NAMED]) + (f" and {rest:,} more" if rest > 0 else "")


def _control(name: str, found: dict[str, str]) -> Control:
    detail = found.get(name) or few([f"{file} {state}" for file, state in found.items()])
    return Control(name, not found, detail or "as recorded")
