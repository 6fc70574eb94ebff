"""What was understood of a case, with totals to reconcile with the ledger."""

import numpy as np
from rich.console import Group, RenderableType

from alm.arrays import Floats
from alm.case.case import Case
from alm.case.layouts import MODEL_POINTS
from alm.liabilities.products import UNIT_LINKED, Block, Piece, by_segment, opening_reserves
from alm.report.terminal import table
from alm.studies.closing import projecting
from alm.studies.closing.spooled import SpooledCase
from alm.studies.executor import Executor


def case_view(spooled: SpooledCase) -> RenderableType:
    case, settings, blocks = spooled.case, spooled.case.settings, spooled.book.blocks
    pool = projecting.pool(Executor(), spooled.workspace, projecting.Book(blocks))
    shown = [m for m in (1, 10, 20, 50) if m <= case.curve.last_maturity]
    facts = [
        ("valuation date", settings.valuation_date),
        ("horizon", f"{settings.horizon} years"),
        ("scenarios", f"{case.scenarios.count:,}"),
        ("zero rates", ", ".join(f"{case.curve.rates[m - 1]:.3%} at {m}" for m in shown) + " years"),
    ]
    by_product, segments = _totals(case, blocks)
    liabilities = []
    for product, totals in by_product.items():
        (count, *amounts), groups = _shown(totals), (pool.terms["product"] == product).sum()
        liabilities.append((product, count, "" if product == UNIT_LINKED else f"{groups:,}", *amounts))
    by_name = [(name or "no segment", *_shown(totals)) for name, totals in segments.items()]
    market, book = case.assets.by_class("market_value"), case.assets.by_class("book_value")
    rows = {name: f"{len(lines):,}" for name, lines in case.assets.direct().tables().items()}
    rows["investment_funds"] = f"{len(case.assets.investment_funds.drop_duplicates(['fund', 'held_in'])):,}"
    assets = [(name, rows.get(name, ""), f"{market[name]:,.2f}", f"{book[name]:,.2f}") for name in market]
    assets.append(("total", "", f"{sum(market.values()):,.2f}", f"{sum(book.values()):,.2f}"))
    return Group(
        table(settings.name or "Case", ["", ""], facts, text_columns=2),
        table("Liabilities", ["", "rows", "groups", "policies", "reserves"], liabilities),
        *([table("Segments", ["", "rows", "policies", "reserves"], by_name)] if case.basis.segments else []),
        table("Assets", ["", "rows", "market value", "book value"], assets),
    )


def _totals(case: Case, blocks: list[Block]) -> tuple[dict[str, Floats], dict[str, Floats]]:
    """Rows, policies and reserves, by product and by segment. A multi-support contract counts for two rows."""
    products = {name: np.zeros(3) for name in MODEL_POINTS if any(block.product == name for block in blocks)}
    segments = {name: np.zeros(3) for name in (*case.basis.segments, "")}
    for block in blocks:
        for _, own in by_segment(Piece(block.product, block.read(), case.basis)):
            for totals in (products[block.product], segments[own.basis.segment]):
                totals += len(own.points), own.points["count"].sum(), opening_reserves(own).sum()
    return products, segments


def _shown(totals: Floats) -> tuple[str, str, str]:
    return f"{totals[0]:,.0f}", f"{totals[1]:,.2f}", f"{totals[2]:,.2f}"
