"""Small results that a run keeps under a hash of their inputs, so that none is computed twice."""

from collections.abc import Collection
from dataclasses import dataclass

import numpy as np
import pandas as pd
import xarray as xr

from alm.arrays import Label
from alm.controls import Control
from alm.report.figure_names import describe
from alm.store.folder import RunFolder
from alm.store.manifest import VALUATIONS
from alm.valuation.estimators import Estimate
from alm.valuation.figures import Valuation


@dataclass(frozen=True)
class KeptValuation:
    """With each batch's error, so that differences between valuations stay paired."""

    run: RunFolder
    key: str

    @property
    def file(self) -> str:
        return f"{VALUATIONS}/{self.key}.npz"

    def exists(self) -> bool:
        return self.run.exists(self.file)

    def write(self, valuation: Valuation) -> None:
        estimates, controls = valuation
        arrays = {name: np.r_[e.value, [] if e.errors is None else e.errors] for name, e in estimates.items()}
        states = np.array([[c.name, str(c.passed), c.detail] for c in controls], dtype=str)
        with self.run.writing(self.file) as file:
            np.savez(file, allow_pickle=False, **arrays, **{"": states})

    def read(self) -> Valuation:
        with self.run.open(self.file) as file, np.load(file) as stored:
            arrays = dict(stored)
        states = {"True": True, "False": False, "None": None}
        controls = [Control(name, states[passed], detail) for name, passed, detail in arrays.pop("").tolist()]
        return Valuation(
            {name: Estimate(float(a[0]), a[1:] if len(a) > 1 else None) for name, a in arrays.items()}, controls
        )


def keep_only(run: RunFolder, kept: Collection[KeptValuation]) -> None:
    for name in {f"{VALUATIONS}/{name}" for name in run.names(VALUATIONS)} - {each.file for each in kept}:
        run.remove(name)


def table_dataset(table: pd.DataFrame, dimension: str, labels: Collection[str]) -> xr.Dataset:
    """A table of figures along one dimension, with the columns `labels` as its coordinates."""

    def attrs(column: str) -> dict[str, str]:
        name = column.removesuffix("_standard_error")
        label, kind = describe(name)
        return Label(
            f"{label.strip()}{', standard error' * (name != column)}", "EUR" if kind == "amount" else "1"
        ).attrs

    return xr.Dataset(
        {name: (dimension, table[name].to_numpy(float), attrs(name)) for name in table if name not in labels},
        {name: (dimension, table[name].tolist(), Label(name.capitalize(), "1").attrs) for name in labels},
    )
