"""The fund at the valuation date."""

import numpy as np

from alm.arrays import Floats
from alm.case.case import Case
from alm.case.treaties import cessions
from alm.fund.investment import funds_held, ladders
from alm.fund.memory import Memory
from alm.fund.own_rules import opening_fields
from alm.fund.state import FUNDS, Balance, Book
from alm.liabilities.lapses import dynamic_lapse
from alm.liabilities.pooling import Pool


def opening_memory(case: Case, pool: Pool, book: Book, expected_rate: float) -> Memory:
    """`expected_rate` is what policyholders expected of the year that has just ended."""
    savings, annuities = pool.sides
    direct, held, (bonds, _), ppe = case.assets.direct(), funds_held(case), ladders(case), case.settings.fund.ppe
    pro_rata = case.settings.fund.equity_sales == "pro_rata"
    pays_last_rate = case.settings.fund.leavers_rate == "last_served"
    classes, payers = len(book.savings.classes), book.savings.payers

    def totals(column: str) -> Floats:
        return np.array([direct.column(name, column).sum() for name in ("equities", "property")])

    fields = dict(
        balance=_balance(case, pool),
        ppe=np.pad(np.array(ppe), (case.settings.fund.ppe_years - len(ppe), 0)),
        bond_flows=bonds.flows,
        bond_book=bonds.book,
        bond_held=np.ones(len(bonds.flows)),
        index_value=np.r_[totals("market_value"), held.market_value],
        index_book=np.r_[totals("book_value"), held.book_value],
        bond_returns=np.zeros(case.scenarios.maturities if len(held.names) else 0),
        index_pdd=np.r_[totals("pdd") * pro_rata, held.pdd],
        opening_held=np.ones(FUNDS + len(held.names)),
        lot_value=_lots(case, "market_value"),
        lot_cost=_lots(case, "book_value"),
        lot_pdd=_lots(case, "pdd"),
        interest=np.ones(classes),
        growth=np.ones(classes),
        extra_lapse=_first_extra_lapses(savings, book, expected_rate),
        **{name: np.zeros(classes) for name in ("rate", "staying", "due")},
        leavers_gain=np.ones(classes * pays_last_rate),
        in_force=np.ones(savings.size),
        account=1 - payers["premium_layer"],
        paid_in=np.zeros(len(payers)),
        revaluation=np.where(book.annuities.conversion_year > 0, 0.0, 1.0),
        annuity_persistence=np.ones(annuities.size),
        annuity_rate=np.zeros(annuities.size),
    )
    fields |= opening_fields(case, savings, len(held.names), expected_rate)
    if pays_last_rate:  # where none is given, one that is below any guarantee
        fields["rate"] = np.nan_to_num(savings.classes[0]["last_served_rate"], nan=-1.0)
    return Memory(fields)


def ceded_balances(case: Case, pool: Pool) -> dict[str, float]:
    """The fields of `Balance` that the treaties have."""
    ceded, reserves = cessions(case.settings, pool.terms["treaties"]), pool.opening_reserve
    credited, ppe = reserves * (pool.is_account | (pool.terms["profit_share"] > 0)), sum(case.settings.fund.ppe)
    ppe_ceded, ppe_deposited = (
        float(ceded[name] @ credited / (credited.sum() or 1)) for name in ("share", "deposited")
    )
    return {
        "ceded_reserve": float(ceded["share"] @ reserves) + ppe_ceded * ppe,
        "deposit": float(ceded["deposited"] @ reserves) + ppe_deposited * ppe,
        "ppe_ceded": ppe_ceded,
        "ppe_deposited": ppe_deposited,
    }


def _balance(case: Case, pool: Pool) -> Floats:
    fund, assets, ceded = case.settings.fund, case.assets, ceded_balances(case, pool)
    savings_reserve, annuity_reserve = (side.opening_reserve.sum() for side in pool.sides)
    market, book = assets.by_class("market_value"), assets.by_class("book_value")
    pre = fund.pre.opening if fund.pre else 0.0
    own_funds = assets.total("book_value") - savings_reserve - annuity_reserve - sum(fund.ppe) - pre
    own_funds += ceded["ceded_reserve"] - ceded["deposit"]
    amounts = ceded | {
        "cash": assets.cash,
        "bonds": market["bonds"],
        "bonds_book": book["bonds"],
        "derivatives": market["derivatives"],
        "derivatives_book": book["derivatives"],
        "savings_reserve": savings_reserve,
        "annuity_reserve": annuity_reserve,
        "capitalisation_reserve": fund.capitalisation_reserve,
        "pre": pre,
        "book_equity": own_funds - fund.capitalisation_reserve,
        "own_funds": own_funds,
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
    lines = [case.assets.direct().column(name, value) for name in ("equities", "property")]
    count = max(map(len, lines)) + case.settings.horizon
    return np.array([np.pad(amounts, (0, count - len(amounts))) for amounts in lines])


def _first_extra_lapses(savings: Pool, book: Book, expected_rate: float) -> Floats:
    """From the last served rate, where it is given."""
    laws, served = book.savings.classes.view(np.recarray), savings.classes[0]["last_served_rate"]
    return np.nan_to_num(dynamic_lapse(served - expected_rate - laws.expected_spread, laws))
