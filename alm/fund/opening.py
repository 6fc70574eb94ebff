"""The fund at the valuation date."""

from typing import Any

import numpy as np

from alm.arrays import Floats
from alm.assets.bonds import is_linked
from alm.case.case import Case
from alm.compiled import record_type
from alm.fund.rules import ladder
from alm.fund.state import Balance, Book, Fund, Rules
from alm.liabilities.lapses import dynamic_lapse, shocked_lapse
from alm.liabilities.pooling import Pool
from alm.settings.fund import PPE_YEARS

BALANCE = record_type(Balance)


def opening_fund(case: Case, pool: Pool, book: Book, rules: Rules, expected_rate: float) -> Fund:
    """`expected_rate` is what policyholders expected of the year that has just ended."""
    savings, annuities = pool.sides
    market, cost = case.assets.by_class("market_value"), case.assets.by_class("book_value")
    bonds, ppe = ladder(case, linked=False), case.settings.fund.ppe
    pro_rata = case.settings.fund.equity_sales == "pro_rata"
    return packed_fund(
        balance=_balance(case, savings.opening_reserve.sum(), annuities.opening_reserve.sum()),
        ppe=np.pad(np.array(ppe), (PPE_YEARS - len(ppe), 0)),
        bond_flows=bonds.flows,
        bond_book=bonds.book,
        index_value=np.array([market["equities"], market["property"]]),
        index_book=np.array([cost["equities"], cost["property"]]),
        index_pdd=np.array([case.assets.column(name, "pdd").sum() * pro_rata for name in ("equities", "property")]),
        opening_held=np.ones(2),
        lot_value=_lots(case, "market_value"),
        lot_cost=_lots(case, "book_value"),
        lot_pdd=_lots(case, "pdd"),
        growth=1 - book.options.premium_layer,
        persistence=np.ones(savings.size),
        extra_lapse=_first_extra_lapses(savings, book, rules, expected_rate),
        savings_rate=np.zeros(savings.size),
        premium=np.zeros(savings.size),
        revaluation=np.where(book.annuities.conversion_year > 0, 0.0, 1.0),
        annuity_persistence=np.ones(annuities.size),
        annuity_rate=np.zeros(annuities.size),
    )


def _balance(case: Case, savings_reserve: float, annuity_reserve: float) -> Floats:
    fund, assets = case.settings.fund, case.assets
    linked, pre = is_linked(assets.bonds), fund.pre.opening if fund.pre else 0.0
    own_funds = assets.total("book_value") - savings_reserve - annuity_reserve - sum(fund.ppe) - pre
    amounts = {
        "cash": assets.cash,
        "bonds": assets.column("bonds", "market_value").sum(),
        "savings_reserve": savings_reserve,
        "annuity_reserve": annuity_reserve,
        "capitalisation_reserve": fund.capitalisation_reserve,
        "pre": pre,
        "book_equity": own_funds - fund.capitalisation_reserve,
        "own_funds": own_funds,
        "linked_bonds": assets.column("bonds", "market_value")[linked].sum(),
        "linked_book": assets.column("bonds", "book_value")[linked].sum(),
        "linked_held": 1.0,
        "debit": getattr(fund.crediting, "debit", 0.0),
        "legal_debit": fund.legal_debit,
        "has_served_at_a_loss": float(getattr(fund.crediting, "used", False)),
        "tax_losses": fund.tax_losses.opening if fund.tax_losses else 0.0,
    }
    return np.array([amounts[name] for name in Balance.__annotations__])


def _lots(case: Case, value: str) -> Floats:
    """The opening lines, then room for a purchase a year; nothing when sales are pro rata."""
    if case.settings.fund.equity_sales == "pro_rata":
        return np.zeros((2, 0))
    lines = case.assets.column("equities", value), case.assets.column("property", value)
    count = max(map(len, lines)) + case.settings.horizon
    return np.array([np.pad(amounts, (0, count - len(amounts))) for amounts in lines])


def _first_extra_lapses(savings: Pool, book: Book, rules: Rules, expected_rate: float) -> Floats:
    """From the last served rate, where it is given, and from any shock."""
    law = getattr(dynamic_lapse, "py_func", dynamic_lapse)
    served, structural = savings.terms["last_served_rate"], book.savings.lapse_rate[1]
    dynamic = [0.0 if np.isnan(rate) else law(rate - expected_rate, rules.lapse_law) for rate in served]
    shock = (savings.terms[name] for name in ("lapse_multiplier", "largest_lapse_fall"))
    return shocked_lapse(np.clip(structural + dynamic, 0, 1), *shock) - structural


def packed_fund(**fields: Floats) -> Fund:
    """A fund whose fields lie end to end in one new array."""
    memory = np.concatenate([values.ravel() for values in fields.values()], dtype=np.float64)
    pieces = np.split(memory, np.cumsum([values.size for values in fields.values()])[:-1])
    views: dict[str, Any] = {
        name: piece.reshape(fields[name].shape) for name, piece in zip(fields, pieces, strict=True)
    }
    return Fund(memory=memory, **views | {"balance": views["balance"].view(BALANCE)[0]})
