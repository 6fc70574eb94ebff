"""The chunks that value the policies and mark them for the life shocks, and their order."""

from operator import getitem
from typing import NamedTuple

import numpy as np
import pandas as pd

from alm.arrays import Bools, Floats, Ints
from alm.fund.units import unit_market, unit_values
from alm.liabilities.pooling import Pool
from alm.liabilities.products import POOLED, Block, Piece
from alm.solvency import contracts, trials
from alm.solvency.contracts import MASS, SHOCKS, Judged, Units
from alm.solvency.exposures import Exposures, death_benefits, exposures_of, valued_policies
from alm.solvency.life_shocks import BITS
from alm.solvency.measures import Measures, Sample, measures
from alm.solvency.trials import Candidates
from alm.studies.closing.central import Central
from alm.studies.closing.workspace import Workspace
from alm.studies.executor import Executor, Pending
from alm.valuation.policies import Factors, split


class _Valued(NamedTuple):
    """A block of pooled model points, before the trials."""

    judged: Judged
    at_risk: Floats
    keys_with_units: Ints
    has_units: Bools
    candidates: Candidates


class _Marked(NamedTuple):
    parts: pd.Series
    exposures: Exposures
    values: Floats
    marks: np.ndarray


def measure(executor: Executor, central: Central) -> tuple[Pending, Pending]:
    """The `Sample` and the `Measures`. These are one long task, which is best started before the factors."""
    sample = executor.submit(Sample.of, central.projected, central.space.scenarios_key, priority=2)
    return sample, executor.submit(measures, central.space.case, central.pool, sample, priority=2)


def value_and_mark(
    executor: Executor, central: Central, factors: Pending, sample: Pending, measured: Pending
) -> list[Pending]:
    """Units are valued first and marked last, since those of a contract that also has euros follow these."""
    space, run, submit = central.space, central.projected, executor.submit
    blocks = dict(enumerate(central.book.blocks))
    pooled, of_units = (
        [n for n, block in blocks.items() if (block.product in POOLED) is side] for side in (True, False)
    )
    units = executor.map("units", _value_units, ((blocks[n],) for n in of_units), space, central.weights, sample)
    joined = submit(Units.joined, [submit(getitem, each, 1) for each in units]) if units else None
    valued = executor.map(
        "policies", _value_pooled, ((blocks[n],) for n in pooled), space, central.pool, factors, measured, joined
    )
    del joined
    found = executor.fold(Candidates.total, (submit(getattr, each, "candidates") for each in valued))
    chosen = executor.map(
        "trials", trials.chosen, ((shock,) for shock in range(len(SHOCKS)) if pooled), found, run, sample
    )
    marked = executor.map(
        "", _mark_pooled, ((n, blocks[n], each) for n, each in zip(pooled, valued, strict=True)), space, chosen
    )
    links = submit(_links, [submit(_marks_with_units, *each) for each in zip(valued, marked, strict=True)])
    marked += executor.map(
        "", _mark_units, ((n, blocks[n], each) for n, each in zip(of_units, units, strict=True)), space, links
    )
    return [marked[position] for position in np.argsort(pooled + of_units)]


def _piece(block: Block, space: Workspace) -> Piece:
    return Piece(block.product, block.read(), space.case.basis)


def _value_units(block: Block, space: Workspace, weights: Floats, sample: Sample) -> tuple[Floats, Units]:
    case, piece = space.case, _piece(block, space)
    tiles = ((unit_market(case, [each for _, each in space.scenarios(tile)]), weights[tile]) for tile in space.tiles)
    values = np.sum([unit_values(case, piece, *tile) for tile in tiles], axis=0)
    losses = contracts.unit_losses(case, piece, unit_market(case, [sample.scenarios]), sample.weights)
    return values, Units(contracts.contract_keys(piece.points), losses, death_benefits(piece) - values)


def _value_pooled(
    block: Block, space: Workspace, pool: Pool, factors: Factors, measured: Measures, units: Units | None
) -> _Valued:
    case, piece = space.case, _piece(block, space)
    has_units, theirs = np.zeros(len(piece.points), dtype=bool), None
    if units and piece.product == "savings":
        has_units, theirs = units.beside(contracts.contract_keys(piece.points))
    judged = contracts.judged(case, piece, pool, factors, measured, theirs and theirs.losses)
    at_risk = death_benefits(piece) - judged.values + (theirs.at_risk if theirs else 0)
    keys = theirs.keys[has_units] if theirs else np.zeros(0, np.int64)
    return _Valued(judged, at_risk, keys, has_units, trials.candidates(case, piece, judged, theirs and theirs.losses))


def _mark_pooled(number: int, block: Block, valued: _Valued, space: Workspace, chosen: list[Bools]) -> _Marked:
    piece, judged = _piece(block, space), valued.judged
    funds = trials.fund_positions(space.case, piece.points)
    touched = {name: chosen[shock][funds, judged.verdicts[:, shock]] for shock, name in enumerate(SHOCKS)}
    touched |= {
        "paid_up": touched[SHOCKS[MASS]] & judged.paid_up,
        SHOCKS[MASS]: touched[SHOCKS[MASS]] & ~judged.paid_up,
    }
    if "revisable" in piece.points:
        touched["revision"] = piece.points["revisable"].to_numpy() > 0
    marks = np.sum([BITS[name] * rows for name, rows in touched.items()], axis=0)
    return _keep(number, space, valued_policies(space.case, piece, judged.values, valued.at_risk, marks))


def _marks_with_units(valued: _Valued, marked: _Marked) -> tuple[Ints, Ints]:
    return valued.keys_with_units, marked.marks[valued.has_units]


def _links(blocks: list[tuple[Ints, Ints]]) -> tuple[Ints, Ints] | None:
    """The contracts with both euros and units, by rising key, and their marks."""
    if not any(len(keys) for keys, _ in blocks):
        return None
    keys, marks = (np.concatenate(each) for each in zip(*blocks, strict=True))
    keys, first = np.unique(keys, return_index=True)
    return keys, marks[first]


def _mark_units(
    number: int, block: Block, valued: tuple[Floats, Units], space: Workspace, links: tuple[Ints, Ints] | None
) -> _Marked:
    values, units = valued
    marks, at_risk = contracts.own_marks(units.losses), units.at_risk
    if links:
        has_euros, row = contracts.looked_up(links[0], units.keys)
        marks, at_risk = np.where(has_euros, links[1][row], marks), at_risk * ~has_euros
    return _keep(number, space, valued_policies(space.case, _piece(block, space), values, at_risk, marks))


def _keep(number: int, space: Workspace, table: pd.DataFrame) -> _Marked:
    space.keep_policies(number, table)
    return _summary(space, table)


def kept(number: int, space: Workspace) -> _Marked:
    return _summary(space, space.policies(number))


def _summary(space: Workspace, table: pd.DataFrame) -> _Marked:
    values, marks = np.array(table["best_estimate"]), np.array(table["shocks"], np.int16)
    return _Marked(split(space.case, table), exposures_of(table), values, marks)
