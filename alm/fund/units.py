"""Unit-linked contracts in the accounts of their fund: the sums over one tile of model points and scenarios."""

from collections.abc import Iterator, Sequence
from functools import reduce

import numpy as np

from alm.arrays import Floats, Ints
from alm.case.case import Case
from alm.fund.accounts import FLOWS, UNIT_LINKED_COSTS, UNIT_LINKED_FIELDS
from alm.liabilities.products import UNIT_LINKED, Piece
from alm.liabilities.unit_linked import Floor, Flow, UnitMarket, unit_linked_legs
from alm.scenarios.set import ScenarioSet


def unit_market(case: Case, blocks: Sequence[ScenarioSet]) -> UnitMarket:
    return UnitMarket.of(blocks, case.mixes, case.unit_values)


def _legs(case: Case, piece: Piece, market: UnitMarket) -> Iterator[tuple[int, Ints, str, int, Flow | Floor]]:
    """Each leg, after the position of its fund and those of its rows."""
    funds = list(case.settings.funds) or [""]
    strikes = (piece.points["death_floor"] / piece.points["reserve"]).to_numpy()
    for (fund, mix), rows in piece.points.groupby(["fund", "mix"]).indices.items():
        rows = rows[np.argsort(strikes[rows], kind="stable")]  # searching for strikes in order is four times faster
        for leg in unit_linked_legs(
            piece.points.iloc[rows], piece.basis, case.settings.assumptions.expenses, market, mix
        ):
            yield funds.index(fund), rows, *leg


def tile_flows(case: Case, pieces: Sequence[Piece], blocks: Sequence[ScenarioSet]) -> Floats | None:
    """The `unit_flows` of the unit-linked ones among `pieces`, if there are any."""
    held = [piece for piece in pieces if piece.product == UNIT_LINKED]
    if not held:
        return None
    market = unit_market(case, blocks)
    return reduce(np.add, (unit_flows(case, piece, market) for piece in held))


def unit_flows(case: Case, piece: Piece, market: UnitMarket) -> Floats:
    """On (fund, scenario, year, UNIT_LINKED_FIELDS). Those of several blocks of model points add up."""
    flows = np.zeros((len(UNIT_LINKED_FIELDS), len(case.settings.funds) or 1, *market.deflator.shape[::-1]))
    field = dict(zip(UNIT_LINKED_FIELDS, flows, strict=True))
    for fund, _, name, year, leg in _legs(case, piece, market):
        field[name][fund, year] += leg.by_scenario()
    # What the insurer pays at mid-year is borrowed until the year end, when the fees come in.
    costs = [
        field[name] / (market.half_year.T if FLOWS[name].timing == "mid_year" else 1) for name in UNIT_LINKED_COSTS
    ]
    field["unit_linked_result"][:] = field["unit_linked_fees"] - sum(costs)
    field["unit_linked_return"] -= sum(costs) - sum(field[name] for name in UNIT_LINKED_COSTS)
    return flows.transpose(1, 3, 2, 0)


def unit_values(case: Case, piece: Piece, market: UnitMarket, weights: Floats) -> Floats:
    """The weighted sum over the scenarios of each row's best estimate, on (row,)."""
    end = weights[:, None] * market.deflator
    deflator = {"start": (start := np.roll(end, 1, axis=1)), "mid_year": start * market.half_year, "end": end}
    values = np.zeros(len(piece.points))
    for _, rows, name, year, leg in _legs(case, piece, market):
        if name in FLOWS:
            values[rows] += leg.by_policy(deflator[FLOWS[name].timing][:, year])
    return values
