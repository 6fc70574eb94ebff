"""The last closing on a later day's markets. No time passes for its policies and bonds."""

from dataclasses import dataclass, replace
from datetime import date

import pandas as pd

from alm.case.case import Case
from alm.case.markets import on_curve, with_fall, with_wider_spreads
from alm.case.stress import with_setting
from alm.curves.curve import Curve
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
    """The bonds follow the basic curve, so that a move of the volatility adjustment leaves their price alone."""
    assets = case.assets.repriced(case.basic_curve, seen.basic_curve)
    case = replace(on_curve(case, seen.curve), assets=assets, va_gap=seen.curve.rates - seen.basic_curve.rates)
    case = with_fall(with_fall(case, "equities", 1 - seen.equity), "property", 1 - seen.property)
    case = with_wider_spreads(case, seen.spread_rise, seen.government_spread_rise)
    for book in seen.contracts:
        case = with_assets(with_more_policies(case, book), dict(reserves_by_fund(case, book)))
    if seen.symmetric_adjustment is not None:
        case = with_setting(case, "solvency.symmetric_adjustment", seen.symmetric_adjustment)
    return with_setting(case, "valuation_date", seen.day)
