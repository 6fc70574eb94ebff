"""Runs of the first format. They have one hash for each store or folder, and no list of their files."""

import re

from alm.files.clutter import is_clutter
from alm.files.from_a_run import entry_digest
from alm.store.blocks import store_marks, store_of, zarr_files
from alm.store.checked import Hashes, hashes_of
from alm.store.folder import RunFolder

_INPUTS = r"inputs/files/[0-9a-f]{64}(\.zst)?|inputs/model_points/\w+-[0-9a-f]{20}\.parquet"
_VALUATIONS = r"valuations/[0-9a-f]{20}\.npz"
_NAMES = {
    "closing": r"policies/\d{5}-[0-9a-f]{20}\.parquet|templates/S\.\d\d\.\d\d\.csv|breakdown\.parquet"
    r"|ifrs\.json|csm_roll_forward\.csv",
    "grid": r"grid\.csv",
    "movement": r"movement\.csv|period_flows\.csv",
    "orsa": r"orsa\.csv",
    "monitoring": r"monitoring\.csv",
    "nested": r"tail\.csv|proxy\.json",
    "pricing": r"tables/(levers|offers|target|accounts|scr|members)\.csv",
    "ruin": r"tables/(allocation|own_funds|margin|years|t3|bonds)\.csv",
}


def is_named_as_written(file: str, kind: str) -> bool:
    """Whether a run of that kind gave this name to a file that is in no store."""
    return bool(re.fullmatch("|".join([_INPUTS, _VALUATIONS, r"results\.json", _NAMES.get(kind, _INPUTS)]), file))


def written(run: RunFolder, kind: str) -> set[str]:
    stores = {store_of(mark) for mark in store_marks(run)}
    in_stores = {file for store in stores if "/" not in store for file in zarr_files(run, store)}
    return in_stores | {file for file in run.files() if is_named_as_written(file, kind)}


def sound_files(run: RunFolder, kind: str, name: str, recorded: str) -> Hashes | None:
    """The files that give a store, folder or file its recorded hash, if any do.

    That hash took in whatever was there, so it is tried without what people and systems add, and then with it.
    """
    every = hashes_of(run, run.files(name, with_clutter=True))
    tidy = {file: own for file, own in every.items() if not is_clutter(file.rpartition("/")[2])}
    of_zarr = set(zarr_files(run, name))
    ours = {file: own for file, own in tidy.items() if file in of_zarr or is_named_as_written(file, kind)}
    return (ours or tidy) if any(entry_digest(name, files) == recorded for files in (ours, tidy, every)) else None
