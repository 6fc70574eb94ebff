"""Finding a run, a store or a variable from a path, and summing a variable up."""

from dataclasses import dataclass
from os import PathLike
from typing import Self

import numpy as np
import pandas as pd
import xarray as xr

from alm.errors import InputError, suggestion
from alm.store.blocks import METADATA, marked_files, open_checked, open_dataset, progress, store_marks
from alm.store.folder import PROGRESS, RunFolder
from alm.store.integrity import Record
from alm.store.manifest import CHECKSUMS, MANIFEST, current, read_manifest

QUANTILES = (0.005, 0.05, 0.5, 0.95, 0.995)


@dataclass(frozen=True)
class Place:
    """A run, a store of it (perhaps a subgroup), or a variable of that store."""

    run: RunFolder
    store: str = ""
    variable: str = ""

    @classmethod
    def at(cls, path: str | PathLike[str]) -> Self:
        folder, inside = split(path)
        run = current(folder)
        if not inside:
            return cls(run)
        known = _recorded_stores(run)
        for store, variable in (("/".join(inside), ""), ("/".join(inside[:-1]), inside[-1])):
            if store in known or (inside[0] not in known and _is_group(run, store)):
                return cls(run, store, variable)
        raise InputError(f"{path}: no such store.")

    def dataset(self) -> xr.Dataset:
        """Checked as it is read, where a run has hashes for it."""
        if self.store in _recorded_stores(self.run):
            return Record(self.run).open(self.store)
        marks = [mark.string for mark in store_marks(self.run, self.store)]
        if marks and _is_run(self.run) and read_manifest(self.run).format_version > 1:
            return open_checked(self.run, self.store, marked_files(self.run, marks))
        return open_dataset(self.run.url_of(self.store))

    def array(self) -> xr.DataArray:
        dataset = self.dataset()
        if self.variable not in dataset.variables:
            known = map(str, dataset.data_vars)
            raise InputError(f"{self.store}: no variable '{self.variable}'. {suggestion(self.variable, known)}")
        return dataset[self.variable]

    def subgroups(self) -> list[str]:
        return [name.removeprefix(f"{self.store}/") for name in progress(self.run) if name.startswith(f"{self.store}/")]


def split(path: str | PathLike[str]) -> tuple[RunFolder, list[str]]:
    """The folder before the last name that ends in `.zarr`, and the names from that one on."""
    parts = RunFolder.at(path).url.split("/")
    first = max((i for i, part in enumerate(parts) if part.endswith(".zarr")), default=len(parts))
    return RunFolder("/".join(parts[:first])), parts[first:]


def _is_run(folder: RunFolder) -> bool:
    """A store may also lie beside a manifest that is none of ours."""
    return folder.exists(MANIFEST) and (folder.exists(PROGRESS) or folder.exists(CHECKSUMS))


def _recorded_stores(run: RunFolder) -> list[str]:
    return Record(run).stores if _is_run(run) and read_manifest(run).status == "finished" else []


def _is_group(run: RunFolder, store: str) -> bool:
    metadata = f"{store}/{METADATA}"
    return bool(store) and run.exists(metadata) and run.read_json(metadata)["node_type"] == "group"


def select(array: xr.DataArray, selections: list[str]) -> xr.DataArray:
    """By label: `year=10`, `year=1:5` with both ends, `maturity=1,10,30`, or `product=savings`."""
    for selection in selections:
        name, _, wanted = selection.partition("=")
        if name not in array.coords or array[name].ndim != 1:
            raise InputError(f"--sel {selection}: no label '{name}'. {suggestion(name, map(str, array.coords))}")
        labels = array[name].to_numpy()
        convert = float if labels.dtype.kind in "iuf" else str
        try:
            if ":" in wanted and convert is float:
                low, _, high = wanted.partition(":")
                chosen = (labels >= float(low or "-inf")) & (labels <= float(high or "inf"))
                absent = not chosen.any()
            else:
                values = [convert(value) for value in wanted.split(",")]
                chosen, absent = np.isin(labels, values), not np.isin(values, labels).all()
        except ValueError:
            absent = True
        if absent:
            raise InputError(f"--sel {selection}: not found. {name} runs from {labels.min()} to {labels.max()}.")
        array = array.isel({array[name].dims[0]: chosen})
    return array


def summary(array: xr.DataArray) -> pd.DataFrame:
    """Mean and quantiles over scenarios; the total over groups; otherwise the values. NaN is never skipped."""
    if array.sizes.get("scenario", 1) > 1:
        quantiles = array.quantile(QUANTILES, "scenario", skipna=False)
        columns = {f"q{q * 100:g}%": quantiles.sel(quantile=q, drop=True) for q in QUANTILES}
        table = xr.Dataset({"mean": array.mean("scenario", skipna=False)} | columns)
    elif array.sizes.get("group", 1) > 1 and "year" in array.dims:
        table = xr.Dataset({"total": array.sum("group", skipna=False)})
    else:
        table = xr.Dataset({"value": array})
    table = table.reset_coords(drop=True)
    if not table.dims:
        return pd.DataFrame([{name: table[name].item() for name in table}])
    return table.to_dataframe([name for name in array.dims if name in table.dims]).reset_index()
