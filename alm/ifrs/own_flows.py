"""The flows of each part of a group, on one path."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from operator import add
from typing import NamedTuple, Self

import numpy as np

from alm.arrays import Floats, Ints
from alm.case.case import Case
from alm.fund.accounts import FLOWS, UNIT_LINKED_COSTS, UNIT_LINKED_FIELDS, YEARS_EARLY
from alm.fund.projection import Projection
from alm.fund.units import unit_flows, unit_market
from alm.ifrs.groups import Part, parts_of, totals
from alm.liabilities.pooling import Pool, yearly
from alm.liabilities.products import UNIT_LINKED, Piece, pool_pieces
from alm.liabilities.vectors import Vectors
from alm.scenarios.set import ScenarioSet
from alm.settings.ifrs import COVERS
from alm.valuation.present_values import deflators

START, MID_YEAR, END = map(list(YEARS_EARLY).index, ("start", "mid_year", "end"))
TAG = "tag"
"""A column of whole numbers: rows that differ in it are not pooled together."""
UNITS_SERVICE = (*UNIT_LINKED_COSTS, "fund_charges")
_NO_BENEFIT = ("premiums", "expenses", "commissions", "investment_expenses")


class OwnFlows(NamedTuple):
    """Of some policies, on (year from 0). Those of several blocks add up."""

    dated: Floats  # (timing, year) net outflows
    service_costs: Floats  # claims and expenses, without what repays a deposit
    benefits: Floats  # paid, gross of premiums; for covers, the capital insured in the year
    reserve: Floats
    capital: Floats  # insured at the year end, by covers alone
    best_estimate: float  # stochastic


class OnPath(NamedTuple):
    """What one path makes of one euro of each pooled vector."""

    path: ScenarioSet
    pool: Pool
    factors: Vectors  # by slot and year of the flow
    levels: Floats  # (group, year from 0)
    premiums: Floats  # (group, year from 0) paid into savings
    later_factors: Floats

    @classmethod
    def of(cls, projection: Projection, path: ScenarioSet, units: Floats | None) -> Self:
        pool, levels = projection.pool, projection.levels(path, units)
        premiums = np.zeros_like(levels)
        for position, (name, fund) in enumerate(projection.funds.items()):
            states = fund.states(path, None if units is None else units[position])[0]
            premiums[pool.of_fund(name) & pool.is_account] = fund.field(states, "premium").T
        return cls(
            path, pool, projection.factors(path, np.ones(1), units)[0], levels, premiums, projection.later_factors
        )


def dated_deflators(path: ScenarioSet) -> Floats:
    """On (timing, year from 0)."""
    at = deflators(path)
    return np.array([np.r_[1, at[timing][0, 1:]] for timing in YEARS_EARLY])


def own_flows(case: Case, on: OnPath, piece: Piece, values: Floats) -> dict[Part, OwnFlows]:
    """`values` is each row's best estimate."""
    parts, position = parts_of(case.settings, piece)
    if piece.product == UNIT_LINKED:
        rows = (piece._replace(points=piece.points[position == number]) for number in range(len(parts)))
        flows = [_of_units(case, on.path, own) for own in rows]
    else:
        tagged = piece._replace(points=piece.points.assign(**{TAG: position}))
        flows = list(zip(*_of_pooled(case, on, tagged, [part.group.fund for part in parts]), strict=True))
    found = zip(parts, flows, np.bincount(position, values), strict=True)
    return added_up({part: OwnFlows._make((*own, float(value)))} for part, own, value in found)


def added_up(blocks: Iterable[dict[Part, OwnFlows]]) -> dict[Part, OwnFlows]:
    total: dict[Part, OwnFlows] = {}
    for block in blocks:
        for part, flows in block.items():
            total[part] = OwnFlows(*map(add, total[part], flows)) if part in total else flows
    return {part: total[part] for part in sorted(total)}


def pooled_by_tag(case: Case, pieces: Sequence[Piece], funds: Sequence[str]) -> tuple[Pool, Ints]:
    """A pool in which terms come once for each TAG, and the tag of each of its groups. `funds` is by tag.

    The tag stands in for the fund while the rows are pooled, so that one pooling serves any number of tags.
    """
    apart = (piece._replace(points=piece.points.assign(fund=piece.points[TAG])) for piece in pieces)
    pool = pool_pieces(apart, case.settings.horizon)
    tags = pool.terms["fund"].astype(np.int64)
    return replace(pool, terms=pool.terms | {"fund": np.array(funds, object)[tags]}), tags


def _of_pooled(case: Case, on: OnPath, piece: Piece, funds: Sequence[str]) -> tuple[Floats, ...]:
    """The arrays of `OwnFlows`, with the tag as their first axis."""
    pool, tags = pooled_by_tag(case, [piece], funds)
    at, vectors, on_schedule = on.pool.positions(pool.terms), pool.vectors, ~pool.is_account[:, None]
    worth, (start, mid_year, end) = on.pool.worth(pool, on.factors, on.later_factors), dated_deflators(on.path)

    of_covers = yearly(on.levels[at, :-1]) * vectors["premium"]
    of_savers = on.premiums[at] * (vectors["reserve"] + vectors["maturing"])
    of_savers *= 1 - pool.terms["premium_commission"][:, None]
    costs = (worth["opening_reserve"] + worth["opening_policies"] + worth["premium"] + of_covers * start) / mid_year
    claims = worth["payment"] + worth["dying"] * on_schedule
    paid_out = on_schedule | (np.arange(len(end)) == len(end) - 1)

    first = worth["advance"] - of_covers * start
    last = claims + worth["maturing"] + worth["converted"] + worth["reserve"] * paid_out
    last += worth["surrendered"] + worth["later"]
    dated = np.stack([first / start, (worth.total() - first - last) / mid_year, last / end], axis=1)
    service = costs + worth["advance"] / start + claims / end
    benefits, reserve = dated.sum(axis=1) - costs + of_covers + of_savers, on.levels[at] * vectors["reserve"]
    dated, service, benefits, reserve = (totals(each, tags) for each in (dated, service, benefits, reserve))
    if piece.product != COVERS:
        return dated, service, benefits, reserve, np.zeros_like(reserve)
    capital = _capital_insured(case, on, piece, funds)
    return dated, service, yearly(capital[:, :-1]), reserve, capital


def _capital_insured(case: Case, on: OnPath, piece: Piece, funds: Sequence[str]) -> Floats:
    """Each euro of capital is counted as one policy."""
    points = piece.points.assign(count=piece.points[["death_capital", "survival_capital"]].max(axis=1))
    pool, tags = pooled_by_tag(case, [piece._replace(points=points)], funds)
    return totals(on.levels[on.pool.positions(pool.terms)] * pool.vectors["policies"], tags)


def _of_units(case: Case, path: ScenarioSet, piece: Piece) -> tuple[Floats, ...]:
    fields = unit_flows(case, piece, unit_market(case, [path])).sum(axis=0)[0]
    of, nil = dict(zip(UNIT_LINKED_FIELDS, fields.T, strict=True)), np.zeros(len(fields))
    flows = [(FLOWS[name], FLOWS[name].sign * of[name]) for name in of if name in FLOWS]
    dated = np.array([sum((paid for flow, paid in flows if flow.timing == timing), nil) for timing in YEARS_EARLY])
    benefits = sum((paid for flow, paid in flows if flow.kind not in _NO_BENEFIT), nil)
    return dated, sum((of[name] for name in UNITS_SERVICE), nil), benefits, of["unit_linked_reserve"], nil
