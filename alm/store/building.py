"""Starting or resuming a run on what is sound in its folder, and finishing it."""

import sys
from collections.abc import Callable
from contextlib import suppress

from alm.errors import DamagedRunError
from alm.files.from_a_run import entry_digest, listing
from alm.store import format_1
from alm.store.blocks import MARK, IncompleteStoreError, progress, store_marks, store_of, zarr_files
from alm.store.checked import CHANGED, Hashes, damaged, faults, hashes_of, sha256
from alm.store.folder import HALF_WRITTEN, PROGRESS, RunFolder, json_bytes
from alm.store.integrity import Record, few, top_of
from alm.store.manifest import CHECKSUMS, INPUTS, POLICIES, REPORTS, RESULTS, VALUATIONS, Manifest, read_manifest
from alm.store.marks import keep, kept_files, mark_of, read_mark
from alm.valuation.results import Results

_REUSED = (INPUTS, POLICIES, VALUATIONS)
"""The folders whose files are named by a hash of their inputs. Other files are written anew by every run."""


def written(run: RunFolder) -> set[str]:
    """Every file there that the run wrote, finished or not, its manifest aside."""
    manifest, marks, files = read_manifest(run), store_marks(run), kept_files(run)
    found = {RESULTS, *REPORTS, *(mark.string for mark in marks), *filter(HALF_WRITTEN.fullmatch, run.files())}
    if manifest.format_version == 1:
        return found | format_1.written(run, manifest.kind)
    if manifest.status == "finished":
        with suppress(DamagedRunError):
            return found | {CHECKSUMS, *Record(run).listed}
    stores = {top_of(store_of(mark)) for mark in marks}
    return found | {CHECKSUMS, *files, *map(mark_of, files), *(f for store in stores for f in zarr_files(run, store))}


def reusable(run: RunFolder, manifest: Manifest) -> set[str]:
    """The marks and files there that the run of `manifest` may build on. Each is read, and damage is reported."""
    earlier = read_manifest(run)
    if (earlier.kind, earlier.format_version, earlier.versions) != (
        manifest.kind,
        manifest.format_version,
        manifest.versions,
    ):
        return set()

    def read(mark: str) -> Hashes | None:
        with suppress(DamagedRunError):
            return read_mark(run, mark)
        return None

    names = [mark.string for mark in store_marks(run)] + [mark_of(f) for f in kept_files(run) if top_of(f) in _REUSED]
    marks = dict(zip(names, run.each(read, names), strict=True))
    found = faults({file: own for files in marks.values() for file, own in (files or {}).items()}, run)
    found |= {mark: CHANGED for mark, files in marks.items() if files is None}
    if found:
        named = few([f"{file} ({state})" for file, state in found.items()])
        print(f"warning: {run.url}: not as written, and so not used again: {named}.", file=sys.stderr)
    sound = {mark: files for mark, files in marks.items() if files is not None and not found.keys() & files.keys()}
    return {file for mark in _with_layouts(list(sound)) for file in (mark, *sound[mark])}


def _with_layouts(marks: list[str]) -> list[str]:
    """Without those of a store that has lost its layout, or whose parent has."""
    of_stores = {mark: found for mark in marks if (found := MARK.fullmatch(mark))}
    keys = {store_of(mark): mark["key"] for mark in of_stores.values() if mark["part"] == "json"}

    def has_layouts(store: str) -> bool:
        return not store or (store in keys and has_layouts(store.rpartition("/")[0]))

    lost = {m for m, of in of_stores.items() if not has_layouts(store_of(of)) or keys[store_of(of)] != of["key"]}
    return [mark for mark in marks if mark not in lost]


def resume(run: RunFolder, manifest: Manifest) -> None:
    """Make an unfinished run that of `manifest`. What other inputs left stays until its stage replaces it."""
    useless = written(run) - reusable(run, manifest)
    marks = {file for file in useless if top_of(file) == PROGRESS}
    run.remove_files(useless - marks)
    run.remove_files(marks)  # last, since they tell which files are the run's
    manifest.save(run)


def finish(run: RunFolder, manifest: Manifest, results: Results, check: Callable[[Hashes], dict[str, str]]) -> None:
    """The hashes are those taken as each file was written. `check` reads the files again, and gives their `faults`."""
    keep(run, RESULTS, json_bytes(results.to_dict()))
    marks, done = store_marks(run), progress(run)
    for store in sorted(set(map(store_of, marks))):
        if store not in done or done[store][0] != done[store][1]:
            raise IncompleteStoreError(f"{run.url_of(store)}: some of its blocks are missing.")
    names = [mark.string for mark in marks] + list(map(mark_of, kept_files(run)))
    files = {file: own for each in run.each(lambda mark: read_mark(run, mark), names) for file, own in each.items()}
    for file, state in check(files).items():
        raise damaged(run, file, state)
    run.write_bytes(CHECKSUMS, content := listing(files | hashes_of(run, names)))
    by_top: dict[str, Hashes] = {CHECKSUMS: {CHECKSUMS: sha256(content)}}
    for file, own in files.items():
        by_top.setdefault(top_of(file), {})[file] = own
    manifest.outputs = {name: entry_digest(name, by_top[name]) for name in sorted(by_top) if name != INPUTS}
    manifest.status = "finished"
    manifest.save(run)
