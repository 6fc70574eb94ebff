"""A finished run, as xarray and pandas objects."""

from os import PathLike
from typing import Any

import pandas as pd
import xarray as xr

from alm.errors import InputError, suggestion
from alm.files.csv import csv_table
from alm.store.blocks import IncompleteStoreError, open_dataset, progress
from alm.store.folder import RunFolder
from alm.store.manifest import POLICIES, TABLES, TEMPLATES, read_manifest, read_results
from alm.store.model_points import read_parquet
from alm.valuation.results import Results

_TABLE_FOLDERS = ("", TABLES, TEMPLATES)
_NAMES = ("offer", "decision")  # columns that hold names, even when they are empty or look like numbers


class Run:
    """Get one from `alm.open_run` or from a flow. `run["cashflows"]` is a store, and `run.table("grid")` a table."""

    def __init__(self, folder: RunFolder) -> None:
        self._folder = folder
        self.results: Results = read_results(folder)
        self.manifest: dict[str, Any] = read_manifest(folder).model_dump(mode="json")
        self._blocks = {name.replace(".zarr", "", 1): (name, *done) for name, done in progress(folder).items()}

    def __repr__(self) -> str:
        return (
            f"<{self.kind} at {self._folder.url}; stores: {', '.join(name for name in self.stores if '/' not in name)}>"
        )

    @property
    def path(self) -> str:
        return self._folder.url

    @property
    def kind(self) -> str:
        """`closing`, `grid`, `movement`, `orsa`, `monitoring`, `nested`, `pricing`, `ruin` or `scenarios`."""
        return str(self.manifest["kind"])

    @property
    def figures(self) -> pd.DataFrame:
        """`value` and `standard_error`, by figure."""
        return pd.DataFrame(
            list(self.results.figures.values()), pd.Index(self.results.figures, name="figure"), dtype=float
        )

    @property
    def stores(self) -> list[str]:
        """Such as `cashflows`, and its subgroup `cashflows/shock.interest_up`."""
        return sorted(name for name, (path, _, _) in self._blocks.items() if self._folder.exists(f"{path}/zarr.json"))

    def __getitem__(self, name: str) -> xr.Dataset:
        """A store, read lazily."""
        if (key := name.replace(".zarr", "", 1)) not in self._blocks:
            raise InputError(f"{self._folder.url}: no store '{name}'. {suggestion(key, self._blocks)}")
        path, done, blocks = self._blocks[key]
        if done < blocks:
            raise IncompleteStoreError(f"{path}: {blocks - done} of {blocks} blocks are missing.")
        return open_dataset(self._folder.url_of(path))

    @property
    def tables(self) -> list[str]:
        return [*self._table_files(), *[POLICIES] * bool(self._folder.names(POLICIES))]

    def table(self, name: str) -> pd.DataFrame:
        """One of `tables`. `policies` has a row for each model point."""
        if name not in self.tables:
            raise InputError(f"{self._folder.url}: no table '{name}'. {suggestion(name, self.tables)}")
        files = (
            [f"{POLICIES}/{part}" for part in self._folder.names(POLICIES)]
            if name == POLICIES
            else [self._table_files()[name]]
        )
        if files[0].endswith(".csv"):
            return csv_table(self._folder.read_bytes(files[0]), _NAMES)
        return pd.concat([read_parquet(self._folder, file) for file in files], ignore_index=True)

    def _table_files(self) -> dict[str, str]:
        return {
            name.rpartition(".")[0]: f"{folder}/{name}".lstrip("/")
            for folder in _TABLE_FOLDERS
            for name in self._folder.names(folder)
            if name.endswith((".csv", ".parquet"))
        }


def open_run(path: str | PathLike[str]) -> Run:
    """The run in that folder, local or `s3://`. Raises `InputError` unless it is finished."""
    return Run(RunFolder.at(str(path)))
