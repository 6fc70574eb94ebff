"""Each group's own life charge, by which the groups share the risk adjustment (paragraphs 24, 37 and B91).

A group's loss under a shock is the rise in the value of its own flows, on the certainty-equivalent path. The shocked
policies are valued at the rates that the unshocked book is served, so nothing passes from one group to another.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from alm.arrays import Floats, Ints
from alm.case.case import Case
from alm.case.rule_sets import case_rules
from alm.case.stress import with_setting
from alm.fund.projection import Projection
from alm.fund.units import unit_market, unit_values
from alm.ifrs.groups import Group, numbered, parts_of, totals
from alm.ifrs.own_flows import TAG, pooled_by_tag
from alm.liabilities.distinct import distinct
from alm.liabilities.pooling import Pool
from alm.liabilities.products import UNIT_LINKED, Piece
from alm.valuation.variant import Variant

Losses = dict[tuple[Group, str], Floats]
"""By group and shock, on (year from 0): present values. Those of units are all in year 0."""
Run = tuple[Case, list[Piece]]

ROUNDING = 1e-10
"""A charge below this share of the assets is nil."""


class OwnRisk(NamedTuple):
    charges: Floats  # (group,)
    by_year: Floats  # (group, year from 0) the present values that make up each charge


def without_stored_profits(case: Case) -> Case:
    """With no PPE and no net unrealised gain. What a leaver forgoes of them goes to those who stay, and is no gain."""
    funds = case.ring_fenced().items()
    gaining = [name for name, own in funds if own.assets.total("market_value") > own.assets.total("book_value")]
    tables = {}
    for kind, lines in case.assets.lines().items():
        kept = ~lines["fund"].isin(gaining)
        lines = lines.assign(book_value=lines["book_value"].where(kept, lines["market_value"]))
        tables[kind] = lines.assign(pdd=lines["pdd"] * kept) if "pdd" in lines else lines
    emptied = {name: own.model_copy(update={"ppe": ()}) for name, own in case.settings.funds.items()}
    case = with_setting(with_setting(case, "fund.ppe", ()), "funds", emptied)
    return replace(case, assets=replace(case.assets, **tables))


def own_losses(case: Case, variants: Sequence[Variant], pool: Pool, piece: Piece, marks: Ints) -> Losses:
    """Of the rows of `piece`, which carry `marks`. `pool` is that of the whole book, and `variants` are of `case`."""
    parts, position = parts_of(case.settings, piece)
    keys, tags = distinct({"part": position, "marks": marks}, len(marks))
    groups, points = [parts[number].group for number in keys["part"]], piece.points.assign(**{TAG: tags})
    runs, touched = [(case, [piece._replace(points=points)])], []
    for variant in variants:
        rows = marks & sum(variant.change) > 0 if variant.change else np.ones(len(marks), bool)
        runs.append((variant.case, variant.pieces(Piece(piece.product, points[rows], variant.case.basis), marks[rows])))
        touched.append(np.unique(tags[rows]))
    funds = [group.fund for group in groups]
    central, *shocked = _of_units(runs, len(funds)) if piece.product == UNIT_LINKED else _of_pooled(runs, pool, funds)
    return added_losses(
        {(groups[tag], variant.name): values[tag] - central[tag]}
        for variant, values, own in zip(variants, shocked, touched, strict=True)
        for tag in own
    )


def added_losses(blocks: Iterable[Losses]) -> Losses:
    total: Losses = {}
    for block in blocks:
        for key, loss in block.items():
            total[key] = total[key] + loss if key in total else loss
    return total


def _of_units(runs: Sequence[Run], tags: int) -> list[Floats]:
    """For each run, present values on (tag, year from 0)."""
    found = []
    for case, pieces in runs:
        market = unit_market(case, [case.scenarios.certainty_equivalent()])
        found.append(values := np.zeros((tags, case.settings.horizon + 1)))
        for piece in pieces:
            values[:, 0] += np.bincount(piece.points[TAG], unit_values(case, piece, market, np.ones(1)), tags)
    return found


def _of_pooled(runs: Sequence[Run], book: Pool, funds: Sequence[str]) -> list[Floats]:
    """The same. Shocked terms join the book with no amount, so they get their factors and leave the fund as it is."""
    pools = [pooled_by_tag(case, pieces, funds) for case, pieces in runs]
    book, found = Pool.merged([book, *(pool.scaled(0) for pool, _ in pools)]), {}
    distinct_cases, of_run = numbered([id(case) for case, _ in runs])
    for number in range(len(distinct_cases)):
        same = np.flatnonzero(of_run == number)
        case = runs[same[0]][0]
        projection = Projection.prepare(case, book)
        factors = projection.factors(case.scenarios.certainty_equivalent(), np.ones(1))[0]
        for run in same:
            pool, tags = pools[run]
            values = book.worth(pool, factors, projection.later_factors).total()
            found[run] = totals(values, tags, len(funds))
    return [found[run] for run in sorted(found)]


def own_risk(
    case: Case, groups: Sequence[Group], losses: Mapping[tuple[Group, str], Floats], life: float, exposed: Floats
) -> OwnRisk:
    """The standard formula's life module, for each group alone: the worst loss of each kind, and their correlations.

    One path misses the time value of guarantees. So where `life`, the charge of the whole book, exceeds the sum of the
    groups' own, the excess is shared by `exposed`: the reserves, on (group,), whose value depends on markets.
    """
    rules, position = case_rules(case)["life"], {group: g for g, group in enumerate(groups)}
    worst = np.zeros((len(groups), len(rules["modules"]), case.settings.horizon + 1))
    for (group, shock), loss in sorted(losses.items()):
        known = worst[position[group], rules["modules"].index(shock.partition("_")[0])]
        if loss.sum() > max(known.sum(), ROUNDING * case.opening_assets):
            known[:] = loss
    each = worst.sum(axis=2)
    weighted = each @ np.array(rules["correlations"])
    charges = np.sqrt((each * weighted).sum(axis=1))
    by_year = np.einsum("gm,gmt->gt", weighted, worst) / np.where(charges > 0, charges, 1)[:, None]
    return OwnRisk(charges + max(life - charges.sum(), 0) * exposed / (exposed.sum() or 1), by_year)
