"""A Zarr store that workers fill block by block, and that is never read while a block is missing."""

import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import cache, lru_cache
from typing import Any

import numpy as np
import xarray as xr
import zarr
from numcodecs import Blosc
from zarr.codecs import BloscCodec

from alm.arrays import axis, cut
from alm.store.folder import PROGRESS, RunFolder

_CODEC = BloscCodec(cname="lz4", clevel=1, shuffle="shuffle")
_COMPRESSOR = Blosc(cname="lz4", clevel=1, shuffle=Blosc.SHUFFLE)


class IncompleteStoreError(RuntimeError):
    """A missing chunk reads as NaN, and means skip NaN: such a store would give plausible, wrong figures."""


@dataclass(frozen=True)
class BlockStore:
    """The store `name` of a run, cut along the dimension `along` into blocks of `block_size` labels.

    `key` is a hash of all that determines its content. A block counts only once its mark, written after it and
    under that key, exists; so blocks computed from other inputs are never taken for its own.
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

    @property
    def _marks(self) -> str:
        return f"{PROGRESS}/{self.name.replace('/', '+')}"

    def missing(self) -> list[range]:
        marks = set(self.run.names(self._marks))
        return [block for block in self.blocks if f"{self.key}.{block.start}" not in marks]

    def has(self, block: range) -> bool:
        """A task asks this first: the cluster runs it again when the worker that finished it is lost."""
        return self.run.exists(f"{self._marks}/{self.key}.{block.start}")

    def is_prepared(self) -> bool:
        return self.run.exists(f"{self._marks}/{self.key}.json") and self.run.exists(f"{self.name}/zarr.json")

    def prepare(self, sample: xr.Dataset) -> None:
        """Lay the store out like `sample`, any block of it, unless it is already laid out under this key."""
        if self.is_prepared():
            return
        template = xr.Dataset(coords=sample.drop_vars(self.along).coords, attrs=sample.attrs)
        template.coords[self.along] = axis(self.along, 0, self.length)
        self._create(template)
        arrays = {
            str(name): replace(
                _layout((self.length, *variable.shape[1:]), self.block_size),
                attributes=variable.attrs,
                dimension_names=tuple(map(str, variable.dims)),
            )
            for name, variable in sample.data_vars.items()
        }
        with _quiet():
            list(
                zarr.open_group(self.run.url_of(self.name), mode="r+", use_consolidated=False).create_hierarchy(arrays)
            )
        index_subgroups(self.run, self.name)
        self._mark_layout()

    def write(self, block: range, dataset: xr.Dataset) -> None:
        """Variables must have `along` as their first dimension.

        A block is one chunk of each variable, and writing those as files is ten times faster than going through Zarr.
        """
        if not self.run.exists(f"{self._marks}/{self.key}.json"):  # a task that outlived its command
            raise IncompleteStoreError(f"{self.name} is now laid out for other inputs.")
        chunks, number = {}, block.start // self.block_size
        for name, variable in dataset.data_vars.variables.items():
            chunk = np.full((self.block_size, *variable.shape[1:]), np.nan, "<f8")
            chunk[: len(block)] = variable.values
            chunks[f"{self.name}/{name}/c/{number}" + "/0" * (chunk.ndim - 1)] = _COMPRESSOR.encode(chunk)
        self.run.write_files(chunks)
        self._mark(block)

    def write_whole(self, dataset: xr.Dataset) -> None:
        """For a store that is one block."""
        self._create(dataset)
        self._mark_layout()
        self._mark(self.blocks[0])

    def open(self) -> xr.Dataset:
        """The whole store, read lazily."""
        if missing := self.missing():
            raise IncompleteStoreError(f"{self.name}: {len(missing)} of {len(self.blocks)} blocks are missing.")
        return open_dataset(self.run.url_of(self.name))

    def read(self, block: range) -> xr.Dataset:
        """One block, read lazily."""
        if not self.has(block):
            raise IncompleteStoreError(f"{self.name}: the block that starts at {block.start} is missing.")
        return _opened(self).isel({self.along: slice(block.start, block.stop)})

    def _mark(self, block: range) -> None:
        self.run.write_bytes(f"{self._marks}/{self.key}.{block.start}", b"")

    def _create(self, dataset: xr.Dataset) -> None:
        metadata = f"{self.name}/zarr.json"
        if "/" in self.name and self.run.exists(metadata) and self.run.read_json(metadata)["node_type"] == "array":
            raise ValueError(f"{self.name} is a variable of its store, and cannot be a subgroup too.")
        remove_store(self.run, self.name)
        text = {name: dataset[name].astype(object) for name in dataset.coords if dataset[name].dtype.kind in "UT"}
        encoding = {
            name: {"compressors": [_CODEC]} | ({"fill_value": np.nan} if variable.dtype.kind == "f" else {})
            for name, variable in dataset.data_vars.items()
        }
        with _quiet():
            dataset.assign_coords(text).to_zarr(self.run.url_of(self.name), mode="w", encoding=encoding, zarr_format=3)

    def _mark_layout(self) -> None:
        self.run.write_json(f"{self._marks}/{self.key}.json", {"blocks": len(self.blocks)})


def kept_block(store: BlockStore | None, block: range, make: Callable[[], xr.Dataset]) -> xr.Dataset:
    """The block from the store if it is there. Otherwise it is made, and written if there is a store."""
    if store and store.has(block):
        return store.read(block)
    dataset = make()
    if store:
        store.write(block, dataset)
    return dataset


@lru_cache(maxsize=4)
def _opened(store: BlockStore) -> xr.Dataset:
    """A store's key fixes its layout."""
    return open_dataset(store.run.url_of(store.name))


@cache
def _layout(shape: tuple[int, ...], rows: int) -> Any:
    """The metadata of a variable. Laying many out at once is several times faster than xarray's way."""
    return zarr.create_array(
        {}, shape=shape, chunks=(rows, *shape[1:]), dtype="f8", compressors=[_CODEC], fill_value=np.nan
    ).metadata


def remove_store(run: RunFolder, name: str) -> None:
    """With its subgroups, their marks first."""
    for inner in run.names(PROGRESS):
        if f"{inner}+".startswith(f"{name.replace('/', '+')}+"):
            run.remove(f"{PROGRESS}/{inner}")
    run.remove(name)


def progress(run: RunFolder) -> dict[str, tuple[int, int]]:
    """Blocks done and blocks in all, for each store of a run."""
    found = {}
    for folder in run.names(PROGRESS):
        marks = run.names(f"{PROGRESS}/{folder}")
        for layout in (mark for mark in marks if mark.endswith(".json")):
            done = sum(mark.startswith(layout.removesuffix("json")) for mark in marks) - 1
            found[folder.replace("+", "/")] = done, run.read_json(f"{PROGRESS}/{folder}/{layout}")["blocks"]
    return found


def open_dataset(url: str) -> xr.Dataset:
    with _quiet():
        return xr.open_zarr(url, chunks=None)


def index_subgroups(run: RunFolder, name: str) -> None:
    """List a store's subgroups in its metadata, so that `xarray.open_zarr(store, group=...)` finds them."""
    with _quiet():
        zarr.consolidate_metadata(run.url_of(name))


@contextmanager
def _quiet() -> Iterator[None]:
    """xarray expects consolidated metadata, and Zarr warns that version 3 does not specify it."""
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", message="Consolidated metadata is currently not part")
        yield
