"""Groups of contracts, and their own flows on one path."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from operator import add
from typing import NamedTuple, Self

import numpy as np
import pandas as pd

from alm.arrays import Floats, Ints
from alm.case.case import Case
from alm.fund.accounts import FLOWS, UNIT_LINKED_FIELDS
from alm.fund.projection import Projection
from alm.fund.units import unit_flows, unit_market
from alm.liabilities.distinct import distinct
from alm.liabilities.pooling import Pool
from alm.liabilities.products import UNIT_LINKED, Piece, pool_pieces
from alm.scenarios.set import ScenarioSet
from alm.settings.root import Settings
from alm.valuation.present_values import deflators

EURO, COVERS = "euro", "covers"


@dataclass(frozen=True, order=True)
class Group:
    fund: str
    portfolio: str
    within: str  # its cohort, and its values of `ifrs.group_by`

    def __str__(self) -> str:
        return "/".join(filter(None, (self.fund, self.portfolio, self.within)))


class OwnFlows(NamedTuple):
    """Of some policies, on (year from 0). Those of several blocks add up."""

    discounted: Floats  # each year's net outflow, deflated to today
    reserve: Floats
    death_cover: Floats  # capital in force, of covers alone
    best_estimate: float  # stochastic


class OnPath(NamedTuple):
    """What one path makes of one euro of each pooled vector."""

    path: ScenarioSet
    pool: Pool
    factors: Floats  # (slot, group, year of the flow)
    levels: Floats  # (group, year from 0)
    later_factors: Floats

    @classmethod
    def of(cls, projection: Projection, path: ScenarioSet, units: Floats | None) -> Self:
        return cls(
            path,
            projection.pool,
            projection.factors(path, np.ones(1), units)[0],
            projection.levels(path, units),
            projection.later_factors,
        )


def groups_of(root: Settings, piece: Piece) -> Iterator[tuple[Group, Ints]]:
    """Savings and annuities share their fund's profits, and are one portfolio."""
    settings, points = root.ifrs, piece.points
    columns = {name: points[name] for name in ("fund", *settings.group_by) if name in points}
    if settings.cohorts_by_seniority and "seniority" in points:
        columns["cohort"] = root.valuation_date.year - points["seniority"]
    keys, position = distinct(columns, len(points))
    product = [piece.product] if "product" in settings.group_by else []
    for number, key in enumerate(pd.DataFrame(keys).to_dict("records")):
        fund = key.pop("fund")
        within = "/".join(
            [*product, *(f"{x:.12g}" if isinstance(x, float) else str(x) for x in key.values() if x != "")]
        )
        portfolio = piece.product if piece.product in (UNIT_LINKED, COVERS) else EURO
        yield Group(fund, portfolio, within), np.flatnonzero(position == number)


def own_flows(case: Case, on: OnPath, piece: Piece, values: Floats) -> dict[Group, OwnFlows]:
    """`values` is each row's best estimate."""
    found = []
    for group, rows in groups_of(case.settings, piece):
        own = piece._replace(points=piece.points.iloc[rows])
        flows = _of_units(case, on.path, own) if piece.product == UNIT_LINKED else _of_pooled(case, on, own)
        found.append({group: OwnFlows(*flows, float(values[rows].sum()))})
    return added_up(found)


def added_up(blocks: Iterable[dict[Group, OwnFlows]]) -> dict[Group, OwnFlows]:
    total: dict[Group, OwnFlows] = {}
    for block in blocks:
        for group, flows in block.items():
            total[group] = OwnFlows(*map(add, total[group], flows)) if group in total else flows
    return {group: total[group] for group in sorted(total)}


def _of_pooled(case: Case, on: OnPath, piece: Piece) -> tuple[Floats, Floats, Floats]:
    pool = pool_pieces([piece], case.settings.horizon)
    (at, slots), policies = on.pool.slots_of(pool, on.later_factors), pool.vectors["policies"].sum(axis=0)
    capital = piece.points["death_capital"].sum() if piece.product == COVERS else 0.0
    return (
        np.einsum("vgt,vgt->t", on.factors[:, at], slots),
        (on.levels[at] * pool.vectors["reserve"]).sum(axis=0),
        capital * policies / (policies[0] or 1),
    )


def _of_units(case: Case, path: ScenarioSet, piece: Piece) -> tuple[Floats, Floats, Floats]:
    fields = unit_flows(case, piece, unit_market(case, [path])).sum(axis=0)[0]
    of, at = dict(zip(UNIT_LINKED_FIELDS, fields.T, strict=True)), deflators(path)
    discounted = np.sum([of[name] * at[FLOWS[name].timing][0] for name in of if name in FLOWS], axis=0)
    return discounted, of["unit_linked_reserve"], np.zeros(len(discounted))
