"""What was understood of a case, with totals to reconcile with the ledger."""

import numpy as np
from rich.console import Group, RenderableType

from alm.case.case import Case
from alm.liabilities.products import UNIT_LINKED, Piece, by_segment, opening_reserves
from alm.report.terminal import table
from alm.valuation.supplier import pool_book


def case_view(case: Case) -> RenderableType:
    settings, pool = case.settings, pool_book(case)
    shown = [m for m in (1, 10, 20, 50) if m <= case.curve.last_maturity]
    facts = [
        ("valuation date", settings.valuation_date),
        ("horizon", f"{settings.horizon} years"),
        ("scenarios", f"{case.scenarios.count:,}"),
        ("zero rates", ", ".join(f"{case.curve.rates[m - 1]:.3%} at {m}" for m in shown) + " years"),
    ]
    liabilities = []
    for product, points in case.model_points.items():
        reserve = opening_reserves(Piece(product, points, case.basis)).sum()
        groups = "" if product == UNIT_LINKED else f"{(pool.terms['product'] == product).sum():,}"
        liabilities.append((product, f"{len(points):,}", groups, f"{points['count'].sum():,.2f}", f"{reserve:,.2f}"))
    market, book = case.assets.by_class("market_value"), case.assets.by_class("book_value")
    rows = {name: f"{len(lines):,}" for name, lines in case.assets.lines().items()}
    assets = [(name, rows.get(name, ""), f"{market[name]:,.2f}", f"{book[name]:,.2f}") for name in market]
    assets.append(("total", "", f"{sum(market.values()):,.2f}", f"{sum(book.values()):,.2f}"))
    return Group(
        table(settings.name or "Case", ["", ""], facts, text_columns=2),
        table("Liabilities", ["", "rows", "groups", "policies", "reserves"], liabilities),
        *([table("Segments", ["", "rows", "policies", "reserves"], _segments(case))] if case.basis.segments else []),
        table("Assets", ["", "rows", "market value", "book value"], assets),
    )


def _segments(case: Case) -> list[tuple[str, ...]]:
    """A multi-support contract counts for two rows."""
    totals = {name: np.zeros(3) for name in (*case.basis.segments, "")}
    for product, points in case.model_points.items():
        for _, own in by_segment(Piece(product, points, case.basis)):
            totals[own.basis.segment] += len(own.points), own.points["count"].sum(), opening_reserves(own).sum()
    return [
        (name or "no segment", f"{n:,.0f}", f"{count:,.2f}", f"{held:,.2f}")
        for name, (n, count, held) in totals.items()
    ]
