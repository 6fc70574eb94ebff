"""Groups of contracts, and the parts of each that are measured apart."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from typing import NamedTuple, TypeVar

import numpy as np
import pandas as pd

from alm.arrays import Floats, Ints
from alm.case.case import Case
from alm.liabilities.distinct import distinct
from alm.liabilities.products import UNIT_LINKED, Piece, column_of
from alm.settings.ifrs import COVERS, EURO
from alm.settings.root import Settings

PORTFOLIO, CLASS, COHORT = "group_portfolio", "group_class", "group_cohort"
"""The columns that hold a row's group. They are set as the row is read, so a contract keeps its group when it is split
into euros and units, grows older or becomes an annuity (paragraph 24)."""

Key = TypeVar("Key")


def _joined(*words: str) -> str:
    return "/".join(filter(None, words))


@dataclass(frozen=True, order=True)
class Group:
    fund: str
    portfolio: str
    within: str  # its values of `ifrs.group_by`, and its cohort

    def __str__(self) -> str:
        return _joined(self.fund, self.portfolio, self.within)


class Part(NamedTuple):
    """The rows of one product in one group."""

    group: Group
    product: str
    shares_profits: bool
    cohort: str
    first_name: str  # of their group in the first format of `ifrs.json`


def shares_profits(points: pd.DataFrame) -> pd.Series | bool:
    return points["profit_share"] > 0 if "profit_share" in points else False


def classes(settings: Settings, product: str, points: pd.DataFrame) -> pd.Series | str:
    """Each row's values of `ifrs.group_by`, as they appear in the name of a group."""
    group_by = settings.ifrs.group_by
    first = product if "product" in group_by else ""
    columns = {name: own for name in group_by if name != "fund" and (own := column_of(points, name)) is not None}
    if not columns:
        return first
    keys, position = distinct(columns, len(points))

    def word(name: str, cell: object) -> str:
        if pd.isna(cell) and (name == "seniority" or columns[name].dtype.kind != "f"):
            return ""
        return f"{cell:.12g}" if isinstance(cell, float) else str(cell)

    names = [_joined(first, *map(word, key, key.values())) for key in pd.DataFrame(keys).to_dict("records")]
    return pd.Series(pd.array(names, dtype="str").take(position), points.index)


def parts_of(settings: Settings, piece: Piece) -> tuple[list[Part], Ints]:
    """The distinct parts, and the position of each row among them."""
    product, points = piece.product, piece.points
    dated = settings.ifrs.cohorts_by_seniority and product in ("savings", UNIT_LINKED)
    columns = {name: points[name] for name in ("fund", PORTFOLIO, CLASS, COHORT)} | {
        "shares_profits": shares_profits(points),
        "first_class": classes(settings, product, points),
        "first_cohort": settings.valuation_date.year - points["seniority"] if dated else "",
    }
    keys, position = distinct(columns, len(points))
    first_portfolio = product if product in (UNIT_LINKED, COVERS) else EURO
    parts = [
        Part(
            Group(fund, portfolio, _joined(kind, cohort)),
            product,
            shares,
            cohort,
            _joined(fund, first_portfolio, first_class, str(first_cohort)),
        )
        for fund, portfolio, kind, cohort, shares, first_class, first_cohort in pd.DataFrame(keys).itertuples(
            index=False
        )
    ]
    return parts, position


def earlier_names(case: Case, parts: Collection[Part]) -> list[str]:
    """For each part, the name under which the previous closing or `ifrs.opening_csm` holds its CSM.

    It differs from that of its group if the first format named it, or if its year of issue was not known then.
    """
    previous, given, names = case.carried, case.settings.ifrs.opening_csm, [str(part.group) for part in parts]
    first = [part.first_name for part in parts]
    if previous is None:
        by_first_names = isinstance(given, dict) and given.keys() != set(names) and given.keys() >= set(first)
        return first if by_first_names and not case.settings.ifrs.transition else names
    if previous.format_version == 1:
        return [then if then in previous.groups else now for then, now in zip(first, names, strict=True)]

    def earlier(part: Part, name: str) -> str:
        undated = name.removesuffix(f"/{part.cohort}")
        is_new = part.cohort.isdecimal() and int(part.cohort) > previous.valuation_date.year
        return undated if undated in previous.groups and name not in previous.groups and not is_new else name

    return list(map(earlier, parts, names))


def numbered(keys: Sequence[Key]) -> tuple[list[Key], Ints]:
    """The distinct keys in the order in which they come, and the position of each key among them."""
    positions = {key: position for position, key in enumerate(dict.fromkeys(keys))}
    return list(positions), np.array([positions[key] for key in keys])


def totals(amounts: Floats, positions: Ints, count: int = 0) -> Floats:
    """The sum of the rows of `amounts` at each position, of which there are `count` at least."""
    total = np.zeros((max(count, positions.max() + 1), *amounts.shape[1:]))
    np.add.at(total, positions, amounts)
    return total


def shares_within(positions: Ints, *weights: Floats) -> Floats:
    """Each row's share among those at its position: by the first weights that are positive there, or else equally."""
    shares = 1 / np.bincount(positions)[positions]
    for weight in reversed(weights):
        positive = np.maximum(weight, 0)
        total = totals(positive, positions)[positions]
        shares = np.divide(positive, total, out=shares, where=total > 0)
    return shares


def shares_by(*weights: Floats) -> Floats:
    """The same, among all the rows."""
    return shares_within(np.zeros(len(weights[0]), np.int64), *weights)
