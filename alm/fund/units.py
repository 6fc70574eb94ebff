"""Unit-linked contracts in the accounts of their fund: the sums over one tile of model points and scenarios."""

from collections.abc import Iterator, Sequence
from functools import reduce

import numpy as np

from alm.arrays import Floats, Ints
from alm.case.case import Case
from alm.case.treaties import cessions
from alm.fund.accounts import FLOWS, UNIT_LINKED_COSTS, UNIT_LINKED_FIELDS
from alm.liabilities.distinct import distinct
from alm.liabilities.products import TREATIES, UNIT_LINKED, Piece, by_segment
from alm.liabilities.unit_amounts import Amount, Tally, walk
from alm.liabilities.unit_linked import FLOORS, Legs, UnitMarket
from alm.scenarios.set import ScenarioSet


def unit_market(case: Case, blocks: Sequence[ScenarioSet]) -> UnitMarket:
    return UnitMarket.of(blocks, case.mixes, case.unit_values)


_NOTHING = Tally(*(np.zeros((0,) * axes) for axes in (3, 4, 3, 3, 4, 3, 1)))


def _legs(market: UnitMarket, mix: str, piece: Piece) -> Legs:
    return market.legs(mix) if piece.points["premium"].any() else market.legs(mix).without_premiums()


def _walk(case: Case, piece: Piece, legs: Legs, tally: Tally) -> None:
    """Rows of one mix, segment by segment."""
    assumptions = case.settings.assumptions.by_segment()
    for rows, own in by_segment(piece):
        values = np.zeros(len(rows) if len(tally.values) else 0)
        walk(
            own.points, own.basis, assumptions[own.basis.segment].expenses, legs.strikes, tally._replace(values=values)
        )
        tally.values[rows[: len(values)]] = values


def _split(piece: Piece, *columns: str) -> Iterator[tuple[dict[str, str], Ints, Piece]]:
    keys, position = distinct({name: piece.points[name] for name in columns}, len(piece.points))
    for number in range(position.max() + 1):
        rows = np.flatnonzero(position == number)
        own = piece if len(rows) == len(position) else piece._replace(points=piece.points.iloc[rows])
        yield {name: keys[name][number] for name in columns}, rows, own


def tile_flows(case: Case, pieces: Sequence[Piece], blocks: Sequence[ScenarioSet]) -> Floats | None:
    """The `unit_flows` of the unit-linked ones among `pieces`, if there are any."""
    held = [piece for piece in pieces if piece.product == UNIT_LINKED]
    if not held:
        return None
    market = unit_market(case, blocks)
    return reduce(np.add, (unit_flows(case, piece, market) for piece in held))


def unit_flows(case: Case, piece: Piece, market: UnitMarket) -> Floats:
    """On (fund, scenario, year, UNIT_LINKED_FIELDS). Those of several blocks of model points add up."""
    if TREATIES not in piece.points:
        return _flows_under(case, piece, market, "")
    return reduce(np.add, (_flows_under(case, own, market, key[TREATIES]) for key, _, own in _split(piece, TREATIES)))


def _flows_under(case: Case, piece: Piece, market: UnitMarket, treaties: str) -> Floats:
    flows = np.zeros((len(UNIT_LINKED_FIELDS), len(case.settings.funds) or 1, *market.deflator.shape[::-1]))
    field = dict(zip(UNIT_LINKED_FIELDS, flows, strict=True))
    for key, _, own in _split(piece, "fund", "mix"):
        fund, legs = (list(case.settings.funds) or [""]).index(key["fund"]), _legs(market, key["mix"], own)
        (floors, years, scenarios), (rising, _, bought) = legs.order.shape, legs.strikes
        tally = _NOTHING._replace(
            amounts=np.zeros((years, len(Amount), len(bought))),
            floors=np.zeros((floors, years, scenarios + 1, 2)),
            payers_floors=np.zeros(rising.shape),
        )
        _walk(case, own, legs, tally)
        for name, amount, factor in legs.flows:
            field[name][fund] += tally.amounts[:, amount] @ bought * factor.T
        above, costs = tally.floors[:, :, :0:-1].cumsum(axis=2)[:, :, ::-1], np.empty_like(rising)
        np.put_along_axis(costs, legs.order, above[..., 0] - above[..., 1] * rising, axis=2)
        for name, cost in zip(FLOORS, costs + tally.payers_floors, strict=True):
            field[name][fund] += cost
    # What the insurer pays at mid-year is borrowed until the year end, when the fees come in. Loadings earn cash.
    half_year = market.half_year.T
    advanced = {
        name: field[name] / (half_year if FLOWS[name].timing == "mid_year" else 1) for name in UNIT_LINKED_COSTS
    }
    field["unit_linked_result"][:] = field["unit_linked_fees"] - sum(advanced.values())
    field["unit_linked_result"] += field["unit_linked_loadings"] / half_year
    field["unit_linked_return"] -= sum(advanced.values()) - sum(field[name] for name in UNIT_LINKED_COSTS)
    if treaties:  # the units stay with the insurer, so only the result on them is shared
        terms = cessions(case.settings, [treaties])
        costs = advanced["unit_linked_expenses"] + advanced["unit_linked_commissions"]
        opening = (
            np.pad(field["unit_linked_reserve"][:, :-1], ((0, 0), (1, 0), (0, 0))) - field["unit_linked_mass_lapses"]
        )
        agreed = terms["on_reserves"] * opening + terms["on_premiums"] * field["unit_linked_premiums"]
        commission = terms["costs"] * costs + agreed / half_year
        field["unit_linked_ceded"][:] = commission - terms["share"] * (field["unit_linked_result"] + costs)
    return flows.transpose(1, 3, 2, 0)


def unit_values(case: Case, piece: Piece, market: UnitMarket, weights: Floats) -> Floats:
    """The weighted sum over the scenarios of each row's best estimate, on (row,)."""
    end = weights[:, None] * market.deflator
    deflator = {"start": (start := np.roll(end, 1, axis=1)), "mid_year": start * market.half_year, "end": end}
    of_floors = np.ascontiguousarray([deflator[FLOWS[name].timing].T for name in FLOORS])
    values = np.zeros(len(piece.points))
    for key, rows, own in _split(piece, "mix"):
        legs = _legs(market, key["mix"], own)
        worth = np.zeros((end.shape[1], len(Amount), len(legs.strikes.bought)))
        for name, amount, factor in legs.flows:
            if name in FLOWS:
                worth[:, amount] += FLOWS[name].sign * (legs.strikes.bought @ (deflator[FLOWS[name].timing] * factor)).T
        mass = np.take_along_axis(of_floors, legs.order, axis=2)
        running = np.stack([mass, mass * legs.strikes.rising], axis=-1).cumsum(axis=2)
        running = np.ascontiguousarray(np.pad(running, ((0, 0), (0, 0), (1, 0), (0, 0))))
        tally = _NOTHING._replace(worth=worth, running=running, weights=of_floors, values=np.zeros(len(rows)))
        _walk(case, own, legs, tally)
        values[rows] = tally.values
    return values
