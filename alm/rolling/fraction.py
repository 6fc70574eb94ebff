"""A case after any length of time on the certainty-equivalent path. The kernel's step is a year, so a part of one
is a blend: of each policy and asset line, one share is still as it was, and the other is a year older."""

from dataclasses import replace
from itertools import chain
from typing import NamedTuple

import numpy as np
import pandas as pd

from alm.case.case import Case
from alm.case.markets import with_va_of, without_va
from alm.case.stress import with_assumptions
from alm.curves.curve import Curve
from alm.fund.accounts import FLOWS, KINDS, UNIT_LINKED_FIELDS
from alm.liabilities.products import UNIT_LINKED
from alm.rolling.holdings import share_of, targets_after
from alm.rolling.paths import YearEnd
from alm.rolling.policies import stacked
from alm.rolling.roll import rolled
from alm.rolling.transfers import scaled_book, with_cash, with_fund, with_model_points
from alm.settings.assumptions import Expenses
from alm.valuation.supplier import pool_book


class Expected(NamedTuple):
    case: Case  # with the period's result kept in cash
    flows: pd.Series  # of the euro funds by kind, premiums being positive


def as_expected(opening: Case, years: float) -> Expected:
    """Assets earn the basic forward rates. The volatility adjustment of each maturity stays as it is."""
    case, flows = without_va(opening), pd.Series(0.0, KINDS)
    for share in np.diff(np.r_[np.arange(years), years]):
        step = rolled(case, pool_book(case), YearEnd.expected(case))
        later = with_cash(step.case, {name: float(year["shareholder_flow"]) for name, year in step.years.items()})
        case = later if share == 1 else _blend(case, later, float(share))
        for name in FLOWS.keys() - UNIT_LINKED_FIELDS:
            flows[FLOWS[name].kind] += share * step.year[name]
    return Expected(with_va_of(case, opening) if years else opening, flows)


def _blend(now: Case, later: Case, f: float) -> Case:
    def mixed(before: float, after: float) -> float:
        return (1 - f) * before + f * after

    curve = Curve.from_prices(now.curve.price(f + np.arange(1, now.curve.last_maturity + 1)) / now.curve.price(f))
    lines = {
        kind: pd.concat([share_of(table, 1 - f), share_of(later.assets.tables()[kind], f)], ignore_index=True)
        for kind, table in now.assets.tables().items()
    }
    assets = replace(targets_after(now.assets, f), cash=mixed(now.assets.cash, later.assets.cash), **lines)
    case = replace(now, curve=curve, scenarios=now.scenarios.on_curve(curve), assets=assets, unit_values={})
    book = scaled_book(now.model_points, 1 - f)
    if UNIT_LINKED in book:
        book[UNIT_LINKED]["reserve"] *= book[UNIT_LINKED]["mix"].map(now.unit_values)
    case = with_model_points(case, stacked(chain(book.items(), scaled_book(later.model_points, f).items())))
    for (name, own), aged in zip(now.ring_fenced().items(), later.ring_fenced().values(), strict=True):
        before, after = own.settings.fund, aged.settings.fund
        amounts: dict[str, object] = {
            "ppe": tuple(map(mixed, (0.0,) * (before.ppe_years - len(before.ppe)) + before.ppe, after.ppe)),
            "legal_debit": mixed(before.legal_debit, after.legal_debit),
            "capitalisation_reserve": mixed(before.capitalisation_reserve, after.capitalisation_reserve),
        }
        for key in ("pre", "tax_losses"):
            if block := getattr(before, key):
                amounts[key] = block.model_copy(update={"opening": mixed(block.opening, getattr(after, key).opening)})
        cash = {"cash": mixed(own.assets.cash, aged.assets.cash)} if now.settings.funds else {}
        case = with_fund(case, name, **amounts, **cash)
    then = later.settings.assumptions.by_segment()

    def blended(name: str, costs: Expenses) -> dict[str, object]:
        inflated = then[name].expenses
        by_year = tuple(map(mixed, costs.cover_costs, inflated.cover_costs))
        levels = {key: mixed(getattr(costs, key), getattr(inflated, key)) for key in ("per_policy", "on_reserve")}
        return {"cover_costs": by_year, **levels}

    return with_assumptions(case, "expenses", blended)
