"""Euro savings: an account that is paid on death, on surrender or at its term, or that then buys an annuity."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from alm.arrays import Floats, Ints
from alm.liabilities.basis import Basis
from alm.liabilities.discontinuance import after_mass_lapse
from alm.liabilities.distinct import Columns, distinct
from alm.liabilities.life_annuity import Life
from alm.liabilities.mortality import survival
from alm.liabilities.pensions import pension
from alm.liabilities.pooling import NEVER, TERMS, Layer, Part, yearly
from alm.settings.products import AnnuityOptions

_OF_A_SHOCK = ("lapse_multiplier", "largest_lapse_fall")
ANNUITY_TERMS = ("fee", "profit_share")
"""Where the annuity of a priced plan may differ from its savings, by a column `annuity_fee` or the like."""


def savings_layers(points: pd.DataFrame, basis: Basis) -> list[Layer]:
    """The accounts, the scheduled premiums of those who pay some, and the annuities that each buys.

    The rows of a priced plan also have `married`, `spouse_age`, `annuitants`, their `ANNUITY_TERMS`, and `from_units`.
    """
    payers = np.flatnonzero((points["premium"].to_numpy() != 0) & (_premium_years(points, basis) > 0))
    accounts, *others = _layers(points, np.arange(len(points)), basis, premium_layer=False)
    if len(payers) and basis.premiums.scheduled:
        others += _layers(points.iloc[payers], payers, basis, premium_layer=True)
    others += _from_units(points, basis) if basis.annuity_options else []
    exit_share = 1 - points["surrender_penalty"].to_numpy() * (points["penalty_term"].to_numpy() != 0)
    layers = [after_mass_lapse(accounts, basis, exit_share), *(after_mass_lapse(layer, basis) for layer in others)]
    return _with_fixed_costs(layers, basis) if basis.lapse_shock.multiplier != 1 and basis.fixed_cost_share else layers


def _with_fixed_costs(layers: list[Layer], basis: Basis) -> list[Layer]:
    """The fixed share of the heads is set apart, in groups whose lapse rates are not shocked."""

    def heads(layer: Layer, share: float) -> list[Part]:
        return [part._replace(size=part.size * share) for part in layer.parts if part.vector == "policies"]

    split, unshocked = [], {name: TERMS[name][1] for name in _OF_A_SHOCK}
    for layer in layers:
        amounts = [part for part in layer.parts if part.vector != "policies"]
        split.append(replace(layer, parts=amounts + heads(layer, 1 - basis.fixed_cost_share)))
        if not layer.terms["premium_layer"]:
            split.append(replace(layer, terms=layer.terms | unshocked, parts=heads(layer, basis.fixed_cost_share)))
    return split


def _layers(points: pd.DataFrame, rows: Ints, basis: Basis, premium_layer: bool) -> list[Layer]:
    assert basis.mortality is not None
    horizon, term = basis.horizon, _years(points["term"], basis)
    lives = {"female": (points["sex"] == "F").to_numpy(), "age": points["age"].to_numpy(), "term": term}
    if basis.annuity_options:
        lives |= {"married": points["married"].to_numpy(), "spouse_age": points["spouse_age"].to_numpy(np.int64)}
    profiles, profile = distinct(lives, len(points))
    alive = survival(basis.mortality.death_rates(profiles["female"], profiles["age"], horizon))
    year, last_year = np.arange(horizon + 1), profiles["term"][:, None]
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
        if basis.annuity_options:
            theirs |= {name: points[f"annuity_{name}"].take(buyers) for name in ANNUITY_TERMS}
        unit = _annuity_bought(profiles, maturing, basis)
        heads = points["annuitants"].to_numpy() * (not premium_layer) if basis.annuity_options else count
        parts = [Part(name, ((heads if name == "policies" else amount) * share)[buyers], u) for name, u in unit.items()]
        layers.append(Layer(rows[buyers], theirs, profile[buyers], parts))
    return layers


def _from_units(points: pd.DataFrame, basis: Basis) -> list[Layer]:
    """The annuity that the capital `from_units` buys at the term. The fund holds nothing of it until then.

    It is a single premium in the last year, which is a level one less one that stops a year earlier, on an account that
    earns nothing and has no vectors. Its `last_served_rate` keeps that account's groups apart.
    """
    nil = ("guaranteed_rate", "profit_share", "fee", "premium_loading", "premium_commission", "last_served_rate")
    capital, layers = points["from_units"], []
    for sign, years in ((1, points["term"]), (-1, points["term"] - 1)):
        if len(rows := np.flatnonzero((capital > 0) & (years > 0))):
            own = points.assign(**dict.fromkeys(nil, 0.0), premium=sign * capital, premium_term=years).iloc[rows]
            account, *annuity = _layers(own, rows, basis, premium_layer=True)
            layers += [replace(account, parts=[part._replace(size=0 * part.size) for part in account.parts]), *annuity]
    return layers


def paid_once_credited(layer: Layer) -> Layer:
    """A priced plan credits the year's rate before it pays anything at the year's end.

    The account of a saver who dies is therefore paid like one at its term. An instalment stays in the reserve that is
    revalued, and is paid at the start of the next year, which is the same day.
    """
    parts = []
    for part in layer.parts:
        if part.vector == "payment":
            parts += [part._replace(vector="reserve"), Part("advance", part.size, yearly(part.unit[:, :-1]))]
        else:
            parts.append(part._replace(vector="maturing") if part.vector == "dying" else part)
    return replace(layer, parts=parts)


def _annuity_bought(profiles: Columns, maturing: Floats, basis: Basis) -> dict[str, Floats]:
    """The vectors of the annuity that one euro of today's savings buys at its term, before interest and lapses."""
    start, female = np.minimum(profiles["term"], basis.horizon), profiles["female"]
    spouse = life = Life.of(basis, female, profiles["age"])
    if basis.annuity_options:
        spouse = Life.of(basis, ~female, profiles["spouse_age"])
    terms = start, basis.annuitisation.technical_rate, basis.annuity_options or AnnuityOptions()
    unit, capital = pension(life, spouse, profiles.get("married", 0.0 * start), *terms), maturing.sum(axis=1)
    price = unit["reserve"][np.arange(len(start)), start]
    capital = capital * (price > 0)  # at the last age of the table there is no annuity to buy
    annuity = capital * (1 - basis.annuitisation.loading) / np.where(price > 0, price, 1)
    converted = np.pad(maturing * (price > 0)[:, None], ((0, 0), (0, life.expected.shape[1] - basis.horizon)))
    return {"converted": converted} | {
        name: vector * (capital if name == "policies" else annuity)[:, None] for name, vector in unit.items()
    }


def _years(column: pd.Series, basis: Basis) -> Ints:
    """An empty cell, like any number of years past the horizon, is never reached."""
    return np.where(column <= basis.horizon, column, NEVER).astype(np.int64)


def _premium_years(points: pd.DataFrame, basis: Basis) -> Ints:
    years = basis.premium_years(_years(points["premium_term"], basis), points["age"].to_numpy())
    return np.minimum(years, basis.horizon)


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
        **dict(zip(_OF_A_SHOCK, basis.lapse_shock[:2], strict=True)),
    }
