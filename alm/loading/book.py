"""Reading the model points piece by piece, so that a book of any size is checked in a bounded memory."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from itertools import chain

import numpy as np
import pandas as pd
import pyarrow as pa

from alm.case import layouts
from alm.case.stress import shifted
from alm.files.columns import Column, Layout
from alm.files.folder import CaseFolder
from alm.files.tables import read_pieces, row_problems
from alm.fingerprint import fingerprint
from alm.ifrs.groups import parts_of
from alm.liabilities.basis import Basis
from alm.liabilities.products import (
    APART,
    SEGMENT,
    TREATIES,
    UNIT_LINKED,
    Block,
    Piece,
    column_of,
    opening_reserves,
    opening_units,
)
from alm.loading.checks import BookTotals, check_model_points
from alm.loading.groups import Census, with_groups
from alm.loading.products import check_terms, completed
from alm.loading.segments import with_segments
from alm.loading.selecting import PRODUCT, selector, tested_columns
from alm.loading.treaties import for_product, with_treaties
from alm.settings.root import Settings
from alm.settings.sources import TableSource

Keep = Callable[[str, pd.DataFrame], None]
"""Takes a product's name and some of its checked rows."""


class InMemory:
    """A `Keep` that holds them all."""

    def __init__(self) -> None:
        self._pieces: dict[str, list[pd.DataFrame]] = {}

    def __call__(self, product: str, points: pd.DataFrame) -> None:
        self._pieces.setdefault(product, []).append(points)

    def tables(self) -> dict[str, pd.DataFrame]:
        return {name: pd.concat(self._pieces[name]) for name in layouts.MODEL_POINTS if name in self._pieces}


def whole_tables(blocks: Iterable[Block]) -> dict[str, pd.DataFrame]:
    book = InMemory()
    for block in blocks:
        book(block.product, block.read())
    return book.tables()


def reading_key(settings: Settings) -> str:
    """Cases with the same key have the same rows, and the same problems in them."""
    markets = {"name", "curve", "scenarios", "assets", "fund", "solvency", "grid"}
    tables = {"mortality", "annuitant_mortality", "reserving_mortality"}
    return fingerprint(
        settings.model_dump_json(exclude=markets | {"stress", "assumptions"}),
        settings.stress.model_dump_json(include={"age_shift", "guaranteed_rate_shift"}),
        settings.assumptions.model_dump_json(include=tables | {"unit_linked"}),
        [
            (name, own.model_dump_json(include=tables | {"where"}))
            for name, own in settings.assumptions.segments.items()
        ],
    )


def read_book(folder: CaseFolder, settings: Settings, basis: Basis | None, keep: Keep) -> BookTotals:
    """Problems go to `folder`. Once there is one, nothing more is kept."""
    sources = {product: source for product, source in settings.liabilities if source is not None}
    if not sources:
        folder.problems.append(f"liabilities: give at least one of {', '.join(layouts.MODEL_POINTS)}.")
    totals = BookTotals(Counter(), Counter(), set(), Census(), Counter(), Counter(), set(), Counter())

    def read(product: str, source: TableSource) -> None:
        for points in _with_distinct_ids(folder, source, read_pieces(folder, source, _layout(product, settings))):
            known, points = len(folder.problems), points.rename(columns=_set_apart(product))
            check_terms(folder, settings, {product: points})
            own = {name: column_of(points, name) for name in _own_columns(settings)}
            totals.filled.update(name for name, cells in own.items() if cells is not None and (cells != "").any())
            if "last_served_rate" in points and points["last_served_rate"].notna().any():
                totals.filled.add("last_served_rate")
            meeting = selector(settings, product, points, totals.met)
            points = with_treaties(settings, with_segments(settings, points, meeting), meeting)
            points = points.drop(columns=PRODUCT, errors="ignore")
            points = with_groups(folder, settings, product, points, totals.groups)
            tables = completed({product: points}, str(source))
            if basis:
                check_model_points(folder, settings, Piece(product, tables[product], basis))
            if len(folder.problems) > known:
                return
            for name, table in tables.items() if basis and not folder.problems else ():
                assert basis is not None
                keep(name, table := shifted(for_product(settings, name, table), settings.stress))
                _add(totals, settings, Piece(name, table, basis))

    for product, source in sources.items():
        folder.attempt(read, product, source)
    return totals


def _own_columns(settings: Settings) -> list[str]:
    named = (*settings.outputs.group_by, *settings.ifrs.group_by, *filter(None, [settings.ifrs.portfolio_column]))
    return list(dict.fromkeys([*(name for name in named if name != "product"), *tested_columns(settings)]))


def _layout(product: str, settings: Settings) -> Layout:
    layout = layouts.MODEL_POINTS[product]
    known = {column.name for column in layout}
    return layout + tuple(Column(name, "text", default="") for name in _own_columns(settings) if name not in known)


def _set_apart(product: str) -> dict[str, str]:
    ours = {name: {column.name for column in layout} for name, layout in layouts.MODEL_POINTS.items()}
    return {name: APART + name for name in set().union(*ours.values()) - ours[product]}


def _add(totals: BookTotals, settings: Settings, piece: Piece) -> None:
    totals.units.update(opening_units({piece.product: piece.points}))
    if piece.product != UNIT_LINKED:
        totals.reserves[piece.product] += opening_reserves(piece).sum()
    sizes = piece.points.filter(["count", "reserve", "annuity"]).sum()
    totals.sums.update({(piece.product, str(column)): total for column, total in sizes.items()})
    if SEGMENT in piece.points:
        totals.segments.update({(name, piece.product): n for name, n in piece.points[SEGMENT].value_counts().items()})
    if TREATIES in piece.points:
        totals.ceded.update(piece.points[TREATIES].value_counts().to_dict())
    totals.groups.parts.update(parts_of(settings, piece)[0])


def _with_distinct_ids(
    folder: CaseFolder, source: TableSource, pieces: Iterator[pd.DataFrame]
) -> Iterator[pd.DataFrame]:
    """An id may not come again in a later piece. Only a 64-bit hash of each is held."""
    hashes, rows = [], []
    first = next(pieces)
    second = next(pieces, None)
    for points in [first] if second is None else chain([first, second], pieces):
        if second is not None:
            named = points["id"][points["id"] != ""]
            hashes.append(pd.util.hash_array(named.to_numpy(object), categorize=False))
            rows.append(named.index.to_numpy(np.int32))
        yield points
    pa.default_memory_pool().release_unused()
    if hashes and _has_repeats(np.concatenate(hashes)):
        again = pd.Series(np.concatenate(hashes), np.concatenate(rows))
        folder.problems += row_problems(source, "id", again, again.duplicated(), "an earlier row has the same.")


def _has_repeats(values: np.ndarray) -> bool:
    values.sort()
    return bool((values[1:] == values[:-1]).any())
