"""The curve of IFRS 17, and the one that each group has locked in (paragraphs 36 and B72 to B80)."""

from collections.abc import Sequence

import numpy as np

from alm.arrays import Floats
from alm.case.carried import years_between
from alm.case.case import Case
from alm.case.markets import with_curves
from alm.case.stress import with_setting
from alm.curves.curve import Curve


def has_own_curve(case: Case) -> bool:
    return case.settings.ifrs.liquidity_premium is not None


def on_own_curve(case: Case) -> Case:
    """The basic curve and the premium. As with a volatility adjustment, market values stay as they are."""
    given, basic = case.settings.ifrs.liquidity_premium, case.basic_curve
    known = sorted(given.items()) if isinstance(given, dict) else [(1, given or 0.0)]
    premiums = np.interp(np.arange(1, basic.last_maturity + 1), *np.transpose(known))
    return with_setting(with_curves(case, basic, Curve(basic.rates + premiums)), "ifrs.liquidity_premium", None)


def locked_in_rates(case: Case, names: Sequence[str], earlier_names: Sequence[str], years: int) -> Floats:
    """One-year rates on (group, year from 1): those given, or those of the previous closing, or else today's."""
    given, previous = case.settings.ifrs.locked_in_rate, case.carried

    def of(name: str, earlier: str) -> Floats:
        if (rate := given.get(name) if isinstance(given, dict) else given) is not None:
            return np.full(years, rate)
        if previous and earlier in previous.groups:
            passed = years_between(previous.valuation_date, case.settings.valuation_date)
            return previous.locked_in_after(earlier, passed, years)
        return case.curve.forwards(years)

    return np.array(list(map(of, names, earlier_names)))
