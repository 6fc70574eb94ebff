"""The last closing on a later day's markets. No time passes for its policies and bonds."""

from dataclasses import dataclass
from datetime import date

import pandas as pd

from alm.case.case import Case
from alm.case.markets import on_curve, with_fall, with_wider_spreads
from alm.case.rule_sets import rule_set, under_2027
from alm.case.stress import with_setting
from alm.curves.curve import Curve
from alm.errors import Findings
from alm.rolling.transfers import reserves_by_fund, with_assets, with_more_policies


@dataclass(frozen=True)
class Observation:
    """Levels are multiples of those of the closing, and rises are since then."""

    day: date
    basic_curve: Curve
    curve: Curve
    equity: float
    property: float
    spread_rise: float
    government_spread_rise: float
    symmetric_adjustment: float | None
    contracts: tuple[dict[str, pd.DataFrame], ...]  # all those written since the closing


def observed(case: Case, seen: Observation) -> Case:
    """Neither a move of the volatility adjustment nor the new extrapolation of 2027 changes the price of a bond."""
    if rule_set(with_setting(case, "valuation_date", seen.day).settings) != rule_set(case.settings):
        case = under_2027(case, Findings())
    case = on_curve(case, seen.curve, seen.basic_curve)
    case = with_fall(with_fall(case, "equities", 1 - seen.equity), "property", 1 - seen.property)
    case = with_wider_spreads(case, seen.spread_rise, seen.government_spread_rise)
    for book in seen.contracts:
        case = with_assets(with_more_policies(case, book), dict(reserves_by_fund(case, book, net="held")))
    if seen.symmetric_adjustment is not None:
        case = with_setting(case, "solvency.symmetric_adjustment", seen.symmetric_adjustment)
    return with_setting(case, "valuation_date", seen.day)
