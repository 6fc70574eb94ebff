"""What each life shock would cost on each contract, and how sure that is.

A policy's share of its fund's best estimate is not what the fund saves when it goes: the PPE, the unrealised gains and
the legal minimum stay with the others. So each contract is valued twice, for its share of the fund and on its own
terms, and is given a `Verdict`. The trials then settle the doubtful ones.
"""

from collections.abc import Sequence
from enum import IntEnum
from typing import NamedTuple, Self

import numpy as np
import pandas as pd

from alm.arrays import Bools, Floats, Ints
from alm.case.case import Case
from alm.fund.units import unit_values
from alm.liabilities.pooling import Pool
from alm.liabilities.products import CONTRACT, Piece, layers_of
from alm.liabilities.unit_linked import UnitMarket
from alm.solvency.life_shocks import BITS, changes
from alm.solvency.measures import Measures
from alm.valuation.policies import Factors, layer_values

SHOCKS = ("mortality", "longevity", "catastrophe", "lapse_up", "lapse_down", "lapse_mass")
UP, DOWN, MASS, PAID_UP = 3, 4, 5, 6
_ROUNDING = 1e-10


class Verdict(IntEnum):
    """On which of its two values a contract costs more under a shock."""

    NEVER = 0  # on neither, and profit sharing cannot turn that round
    NEITHER = 1
    OWN_TERMS = 2
    SHARE = 3
    BOTH = 4


class Units(NamedTuple):
    """The unit-linked parts of contracts."""

    keys: Ints  # (row,)
    losses: np.ndarray  # (row, shock and then PAID_UP) in single precision, since they only choose the contracts
    at_risk: Floats  # (row,) the death benefit less the best estimate

    @classmethod
    def joined(cls, blocks: Sequence["Units"]) -> "Units":
        """One row a contract, in the order of the keys."""
        keys, row = np.unique(np.concatenate([block.keys for block in blocks]), return_inverse=True)
        losses = np.empty((len(keys), PAID_UP + 1), np.float32)
        for shock, column in enumerate(losses.T):
            column[:] = np.bincount(row, np.concatenate([block.losses[:, shock] for block in blocks]))
        at_risk = np.bincount(row, np.concatenate([block.at_risk for block in blocks]))
        return cls(keys, losses, at_risk.astype(np.float64, copy=False))

    def beside(self, keys: Ints) -> tuple[Bools, Self]:
        """Whether each of these contracts has units, and those units: nothing where it has none."""
        has, row = looked_up(self.keys, keys)
        return has, type(self)(keys, self.losses[row] * has[:, None].astype(float), self.at_risk[row] * has)


def looked_up(known: Ints, keys: Ints) -> tuple[Bools, Ints]:
    """Whether each key is among the sorted `known`, and where."""
    row = np.minimum(np.searchsorted(known, keys), len(known) - 1)
    return known[row] == keys, row


def contract_keys(points: pd.DataFrame) -> Ints:
    return points[CONTRACT].to_numpy() ^ (2 * points["age"].to_numpy() + (points["sex"] == "F").to_numpy())


def unit_losses(case: Case, piece: Piece, sample: UnitMarket, weights: Floats) -> np.ndarray:
    """Those of `Units`, over the first scenarios. Units share nothing with the fund, so these are not in doubt."""
    central, shocks = unit_values(case, piece, sample, weights), changes(case)
    shocked = [unit_values(case, shocks[name](piece), sample, weights) for name in SHOCKS]
    stopped = unit_values(case, shocks["paid_up"](piece), sample, weights) if piece.points["premium"].any() else central
    return _without_rounding(np.column_stack([*shocked, stopped]) - central[:, None], central).astype(np.float32)


def own_marks(unit_losses: Floats) -> Ints:
    """Of units that are a whole contract."""
    touched = unit_losses > 0
    touched[:, PAID_UP] &= unit_losses[:, PAID_UP] > unit_losses[:, MASS]
    touched[:, MASS] &= ~touched[:, PAID_UP]
    return touched @ np.array([BITS[name] for name in (*SHOCKS, "paid_up")])


class Judged(NamedTuple):
    """Of pooled model points, on (row,)."""

    values: Floats
    verdicts: np.ndarray  # (row, shock)
    paid_up: Bools  # its worst exit is to stop paying premiums (Delegated Regulation 2015/35, article 142(6))


def judged(
    case: Case, piece: Piece, pool: Pool, of_the_fund: Factors, measures: Measures, units: Floats | None
) -> Judged:
    """`units` is what the units of the same contracts lose."""

    def loss(name: str) -> Floats:
        shocked = layer_values(layers_of(shocks[name](piece)), rows, pool, *ways)
        return _without_rounding((shocked - central[:2]).T, central[0])

    ways = of_the_fund, measures.on_own_terms
    shocks, rows, is_saver = changes(case), len(piece.points), piece.product == "savings"
    central = layer_values(layers_of(piece), rows, pool, *ways, *(measures.lapses if is_saver else ()))
    losses, paid_up = np.zeros((rows, 2, len(SHOCKS))), np.zeros(rows, dtype=bool)
    for position, name in enumerate(SHOCKS):
        if position < UP or (position == MASS and piece.product != "annuities") or _has_lapses(piece):
            losses[:, :, position] = loss(name)
    if is_saver:
        losses[:, :, UP], losses[:, :, DOWN] = (_without_rounding(central[n : n + 2].T, central[0]) for n in (2, 4))
    units = np.zeros((rows, PAID_UP + 1)) if units is None else units
    losses += units[:, None, :PAID_UP]
    if is_saver and (piece.points["premium"].any() or units[:, PAID_UP].any()):
        stopping = loss("paid_up") + units[:, PAID_UP, None]
        paid_up = stopping.max(axis=1) > np.maximum(losses[:, :, MASS].max(axis=1), 0)
        losses[paid_up, :, MASS] = stopping[paid_up]
    share, own_terms = np.moveaxis(losses > 0, 1, 0)
    in_doubt = is_saver | (losses.any(axis=1) & (np.arange(len(SHOCKS)) >= UP))
    verdicts = np.where(share | own_terms, Verdict.NEITHER + own_terms + 2 * share, in_doubt)
    return Judged(central[0].copy(), verdicts.astype(np.int8), paid_up)  # a view would keep all of `central`


def _has_lapses(piece: Piece) -> bool:
    """That its vectors hold."""
    tables = (basis.exit_lapses.get(piece.product) for basis in (piece.basis, *piece.basis.segments.values()))
    return any(table and table.rates.any() for table in tables)


def _without_rounding(losses: Floats, values: Floats) -> Floats:
    return np.where(np.abs(losses) > _ROUNDING * np.abs(values)[:, None], losses, 0.0)
