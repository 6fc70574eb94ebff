"""A Zarr store that workers fill block by block, and that is never read while a block is missing or changed."""

import re
import warnings
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from functools import cache, lru_cache
from typing import Any

import numpy as np
import xarray as xr
import zarr
from numcodecs import Blosc
from zarr.codecs import BloscCodec
from zarr.core.buffer import default_buffer_prototype
from zarr.storage import MemoryStore

from alm.arrays import axis, cut
from alm.files.from_a_run import OF_ZARR
from alm.store.checked import CheckedStore, Hashes, read_checked, sha256
from alm.store.folder import PROGRESS, RunFolder
from alm.store.marks import mark_bytes, read_mark

_CODEC = BloscCodec(cname="lz4", clevel=1, shuffle="shuffle")
_COMPRESSOR = Blosc(cname="lz4", clevel=1, shuffle=Blosc.SHUFFLE)
METADATA = "zarr.json"
MARK = re.compile(rf"{PROGRESS}/(?P<store>[^/]+\.zarr[^/]*)/(?P<key>\w+)\.(?P<part>json|\d+)")
"""Of a store's layout, or of the block that starts at that label."""


class IncompleteStoreError(RuntimeError):
    """A missing chunk reads as NaN, and means skip NaN: such a store would give plausible, wrong figures."""


@dataclass(frozen=True)
class BlockStore:
    """The store `name` of a run, cut along the dimension `along` into blocks of `block_size` labels.

    `key` is a hash of all that determines its content. A block counts only once its mark, written after it and
    under that key, exists; so blocks computed from other inputs are never taken for its own. Whatever is read is
    checked against the hashes in the marks.
    """

    run: RunFolder
    name: str
    key: str
    length: int = 1
    block_size: int = 1
    along: str = "scenario"

    @property
    def blocks(self) -> list[range]:
        return cut(range(self.length), self.block_size)

    def _mark(self, part: int | str) -> str:
        return f"{_marks_of(self.name)}/{self.key}.{part}"

    def missing(self) -> list[range]:
        marks = set(self.run.names(_marks_of(self.name)))
        return [block for block in self.blocks if f"{self.key}.{block.start}" not in marks]

    def has(self, block: range) -> bool:
        """A task asks this first: the cluster runs it again when the worker that finished it is lost."""
        return self.run.exists(self._mark(block.start))

    def is_prepared(self) -> bool:
        return self.run.exists(self._mark("json"))

    def prepare(self, sample: xr.Dataset) -> None:
        """Lay the store out like `sample`, any block of it, unless it is already laid out under this key."""
        if self.is_prepared():
            return
        template = xr.Dataset(coords=sample.drop_vars(self.along).coords, attrs=sample.attrs)
        template.coords[self.along] = axis(self.along, 0, self.length)
        arrays = {
            str(name): replace(
                _layout((self.length, *variable.shape[1:]), self.block_size),
                attributes=variable.attrs,
                dimension_names=tuple(map(str, variable.dims)),
            )
            for name, variable in sample.data_vars.items()
        }
        self._create(template, arrays)

    def write(self, block: range, dataset: xr.Dataset) -> None:
        """Variables must have `along` as their first dimension.

        A block is one chunk of each variable, and writing those as files is ten times faster than going through Zarr.
        """
        if not self.is_prepared():
            raise IncompleteStoreError(f"{self.name} is now laid out for other inputs.")
        chunks, number = {}, block.start // self.block_size
        for name, variable in dataset.data_vars.variables.items():
            chunk = np.full((self.block_size, *variable.shape[1:]), np.nan, "<f8")
            chunk[: len(block)] = variable.values
            chunks[f"{self.name}/{name}/c/{number}" + "/0" * (chunk.ndim - 1)] = _COMPRESSOR.encode(chunk)
        self._write(block.start, chunks)

    def write_whole(self, dataset: xr.Dataset) -> None:
        """For a store that is one block. Its chunks count as part of its layout."""
        self._create(dataset, {})
        self._write(0, {})

    def attributes(self) -> dict[str, Any]:
        return dict(_opened(self)[0].attrs)

    def open(self) -> xr.Dataset:
        """The whole store, read lazily."""
        if missing := self.missing():
            raise IncompleteStoreError(f"{self.name}: {len(missing)} of {len(self.blocks)} blocks are missing.")
        marks = [self._mark("json"), *(self._mark(block.start) for block in self.blocks)]
        return open_checked(self.run, self.name, marked_files(self.run, marks))

    def read(self, block: range) -> xr.Dataset:
        """One block, read lazily."""
        if not self.has(block):
            raise IncompleteStoreError(f"{self.name}: the block that starts at {block.start} is missing.")
        dataset, hashes = _opened(self)
        hashes.update(read_mark(self.run, self._mark(block.start)))
        return dataset.isel({self.along: slice(block.start, block.stop)})

    def _write(self, part: int | str, contents: dict[str, bytes], **more: Any) -> None:
        self.run.write_files(contents)
        hashes = {file: sha256(content) for file, content in contents.items()}
        self.run.write_bytes(self._mark(part), mark_bytes(self._mark(part), hashes, **more))

    def _create(self, dataset: xr.Dataset, arrays: dict[str, Any]) -> None:
        """It is made in memory, so that the hashes are those of what was meant to be written."""
        metadata = f"{self.name}/{METADATA}"
        if "/" in self.name and self.run.exists(metadata) and self.run.read_json(metadata)["node_type"] == "array":
            raise ValueError(f"{self.name} is a variable of its store, and cannot be a subgroup too.")
        text = {name: dataset[name].astype(object) for name in dataset.coords if dataset[name].dtype.kind in "UT"}
        encoding = {
            name: {"compressors": [_CODEC]} | ({"fill_value": np.nan} if variable.dtype.kind == "f" else {})
            for name, variable in dataset.data_vars.items()
        }
        made: dict[str, Any] = {}
        memory: Any = MemoryStore(made)
        with _quiet():
            dataset.assign_coords(text).to_zarr(memory, mode="w", encoding=encoding, zarr_format=3, consolidated=False)
            if arrays:
                list(zarr.open_group(memory, mode="r+", use_consolidated=False).create_hierarchy(arrays))
            zarr.consolidate_metadata(memory)
        remove_store(self.run, self.name)
        files = {f"{self.name}/{key}": made.pop(key).to_bytes() for key in list(made)}
        self._write("json", files, blocks=len(self.blocks))


