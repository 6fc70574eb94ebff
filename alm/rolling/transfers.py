"""Policies and money that enter or leave a case."""

from collections.abc import Mapping
from dataclasses import replace
from itertools import chain
from typing import Any, Literal

import pandas as pd

from alm.case.case import Case
from alm.case.stress import with_setting
from alm.case.treaties import ceded_rows
from alm.liabilities.products import UNIT_LINKED, Piece, opening_reserves, opening_units
from alm.rolling.policies import scaled, stacked

Book = Mapping[str, pd.DataFrame]


def with_fund(case: Case, name: str, **changes: Any) -> Case:
    """Other settings for one fund."""
    if not case.settings.funds:
        return with_setting(case, "fund", case.settings.fund.model_copy(update=changes))
    return with_setting(
        case, "funds", case.settings.funds | {name: case.settings.funds[name].model_copy(update=changes)}
    )


def with_model_points(case: Case, book: Book) -> Case:
    """Units come with their assets. A mix that the case already holds keeps its unit value."""
    units = opening_units(book)
    values = {mix: case.unit_values.get(mix, 1.0) for _, mix, _ in units}
    return replace(case, model_points=dict(book), units=units, unit_values=values)


def with_more_policies(case: Case, book: Book) -> Case:
    """Their units are bought at today's value."""
    book = dict(book)
    if UNIT_LINKED in book:
        units = book[UNIT_LINKED]
        book[UNIT_LINKED] = units.assign(reserve=units["reserve"] / units["mix"].map(case.unit_values).fillna(1.0))
    return with_model_points(case, stacked(chain(case.model_points.items(), book.items())))


def scaled_book(book: Book, factor: float) -> dict[str, pd.DataFrame]:
    return {product: scaled(points, factor) for product, points in book.items()}


def reserves_by_fund(
    case: Case, book: Book, units: bool = False, net: Literal["", "held", "retained"] = ""
) -> pd.Series:
    """The statutory reserves of `book` on the case's tables, for each of its funds: in euros, or else in units.

    `net` leaves out those whose assets reinsurers hold, or all those that are ceded.
    """
    total = pd.Series(0.0, index=list(case.settings.funds) or [""])
    for product, points in book.items():
        if (product == UNIT_LINKED) == units and len(points):
            ceded = ceded_rows(case.settings, points)
            kept = 1 - ceded["share"] + ceded["deposited"] * (net == "held") if net else 1.0
            amounts = pd.Series(opening_reserves(Piece(product, points, case.basis)) * kept)
            total = total.add(amounts.groupby(points["fund"].to_numpy()).sum(), fill_value=0)
    return total


def with_cash(case: Case, by_fund: Mapping[str, float]) -> Case:
    for name, amount in by_fund.items():
        case = replace(case, assets=replace(case.assets, cash=case.assets.cash + amount))
        case = with_fund(case, name, cash=case.settings.funds[name].cash + amount) if case.settings.funds else case
    return case


def with_assets(case: Case, by_fund: Mapping[str, float]) -> Case:
    """Each amount of market value joins its fund, or leaves it, spread over all but derivatives in proportion.

    What joins is booked at market value, and what leaves takes its share of the book value.
    """
    for name, amount in by_fund.items():
        own = case.ring_fenced()[name].assets
        total = sum(own.looked_through().values())
        share = amount / total if total > 0 else 0.0
        tables = {}
        for kind, lines in case.assets.lines().items():
            part = share * (lines["fund"] == name)
            tables[kind] = lines.assign(
                book_value=lines["book_value"] + part * lines["market_value" if share > 0 else "book_value"],
                **{column: lines[column] * (1 + part) for column in ("market_value", "nominal") if column in lines},
                **{column: lines[column] * (1 + part.clip(upper=0)) for column in ("pdd",) if column in lines},
            )
        case = replace(case, assets=replace(case.assets, **tables))
        case = with_cash(case, {name: share * own.cash if total > 0 else amount})
    return case
