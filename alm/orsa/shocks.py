"""The user's shocks, as transformations of a case."""

from dataclasses import replace

import numpy as np

from alm.assets.bonds import contractual_flows, spreads
from alm.case.case import Case
from alm.case.settings.orsa import Event, Shock
from alm.case.settings.stress import Stress
from alm.case.stress import moved_curve, stressed, with_fall
from alm.rolling.paths import YearEnd
from alm.solvency.credit import issuer_kinds

_MARKETS = {"curve_shift", "curve_twist", "equity_fall", "property_fall"}
_POLICIES = {"mortality_multiplier", "lapse_multiplier", "expense_multiplier"}


def at_once(case: Case, shock: Shock) -> Case:
    case = stressed(case, Stress(**shock.model_dump(include=_MARKETS)))
    return with_wider_spreads(with_behaviour(case, shock), shock)


def with_behaviour(case: Case, shock: Shock) -> Case:
    case = stressed(case, Stress(**shock.model_dump(include=_POLICIES)))
    lapses = case.basis.lapse_shock._replace(mass=shock.mass_lapse)
    return replace(case, basis=replace(case.basis, lapse_shock=lapses))


def with_wider_spreads(case: Case, shock: Shock) -> Case:
    """Each line is priced again at its own spread plus the rise."""
    bonds, index = case.assets.bonds, case.assets.expected_index
    rise = np.where(issuer_kinds(bonds) == "government", shock.government_spread_rise, shock.spread_rise)
    if not rise.any():
        return case
    flows, spread = contractual_flows(bonds, index), spreads(bonds, case.curve, index)
    years = np.arange(1, flows.shape[1] + 1)
    before, after = ((flows * (1 + s[:, None]) ** -years) @ case.curve.price(years) for s in (spread, spread + rise))
    return with_fall(case, "bonds", 1 - after / before, of_units=0.0)


def year_end(case: Case, event: Event) -> YearEnd:
    """Indices earn cash and their premium, and the curve goes to its forwards, but for `event`."""
    expected, world = YearEnd.expected(case), case.settings.real_world
    return YearEnd(
        moved_curve(case.curve if event.curve_held else expected.curve, event.curve_shift, event.curve_twist),
        expected.equity * np.exp(world.equity_premium) * (1 - event.equity_fall),
        expected.property * np.exp(world.property_premium) * (1 - event.property_fall),
        expected.inflation,
    )
