"""An auditor's questions to a closing: one scenario, or one policy."""

import numpy as np
import pandas as pd

from alm.errors import InputError
from alm.liabilities.products import Piece
from alm.report.trace import trace
from alm.store.case_files import stored_case
from alm.store.explore import select
from alm.store.folder import RunFolder
from alm.store.manifest import read_manifest
from alm.store.run import Run
from alm.valuation.explanation import explained
from alm.valuation.supplier import Supplier


def _closing(folder: RunFolder, option: str) -> Run:
    run = Run(folder)
    if run.kind != "closing":
        raise InputError(f"{option}: it needs a closing, and {folder.url} is a run of the kind '{run.kind}'.")
    return run


def one_scenario(folder: RunFolder, number: int, selections: list[str]) -> pd.DataFrame:
    run = _closing(folder, "--scenario")
    flows, markets = run["cashflows"], run["scenarios"]
    if not 0 <= number < flows.sizes["scenario"]:
        raise InputError(f"--scenario {number}: they run from 0 to {flows.sizes['scenario'] - 1}.")
    years = select(flows["year"], selections).to_numpy()
    return trace(flows.sel(scenario=number, drop=True), markets.sel(scenario=number, drop=True))[years].reset_index()


def one_policy(folder: RunFolder, name: str) -> list[tuple[str, pd.Series, pd.DataFrame]]:
    """For each product with a row of that id: its name, the row as it was read, and its value by year and kind."""
    run = _closing(folder, "--policy")
    case, weights, supplier = (
        stored_case(folder, read_manifest(folder)),
        run["convergence"]["weight"].to_numpy(),
        Supplier(),
    )
    rows = {product: points[points["id"] == name] for product, points in case.model_points.items()}
    found = [
        (product, _filled(row.iloc[0]), explained(case, Piece(product, row, case.basis), weights, supplier))
        for product, row in rows.items()
        if len(row)
    ]
    if not found:
        raise InputError(f"--policy {name}: no model point has that id.")
    return found


def _filled(row: pd.Series) -> pd.Series:
    return row[[not (cell == "" or cell == 0 or (isinstance(cell, float) and np.isnan(cell))) for cell in row]]
