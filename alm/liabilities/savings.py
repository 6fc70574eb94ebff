"""Euro savings: an account that is paid on death, on surrender or at its term, or that then buys an annuity."""

from typing import Any

import numpy as np
import pandas as pd

from alm.arrays import Floats, Ints
from alm.liabilities.basis import Basis
from alm.liabilities.life_annuity import Life, Schedule
from alm.liabilities.mortality import survival
from alm.liabilities.pooling import NEVER, Layer, Part, distinct


def savings_layers(points: pd.DataFrame, basis: Basis) -> list[Layer]:
    """The accounts, the scheduled premiums of those who pay some, and the annuities that each buys."""
    payers = np.flatnonzero((points["premium"].to_numpy() > 0) & (_premium_years(points, basis) > 0))
    layers = _layers(points, np.arange(len(points)), basis, premium_layer=False)
    if len(payers) and basis.premiums.scheduled:
        layers += _layers(points.iloc[payers], payers, basis, premium_layer=True)
    return layers


def _layers(points: pd.DataFrame, rows: Ints, basis: Basis, premium_layer: bool) -> list[Layer]:
    assert basis.mortality is not None
    horizon, term = basis.horizon, _years(points["term"], basis)
    lives = {"female": (points["sex"] == "F").to_numpy(), "age": points["age"].to_numpy(), "term": term}
    profiles, profile = distinct(lives, len(points))
    alive = survival(basis.mortality.death_rates(profiles["female"].to_numpy(), profiles["age"].to_numpy(), horizon))
    year, last_year = np.arange(horizon + 1), profiles["term"].to_numpy()[:, None]
    in_force, maturing = alive * (year < last_year), alive * (year == last_year)
    dying = -np.diff(alive, prepend=1.0) * (year <= last_year)

    amount, terms = points["premium" if premium_layer else "reserve"].to_numpy(), _terms(points, basis, premium_layer)
    count, rider = (points[name].to_numpy() * (not premium_layer) for name in ("count", "death_capital"))
    parts = [Part("reserve", amount, in_force), Part("dying", amount, dying), Part("maturing", amount, maturing)]
    layers = [Layer(rows, terms, profile, [*parts, Part("policies", count, in_force), Part("rider", rider, dying)])]

    share = points["annuitisation"].to_numpy()
    buyers = np.flatnonzero((share > 0) & (term <= horizon))
    if len(buyers):
        theirs = {name: value.take(buyers) if np.ndim(value) else value for name, value in terms.items()}
        theirs |= {"conversion_year": term[buyers], "technical_rate": basis.annuitisation.technical_rate}
        unit = _annuity_bought(profiles, maturing, basis)
        parts = [Part(name, ((count if name == "policies" else amount) * share)[buyers], u) for name, u in unit.items()]
        layers.append(Layer(rows[buyers], theirs, profile[buyers], parts))
    return layers


def _annuity_bought(profiles: pd.DataFrame, maturing: Floats, basis: Basis) -> dict[str, Floats]:
    """The vectors of the annuity that one euro of today's savings buys at its term, before interest and lapses."""
    start, nil = np.minimum(profiles["term"].to_numpy(), basis.horizon), np.zeros(len(profiles))
    life = Life.of(basis, profiles["female"].to_numpy(), profiles["age"].to_numpy()).alive_until(start)
    schedule = Schedule(start, nil + basis.annuitisation.technical_rate, nil, nil, life.expected.shape[1])
    unit, capital = schedule.on(life), maturing.sum(axis=1)
    price = schedule.at_start(unit["reserve"])
    capital = capital * (price > 0)  # at the last age of the table there is no annuity to buy
    annuity = capital * (1 - basis.annuitisation.loading) / np.where(price > 0, price, 1)
    started = np.arange(basis.horizon + 1) >= start[:, None]
    return {"converted": maturing * (price > 0)[:, None]} | {
        name: vector[:, : basis.horizon + 1] * started * (capital if name == "policies" else annuity)[:, None]
        for name, vector in unit.items()
    }


def _years(column: pd.Series, basis: Basis) -> Ints:
    """An empty cell, like any number of years past the horizon, is never reached."""
    return np.where(column <= basis.horizon, column, NEVER).astype(np.int64)


def _premium_years(points: pd.DataFrame, basis: Basis) -> Ints:
    years, limits = _years(points["premium_term"], basis), basis.premiums
    if limits.end_age is not None:
        years = np.minimum(years, np.maximum(limits.end_age - points["age"].to_numpy(), 0))
    return np.minimum(years, basis.horizon if limits.boundary is None else min(limits.boundary, basis.horizon))


def _terms(points: pd.DataFrame, basis: Basis, premium_layer: bool) -> dict[str, Any]:
    """A term that has no effect on a policy takes one value, so that it splits no group."""
    stated, penalty = points["guaranteed_rate"].to_numpy(), points["surrender_penalty"].to_numpy()
    fee_deducted = np.where(points["guarantee_basis"] == "gross", points["fee"], 0.0)
    years = _premium_years(points, basis)
    free_rate = points["free_premium_rate"].to_numpy() * (years > 0) * basis.premiums.free
    pays = (free_rate > 0) | premium_layer
    return {
        "product": "savings",
        "premium_layer": int(premium_layer),
        "guaranteed_rate": stated - fee_deducted,
        "guarantee_years": np.where(stated != 0, _years(points["guarantee_term"], basis), NEVER),
        "later_guarantee": 0 - fee_deducted,
        "lapse_path": basis.lapses.path_of(points["age"].to_numpy(), points["seniority"].to_numpy(), basis.horizon),
        "penalty_years": _years(points["penalty_term"], basis) * (penalty > 0),
        "premium_years": years * pays,
        "free_premium_rate": free_rate,
        **{name: points[name].to_numpy() * pays for name in ("premium_loading", "premium_commission")},
        **{
            name: points[name]
            for name in ("fund", "profit_share", "fee", "commission", "last_served_rate", "surrender_penalty")
        },
        **dict(zip(("lapse_multiplier", "largest_lapse_fall", "mass_lapse"), basis.lapse_shock, strict=True)),
    }
