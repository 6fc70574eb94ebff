"""The user's shocks, as transformations of a case."""

from dataclasses import replace

import numpy as np

from alm.case.case import Case
from alm.case.markets import moved_curve, with_wider_spreads
from alm.case.stress import stressed
from alm.rolling.paths import YearEnd
from alm.settings.orsa import Event, Shock
from alm.settings.stress import Stress

_MARKETS = {"curve_shift", "curve_twist", "equity_fall", "property_fall"}
_POLICIES = {"mortality_multiplier", "lapse_multiplier", "expense_multiplier"}


def at_once(case: Case, shock: Shock) -> Case:
    case = stressed(case, Stress(**shock.model_dump(include=_MARKETS)))
    return with_wider_spreads(with_behaviour(case, shock), shock.spread_rise, shock.government_spread_rise)


def with_behaviour(case: Case, shock: Shock) -> Case:
    case = stressed(case, Stress(**shock.model_dump(include=_POLICIES)))
    lapses = case.basis.lapse_shock._replace(mass=shock.mass_lapse)
    return replace(case, basis=case.basis.each(lambda basis: replace(basis, lapse_shock=lapses)))


def year_end(case: Case, event: Event) -> YearEnd:
    """Indices earn cash and their premium, and the curve goes to its forwards, but for `event`."""
    expected, world = YearEnd.expected(case), case.settings.real_world
    return YearEnd(
        moved_curve(case.curve if event.curve_held else expected.curve, event.curve_shift, event.curve_twist),
        expected.equity * np.exp(world.equity_premium) * (1 - event.equity_fall),
        expected.property * np.exp(world.property_premium) * (1 - event.property_fall),
        expected.inflation,
    )
