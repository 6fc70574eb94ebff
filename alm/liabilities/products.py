"""The products, by the name of their table in a case."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple

import numpy as np
import pandas as pd

from alm.arrays import Floats, Ints, cut
from alm.liabilities.annuities import annuity_layers, deferred_annuity_layers
from alm.liabilities.basis import Basis
from alm.liabilities.covers import cover_layers
from alm.liabilities.pooling import Layer, Pool
from alm.liabilities.savings import paid_once_credited, savings_layers

UNIT_LINKED = "unit_linked"
"""The one product that does not pool: its floors are not linear, so it runs on tiles."""

CONTRACT = "contract_key"
"""A column of savings and units that the parts of one contract share."""

SEGMENT = "segment_key"
"""The column that names a row's segment of assumptions, in a case that has some."""

TREATIES = "treaties_key"
"""The column that names the treaties that cover a row, in a case that has some."""

PENSION_FUNDS = "pension_fund_management"
"""A column of 0 or 1: the rows that a mass lapse takes at the rate of the management of group pension funds."""

APART = "own."
"""Before a user's column that has the name of a column of another product, which would be taken for it."""

POOLED: dict[str, Callable[[pd.DataFrame, Basis], list[Layer]]] = {
    "savings": savings_layers,
    "annuities": annuity_layers,
    "deferred_annuities": deferred_annuity_layers,
    "covers": cover_layers,
}


@dataclass(frozen=True)
class Block:
    """Some rows of one product. `read` gives them, from memory or from a run's folder."""

    product: str
    read: Callable[[], pd.DataFrame]


def held_blocks(model_points: Mapping[str, pd.DataFrame], size: int) -> list[Block]:
    parts = (
        (product, points, rows) for product, points in model_points.items() for rows in cut(range(len(points)), size)
    )
    return [Block(product, partial(points.iloc[rows.start : rows.stop].copy, False)) for product, points, rows in parts]


class Piece(NamedTuple):
    """Some model points of one product, with the assumptions that they follow."""

    product: str
    points: pd.DataFrame
    basis: Basis


def column_of(points: pd.DataFrame, name: str) -> pd.Series | None:
    """Ours or the user's, by the name that a case gives it."""
    return points.get(name, points.get(APART + name))


def by_segment(piece: Piece) -> Iterator[tuple[Ints, Piece]]:
    """The rows of each segment, after their positions, on that segment's basis.

    Under a mass lapse that has a rate for pension funds, their rows come apart, on a basis that has that rate.
    """
    for rows, own in _by_name(piece):
        shock = own.basis.lapse_shock
        if shock.mass_of_pension_funds <= shock.mass or PENSION_FUNDS not in own.points:
            yield rows, own
            continue
        for flag, some in own.points.groupby(own.points[PENSION_FUNDS] > 0).indices.items():
            mass = shock.mass_of_pension_funds if flag else shock.mass
            basis = replace(own.basis, lapse_shock=shock._replace(mass=mass, mass_of_pension_funds=0.0))
            yield rows[some], Piece(own.product, own.points.iloc[some], basis)


def _by_name(piece: Piece) -> Iterator[tuple[Ints, Piece]]:
    if not piece.basis.segments or SEGMENT not in piece.points:
        yield np.arange(len(piece.points)), piece._replace(basis=piece.basis.of(""))
        return
    for name, rows in piece.points.groupby(SEGMENT).indices.items():
        yield rows, Piece(piece.product, piece.points.iloc[rows], piece.basis.of(str(name)))


def layers_of(piece: Piece) -> list[Layer]:
    def labelled(layer: Layer, rows: Ints, own: Piece) -> Layer:
        treaties = own.points[TREATIES].take(layer.rows) if TREATIES in own.points else ""
        terms = layer.terms | {"segment": own.basis.segment, "treaties": treaties}
        layer = paid_once_credited(layer) if own.basis.annuity_options else layer
        return replace(layer, rows=rows[layer.rows], terms=terms)

    return [
        labelled(layer, rows, own)
        for rows, own in by_segment(piece)
        for layer in POOLED[piece.product](own.points, own.basis)
    ]


def pool_pieces(pieces: Iterable[Piece], horizon: int) -> Pool:
    layers = (layer for piece in pieces if piece.product in POOLED and len(piece.points) for layer in layers_of(piece))
    return Pool.merged([Pool.empty(horizon), *(Pool.of(layer, horizon) for layer in layers)])


def opening_reserves(piece: Piece) -> Floats:
    """On (row,)."""
    if "reserve" in piece.points:
        return piece.points["reserve"].to_numpy()
    reserves = np.zeros(len(piece.points))
    for layer in layers_of(piece):
        for part in (part for part in layer.parts if part.vector in ("reserve", "lapsing")):
            reserves[layer.rows] += part.size * part.unit[layer.profile, 0]
    return reserves


def opening_units(model_points: Mapping[str, pd.DataFrame]) -> dict[tuple[str, str, str], float]:
    """By fund, mix and treaties."""
    if UNIT_LINKED not in model_points:
        return {}
    points = model_points[UNIT_LINKED]
    totals = points.assign(**{TREATIES: points.get(TREATIES, "")}).groupby(["fund", "mix", TREATIES])["reserve"].sum()
    return {(str(fund), str(mix), str(key)): float(amount) for (fund, mix, key), amount in totals.items()}
