"""The outer paths: one year of the markets, and the factors that describe it."""

import numpy as np

from alm.arrays import Floats, Label
from alm.case.case import Case
from alm.errors import InputError
from alm.rolling.roll import check_can_roll
from alm.scenarios.generator import ScenarioGenerator
from alm.scenarios.set import ScenarioSet
from alm.settings.scenarios import BlackScholesSettings

FACTORS = {
    "rate": Label("10-year zero rate a year on", "1"),
    "short_rate": Label("One-year rate a year on", "1"),
    "equity": Label("Total return of equities over the year", "1"),
    "property": Label("Total return of property over the year", "1"),
    "inflation": Label("Rise in prices over the year", "1"),
}


def outer_source(case: Case) -> ScenarioGenerator:
    """Its curves are long enough for the inner paths. Its seed follows that of today's valuation."""
    settings, world, given = case.settings, case.settings.real_world, case.settings.scenarios
    if not isinstance(case.scenarios, ScenarioGenerator):
        raise InputError("scenarios.supplied: a nested run draws its own paths, so it needs models.")
    check_can_roll(case)
    changes: dict[str, object] = {"count": settings.nested.outer, "seed": given.seed + 1, "indexed_bonds": False}
    if settings.nested.measure == "real_world":
        changes |= {"measure": "real_world", "rates": world.rates or given.rates}
        for name in ("equity", "property"):
            volatility = getattr(world, f"{name}_volatility")
            model = getattr(given, name) if volatility is None else BlackScholesSettings(volatility=volatility)
            changes[name] = model.model_copy(update={"risk_premium": getattr(world, f"{name}_premium")})
    maturities = settings.horizon + case.scenarios.maturities
    return ScenarioGenerator.from_settings(
        given.model_copy(update=changes), case.curve, 1, maturities, for_valuation=False
    )


def factors(paths: ScenarioSet) -> dict[str, Floats]:
    rates = {"rate": paths.zero_price[:, 1, 9] ** -0.1, "short_rate": 1 / paths.zero_price[:, 1, 0]}
    indices = {name: getattr(paths, name)[:, 1] for name in ("equity", "property", "inflation")}
    return {name: np.asarray(gross) - 1 for name, gross in (rates | indices).items()}
