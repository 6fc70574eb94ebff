"""Taking variants of a case from its book to the present values of their paths, all in one batch."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache
from operator import call

import numpy as np

from alm.arrays import Floats, Ints, cut
from alm.fund.accounts import SURPRISES
from alm.fund.projection import Projection, consolidated
from alm.fund.units import tile_flows
from alm.liabilities.pooling import Pool
from alm.liabilities.products import POOLED, UNIT_LINKED, Block, Piece, pool_pieces
from alm.scenarios.set import ScenarioSet
from alm.studies.closing.workspace import Forwards, Workspace
from alm.studies.executor import Executor, Pending
from alm.valuation.figures import RECOUNTED, Projected
from alm.valuation.guaranteed import guaranteed_values
from alm.valuation.present_values import OF_LIABILITIES, Paths, case_values, joined
from alm.valuation.recount.fund import gaps
from alm.valuation.recount.units import unit_gap, unit_totals
from alm.valuation.statements import imbalance

_OF_A_SHOCK = (
    *(*OF_LIABILITIES, "pv_premiums", "pv_tax", "shareholder_value", "controls"),
    *("identity_gap", "balance_gap", "non_finite"),
)
_RECOUNTED_RUNS = ("", "lapse_mass", "lapse_up", "lapse_down")
"""The other shocks call on no other step. Units are recounted in the first two."""
_SPANS_A_THREAD = 6


@dataclass(frozen=True)
class Book:
    """The model points, and what is already known of them."""

    blocks: Sequence[Block]
    marks: Sequence[Pending] = ()  # for each block, the life shocks that touch each of its rows
    units: Mapping[tuple[str, range | None], Pending] = field(default_factory=dict)  # by `units_key` and tile

    def of(self, *products: str) -> list[tuple[Block, Pending]]:
        marks = self.marks or [None] * len(self.blocks)
        return [(block, own) for block, own in zip(self.blocks, marks, strict=True) if block.product in products]


def draw(executor: Executor, spaces: Sequence[Workspace]) -> None:
    executor.map("scenarios", call, [(space.draw, block) for space in spaces for block in space.undrawn()])


def pool(executor: Executor, space: Workspace, book: Book) -> Pending:
    if space.has_pool():
        return executor.submit(space.pool)
    label = "" if space.variant.name else "pool"
    return executor.submit(
        _keep_pool, space, executor.map_fold(label, _pool_block, Pool.merged, book.of(*POOLED), space)
    )


def units(executor: Executor, space: Workspace, book: Book) -> Callable[[range | None], Pending]:
    """Gives the unit-linked flows on a tile of scenarios, or on the certainty-equivalent path. None without any units.

    That path goes with the first tile, since a walk through the rows costs the same for any number of scenarios.
    """

    def walked(tile: range) -> Pending:
        return executor.fold(sum, (executor.submit(_unit_tile, *rows, space, tile) for rows in book.of(UNIT_LINKED)))

    first = cache(lambda: walked(space.tiles[0]))

    def on(tile: range | None) -> Pending:
        if (space.units_key, tile) in book.units:
            return book.units[space.units_key, tile]
        if tile and tile.start:
            return walked(tile)
        return executor.combine(_on_the_tile if tile else _on_the_central_path, [first()])

    return on


def project(
    executor: Executor, label: str, book: Book, runs: Sequence[tuple[Workspace, Pending, Pending]]
) -> list[Pending]:
    """A `Projected` for each run, which is given as its workspace, its pool and its martingale test.

    The tiles go in rounds, so that the tasks and the unit-linked flows that wait do not grow with the scenarios.
    """

    def chunks(run: int, tiles: range) -> Iterator[tuple]:
        space, pool, _ = runs[run]
        units_on = units(executor, space, book)
        if not tiles.start:
            on_the_path = None if space.forwards() else units_on(None)
            missing.append(set(space.unprojected()))
            forwards.append(executor.submit(_forwards, space, pool, on_the_path, recounted(space)))
        for tile in space.tiles[tiles.start : tiles.stop]:
            flows = units_on(tile) if missing[run].intersection(space.spans(tile)) else None
            for span in space.spans(tile):
                owners.append(run)
                yield space, span, tile, pool if span in missing[run] else None, flows, forwards[run]

    def recounted(space: Workspace) -> Pending:
        wanted = space.variant.name in _RECOUNTED_RUNS[:2] and not space.forwards()
        return executor.fold(
            sum, (executor.submit(_unit_totals, *rows, space) for rows in book.of(UNIT_LINKED) if wanted)
        )

    forwards: list[Pending] = []
    missing: list[set[range]] = []
    owners: list[int] = []
    spans: list[Pending] = []
    for number, tiles in enumerate(rounds := _rounds([space for space, _, _ in runs], executor.threads), start=1):
        named = f"{label} {number}/{len(rounds)}" if label and len(rounds) > 1 else label
        spans += executor.map(named, _span, (chunk for run in range(len(runs)) for chunk in chunks(run, tiles)))
    wholes = [
        (space, [span for span, owner in zip(spans, owners, strict=True) if owner == run], forwards[run], martingale)
        for run, (space, _, martingale) in enumerate(runs)
    ]
    return executor.map("", _projected, wholes)


def _rounds(spaces: Sequence[Workspace], threads: int) -> list[range]:
    """Of the numbers of the tiles. Each round has enough spans to keep all the threads busy."""
    if not spaces:
        return []
    spans = sum(len(space.spans(space.tiles[0])) for space in spaces)
    return cut(range(max(len(space.tiles) for space in spaces)), math.ceil(_SPANS_A_THREAD * threads / spans))


def markets(
    space: Workspace, span: range, tile: range, tile_units: Floats | None
) -> Iterator[tuple[range, ScenarioSet, Floats | None]]:
    """Each block of the span, with its scenarios and the unit-linked flows on them."""
    for block, scenarios in space.scenarios(span):
        rows = slice(block.start - tile.start, block.stop - tile.start)
        yield block, scenarios, None if tile_units is None else tile_units[:, rows]


def _pieces(block: Block, marks: Ints | None, space: Workspace) -> list[Piece]:
    points = block.read().drop(columns="id")  # the slowest column to copy, and no flow depends on it
    return space.variant.pieces(Piece(block.product, points, space.case.basis), marks)


def _pool_block(block: Block, marks: Ints | None, space: Workspace) -> Pool:
    return pool_pieces(_pieces(block, marks, space), space.case.settings.horizon)


def _keep_pool(space: Workspace, pool: Pool | None) -> Pool:
    space.keep_pool(own := pool or Pool.empty(space.case.settings.horizon))
    return own


def _unit_tile(block: Block, marks: Ints | None, space: Workspace, tile: range) -> Floats | None:
    sets = [each for _, each in space.scenarios(tile)]
    sets += [] if tile.start else [space.case.scenarios.certainty_equivalent()]
    return tile_flows(space.case, _pieces(block, marks, space), sets)


def _on_the_tile(walked: list[Floats | None]) -> Floats | None:
    return None if walked[0] is None else walked[0][:, :-1]


def _on_the_central_path(walked: list[Floats | None]) -> Floats | None:
    return None if walked[0] is None else walked[0][:, -1:].copy()


def _unit_totals(block: Block, marks: Ints | None, space: Workspace) -> Floats:
    return np.sum([unit_totals(space.case, piece) for piece in _pieces(block, marks, space)], axis=0)


def _values(space: Workspace, by_fund: dict[str, np.ndarray], scenarios: ScenarioSet) -> Paths:
    paths = case_values(space.case, by_fund, scenarios)
    if not space.variant.keeps_flows:
        by_name = [f"fund.{fund}.{name}" for fund in space.case.settings.funds for name in OF_LIABILITIES]
        return {name: paths[name] for name in (*_OF_A_SHOCK, *by_name)}
    return paths | {"statement_gap": imbalance(consolidated(by_fund), scenarios.deflator)}


def _forwards(space: Workspace, pool: Pool | None, units: Floats | None, totals: Floats | None) -> Forwards:
    if known := space.forwards():
        return known
    assert pool
    projection, path = Projection.prepare(space.case, pool), space.case.scenarios.certainty_equivalent()
    by_fund = projection.by_fund(path, units)
    surprises = [accounts[name] for accounts in by_fund.values() for name in SURPRISES]
    recount = dict.fromkeys([*RECOUNTED, "floors"], 0.0) | {"surprises": float(np.abs(surprises).max())}
    if space.variant.name in _RECOUNTED_RUNS:
        recount |= gaps(projection, path, units, roughly_too=not space.variant.name)
    if units is not None and totals is not None:
        recount["benefits"] = float(np.max([recount["benefits"], unit_gap(units, totals, path.deflator[0])]))
        recount["floors"] = float(totals[1, -1])
    space.keep_forwards(forwards := (_values(space, by_fund, path), guaranteed_values(projection), recount), by_fund)
    return forwards


def _span(
    space: Workspace, span: range, tile: range, pool: Pool | None, tile_units: Floats | None, _: Forwards
) -> Paths:
    """It waits for the certainty-equivalent path, which lays the stores out."""
    if known := space.paths(span):
        return known
    assert pool
    projection, blocks = Projection.prepare(space.case, pool), []
    for _block, scenarios, flows in markets(space, span, tile, tile_units):
        blocks.append(_values(space, by_fund := projection.by_fund(scenarios, flows), scenarios))
    space.keep_paths(span, paths := joined(blocks), by_fund)
    return paths


def _projected(space: Workspace, spans: list[Paths], forwards: Forwards, martingale: Pending) -> Projected:
    return Projected(space.case, joined(spans), *forwards, martingale)
