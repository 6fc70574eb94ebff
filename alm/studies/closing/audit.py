"""An auditor's questions to a closing: one scenario, or one policy."""

import numpy as np
import pandas as pd

from alm.arrays import Floats
from alm.errors import InputError
from alm.fund.accounts import FLOWS, UNIT_LINKED_FIELDS
from alm.fund.projection import Projection
from alm.fund.units import unit_flows, unit_market
from alm.liabilities.products import CONTRACT, UNIT_LINKED, Piece, pool_pieces
from alm.store.case_files import stored_folder, stored_settings
from alm.store.explore import select
from alm.store.folder import RunFolder
from alm.store.manifest import read_manifest
from alm.store.own_rules import Places, rules_of
from alm.store.run import Run
from alm.studies.closing import projecting
from alm.studies.closing.spooled import SpooledCase
from alm.studies.closing.trace import trace
from alm.studies.executor import Executor
from alm.valuation.present_values import deflators

_COLUMNS = {
    "deaths": ("dying", "rider"),
    "while_in_force": ("reserve", "surrendered"),
    "at_term": ("maturing", "converted"),
    "annuities": ("advance", "payment"),
    "premiums": ("premium",),
    "expenses": ("opening_reserve", "opening_policies"),
    "past_the_horizon": ("later",),
}
"""`while_in_force` is surrenders and levies less premiums, and savings at the horizon. `at_term` also has those of
the policy's last year."""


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


def one_policy(folder: RunFolder, name: str, rules: Places = None) -> list[tuple[str, pd.Series, pd.DataFrame]]:
    """For each product with a row of that id: its name, the row as it was read, and its value by year and kind."""
    run = _closing(folder, "--policy")
    manifest, weights = read_manifest(folder), run["convergence"]["weight"].to_numpy()
    staged = stored_folder(folder, manifest, rules_of([(folder, manifest)], rules)[0])
    spooled = SpooledCase.build(stored_settings(folder, manifest), staged)
    tables = ((block.product, block.read()) for block in spooled.book.blocks)
    pieces = (Piece(product, points[points["id"] == name], spooled.case.basis) for product, points in tables)
    found = [
        (rows.product, _filled(rows.points.iloc[0].drop(CONTRACT, errors="ignore")), _explained(spooled, rows, weights))
        for rows in pieces
        if len(rows.points)
    ]
    if not found:
        raise InputError(f"--policy {name}: no model point has that id.")
    return found


def _filled(row: pd.Series) -> pd.Series:
    return row[[not (cell == "" or cell == 0 or (isinstance(cell, float) and np.isnan(cell))) for cell in row]]


def _explained(spooled: SpooledCase, rows: Piece, weights: Floats) -> pd.DataFrame:
    """The present values of those rows' flows, by year from 1 and by kind. `weights` are the run's, by scenario."""
    case, space, book = spooled.case, spooled.workspace, projecting.Book(spooled.book.blocks)
    projection, horizon = Projection.prepare(case, projecting.pool(Executor(), space, book)), case.settings.horizon
    total = pd.DataFrame(index=pd.RangeIndex(horizon + 1, name="year"))
    pool = pool_pieces([rows], horizon)
    tiles = zip(space.tiles, map(projecting.units(Executor(), space, book), space.tiles), strict=True)
    for block, scenarios, units in (each for tile, on in tiles for each in projecting.markets(space, tile, tile, on)):
        if rows.product == UNIT_LINKED:
            flows, at = unit_flows(case, rows, unit_market(case, [scenarios])).sum(axis=0), deflators(scenarios)
            columns = {
                name.removeprefix("unit_linked_"): FLOWS[name].sign
                * weights[block]
                @ (flows[..., position] * at[FLOWS[name].timing])
                for position, name in enumerate(UNIT_LINKED_FIELDS)
                if name in FLOWS
            }
        else:
            worth = projection.pool.worth(
                pool, projection.factors(scenarios, weights[block], units)[0], projection.later_factors
            )
            columns = {name: sum(worth[slot].sum(axis=0) for slot in own) for name, own in _COLUMNS.items()}
        total = total.add(pd.DataFrame(columns, total.index), fill_value=0)[list(columns)]
    total = total.loc[1:, total.any()]
    return total.assign(total=total.sum(axis=1)).loc[: total.any(axis=1)[::-1].idxmax()]
