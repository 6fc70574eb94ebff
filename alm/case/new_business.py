"""Funds that no file describes: one that holds nothing yet, and a fund with more business in it."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from alm.assets.lines import COLUMNS, new_lines
from alm.assets.portfolio import Portfolio
from alm.case.case import Case, Origin
from alm.case.stress import with_setting, with_targets
from alm.curves.curve import Curve, par_coupon
from alm.liabilities.basis import Basis
from alm.liabilities.products import SEGMENT, TREATIES, UNIT_LINKED, Piece, opening_reserves, opening_units
from alm.scenarios.set import ScenarioSource
from alm.settings.assumptions import Expenses, Lapse, Segment, SegmentExpenses, SegmentLapse, SegmentPremiums
from alm.settings.holdings import LiabilitySources
from alm.settings.products import Premiums, UnitMix
from alm.settings.root import Settings


def new_fund(settings: Settings, basic: Curve, curve: Curve, source: ScenarioSource, basis: Basis, cash: float) -> Case:
    """With no policy, and `cash` as its own funds."""
    settings = settings.model_copy(update={"liabilities": LiabilitySources()})
    assets = Portfolio(cash, **{table: new_lines(table, {}) for table in COLUMNS})
    case = Case(settings, curve, source, basis, {}, assets, Origin(settings, Path(), {}, {}))
    return with_targets(replace(case, va_gap=curve.rates - basic.rates))


def with_new_business(
    fund: Case, points: dict[str, pd.DataFrame], basis: Basis, expenses: Expenses, mix: UnitMix
) -> Case:
    """The rows join a single fund that has no units, as the segment of `basis`, and bring their reserves in cash.

    They do not lapse, come under no treaty, and have their own expenses, but for those on assets.
    """
    segment = Segment.model_construct(
        where={},
        target_spread=0.0,
        lapse=SegmentLapse.model_construct(**{key: value for key, value in Lapse() if key != "expected_rate"}),
        expenses=SegmentExpenses.model_construct(**{key: value for key, value in expenses if key != "on_assets"}),
        premiums=SegmentPremiums.model_construct(**dict(Premiums())),
    )
    fund = with_setting(fund, "assumptions.segments", fund.settings.assumptions.segments | {basis.segment: segment})
    tables, units = fund.model_points | points, opening_units(points)
    for product in fund.model_points.keys() & points.keys():
        both = fund.model_points[product], points[product]
        tables[product] = pd.concat(both, ignore_index=True).fillna({SEGMENT: "", TREATIES: ""})
    pieces = (Piece(product, table, basis) for product, table in points.items() if product != UNIT_LINKED)
    return replace(
        with_setting(fund, "assumptions.unit_linked.mix", mix),
        basis=replace(fund.basis, segments=fund.basis.segments | {basis.segment: basis}),
        model_points=tables,
        assets=replace(fund.assets, cash=fund.assets.cash + sum(float(opening_reserves(p).sum()) for p in pieces)),
        units=units,
        unit_values={mix: 1.0 for _, mix, _ in units},
    )


def invested(fund: Case) -> Case:
    """A fund that holds only cash, once it has bought its allocation at today's prices.

    Its bonds are a state's, at par, and spread evenly over the maturities up to the one that it buys.
    """
    rules, cash = fund.settings.fund, fund.assets.cash
    assert rules.allocation is not None
    prices = fund.basic_curve.price(maturity := np.arange(1, rules.reinvestment_maturity + 1))
    terms = {"maturity": maturity, "coupon": par_coupon(prices, prices.cumsum()), "type": "government"}
    lines = {}
    for name, count in (("bonds", len(maturity)), ("equities", 1), ("property", 1)):
        if amount := cash * getattr(rules.allocation, name):
            values = dict.fromkeys(("nominal", "market_value", "book_value"), np.full(count, amount / count))
            lines[name] = new_lines(name, values | (terms if name == "bonds" else {}))
    return with_targets(replace(fund, assets=replace(fund.assets, cash=cash * rules.allocation.cash, **lines)))