def kept_block(store: BlockStore | None, block: range, make: Callable[[], xr.Dataset]) -> xr.Dataset:
    """The block from the store if it is there. Otherwise it is made, and written if there is a store."""
    if store and store.has(block):
        return store.read(block)
    dataset = make()
    if store:
        store.write(block, dataset)
    return dataset


@lru_cache(maxsize=4)
def _opened(store: BlockStore) -> tuple[xr.Dataset, Hashes]:
    """A store's key fixes its layout. The hashes of a block are added when it is asked for."""
    hashes = read_mark(store.run, store._mark("json"))
    return open_checked(store.run, store.name, hashes), hashes


@cache
def _layout(shape: tuple[int, ...], rows: int) -> Any:
    """The metadata of a variable. Laying many out at once is several times faster than xarray's way."""
    return zarr.create_array(
        {}, shape=shape, chunks=(rows, *shape[1:]), dtype="f8", compressors=[_CODEC], fill_value=np.nan
    ).metadata


def _marks_of(store: str) -> str:
    return f"{PROGRESS}/{store.replace('/', '+')}"


def store_of(mark: re.Match[str]) -> str:
    return mark["store"].replace("+", "/")


def store_marks(run: RunFolder, name: str = "") -> list[re.Match[str]]:
    """Those of a store and of its subgroups, or else of every store."""
    folders = [f"{PROGRESS}/{folder}" for folder in run.names(PROGRESS)]
    own = [folder for folder in folders if not name or f"{folder}+".startswith(f"{_marks_of(name)}+")]
    return [mark for files in run.each(run.files, own) for mark in map(MARK.fullmatch, files) if mark]


def marked_files(run: RunFolder, marks: Iterable[str]) -> Hashes:
    return {file: own for files in run.each(lambda m: read_mark(run, m), marks) for file, own in files.items()}


def zarr_files(run: RunFolder, name: str) -> list[str]:
    return list(filter(OF_ZARR.fullmatch, run.files(name)))


def remove_store(run: RunFolder, name: str) -> None:
    """With its subgroups, their marks first."""
    run.remove_files(mark.string for mark in store_marks(run, name))
    run.remove_files(zarr_files(run, name))


def progress(run: RunFolder) -> dict[str, tuple[int, int]]:
    """Blocks done and blocks in all, for each store of a run whose layout can be read."""
    found, marks = {}, store_marks(run)
    for layout in (mark for mark in marks if mark["part"] == "json"):
        done = sum(mark.group("store", "key") == layout.group("store", "key") for mark in marks) - 1
        with suppress(FileNotFoundError, ValueError, KeyError):
            found[store_of(layout)] = done, int(run.read_json(layout.string)["blocks"])
    return found


def open_checked(run: RunFolder, name: str, hashes: Hashes) -> xr.Dataset:
    return open_dataset(CheckedStore(run, name, hashes))


def open_dataset(store: str | CheckedStore) -> xr.Dataset:
    with _quiet():
        return xr.open_zarr(store, chunks=None)


def index_subgroups(run: RunFolder, name: str) -> None:
    """List a store's subgroups in its metadata, so that `xarray.open_zarr(store, group=...)` finds them."""
    layouts = {store_of(mark): mark.string for mark in store_marks(run, name) if mark["part"] == "json"}
    hashes, buffer = marked_files(run, layouts.values()), default_buffer_prototype().buffer
    files = [file for file in hashes if file.endswith(f"/{METADATA}")]
    read = run.each(lambda file: buffer.from_bytes(read_checked(run, file, hashes[file])), files)
    metadata = {file.removeprefix(f"{name}/"): content for file, content in zip(files, read, strict=True)}
    with _quiet():
        zarr.consolidate_metadata(MemoryStore(metadata))
    mark, root, content = layouts[name], f"{name}/{METADATA}", metadata[METADATA].to_bytes()
    if sha256(content) != hashes[root]:
        own = read_mark(run, mark) | {root: sha256(content)}
        run.write_files({root: content, mark: mark_bytes(mark, own, blocks=run.read_json(mark)["blocks"])})


@contextmanager
def _quiet() -> Iterator[None]:
    """xarray expects consolidated metadata, and Zarr warns that version 3 does not specify it."""
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", message="Consolidated metadata is currently not part")
        yield
