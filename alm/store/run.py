"""A finished run, as xarray and pandas objects."""

from os import PathLike
from pathlib import PurePosixPath
from typing import Any

import pandas as pd
import xarray as xr

from alm.errors import InputError, suggestion
from alm.files.csv import csv_table
from alm.store.folder import RunFolder
from alm.store.integrity import Record
from alm.store.manifest import POLICIES, TABLES, TEMPLATES, current, read_results
from alm.store.model_points import parquet_table
from alm.valuation.results import Results

_NAMES = ("offer", "decision")  # columns that hold names, even when they are empty or look like numbers


class Run:
    """Get one from `alm.open_run` or from a flow. `run["cashflows"]` is a store, and `run.table("grid")` a table.

    Each file is checked against its hash as it is read. One that is missing or changed raises `InputError`.
    """

    def __init__(self, folder: RunFolder) -> None:
        self._folder, self._record = folder, Record(current(folder))
        self.results: Results = read_results(self._record.run)
        self.manifest: dict[str, Any] = self._record.manifest.model_dump(mode="json")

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
        return sorted(self._store_paths())

    def _store_paths(self) -> dict[str, str]:
        return {path.replace(".zarr", "", 1): path for path in self._record.stores}

    def __getitem__(self, name: str) -> xr.Dataset:
        """A store, read lazily."""
        if (key := name.replace(".zarr", "", 1)) not in (paths := self._store_paths()):
            raise InputError(f"{self._folder.url}: no store '{name}'. {suggestion(key, paths)}")
        return self._record.open(paths[key])

    @property
    def tables(self) -> list[str]:
        return [*self._table_files(), *[POLICIES] * (POLICIES in self._record.manifest.outputs)]

    def table(self, name: str) -> pd.DataFrame:
        """One of `tables`. `policies` has a row for each model point."""
        if name not in self.tables:
            raise InputError(f"{self._folder.url}: no table '{name}'. {suggestion(name, self.tables)}")
        files = sorted(self._record.files(POLICIES)) if name == POLICIES else [self._table_files()[name]]
        if files[0].endswith(".csv"):
            return csv_table(self._record.read(files[0]), _NAMES)
        return pd.concat([parquet_table(self._record.read(file)) for file in files], ignore_index=True)

    def _table_files(self) -> dict[str, str]:
        files = [*self._record.manifest.outputs, *self._record.files(TABLES), *self._record.files(TEMPLATES)]
        return {PurePosixPath(file).stem: file for file in files if file.endswith((".csv", ".parquet"))}


def open_run(path: str | PathLike[str]) -> Run:
    """The run in that folder, local or `s3://`. Raises `InputError` unless it is finished."""
    return Run(RunFolder.at(str(path)))
