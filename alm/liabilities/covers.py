"""Term and endowment covers: a capital at the end of the year of death, and another on survival to the term."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from alm.arrays import Floats, Ints
from alm.liabilities.basis import Basis
from alm.liabilities.discontinuance import exit_paths, exit_rates, seniorities, with_lapses
from alm.liabilities.distinct import Columns, distinct
from alm.liabilities.mortality import prospective_reserve, survival
from alm.liabilities.pooling import Layer, Part, yearly

_AMOUNTS = ("death_capital", "survival_capital", "premium")


class _Tariff(NamedTuple):
    """For a life that is there, on (profile, year from 1); the reserve on (profile, year from 0)."""

    premium: Floats
    on_death: Floats
    on_survival: Floats
    reserve: Floats
    kept: Floats  # (profile,) the share of the capitals that the premiums which count have paid for


def cover_layers(points: pd.DataFrame, basis: Basis) -> list[Layer]:
    """Level premiums are paid at the start of each year. The reserve is net of them, and never below zero.

    By default an endowment is surrendered for its reserve, and a term cover lapses for nothing (Code des assurances,
    L132-23). Nobody leaves a cover that has neither a premium to pay nor an exit value.

    With several instalments a year, the dead pay no more of them, and a term cover with no exit value may lapse at any.
    """
    assert basis.mortality is not None
    is_term = points["survival_capital"].to_numpy() == 0
    exit_share = np.where(points["surrender_share"].isna(), ~is_term, points["surrender_share"])
    seniority = np.minimum(seniorities(points), max(basis.mortality.select_years, basis.policy_years))
    profiles, profile, size = _profiles(
        points,
        basis,
        path=exit_paths(points, basis, "covers"),
        has_exit=exit_share > 0,
        seniority=seniority,
        frequency=points["frequency"].to_numpy(),
    )
    tariff, of = _tariff(profiles, basis), {name: profiles[name][:, None] for name in profiles}
    year = np.arange(tariff.reserve.shape[1])
    q = basis.mortality.death_rates(profiles["female"], profiles["age"], year[-1], profiles["seniority"])
    alive = survival(q)
    pays = (year < of["paid_years"]) & (of["premium"] > 0)
    runs = (year < of["term"]) & (pays | (tariff.kept[:, None] > 0))
    lapses = basis.lapse_shock.rate(exit_rates(basis, "covers", profiles["path"], year[-1]))
    covered = 1 - lapses * (pays[:, :-1] & ~of["has_exit"] & (of["survival_capital"] == 0))
    unit = {
        "reserve": alive * tariff.reserve,
        "premium": yearly(tariff.premium * alive[:, :-1] * _over_instalments(covered * (1 - q), of["frequency"])),
        "dying": yearly(tariff.on_death * -np.diff(alive) * _over_instalments(covered, of["frequency"])),
        "maturing": yearly(tariff.on_survival * alive[:, 1:]),
        "policies": alive * runs,
    }
    parts = [Part(name, points["count"].to_numpy() if name == "policies" else size, u) for name, u in unit.items()]
    shared = ("fund", "technical_rate", "profit_share", "fee", "premium_loading", "premium_commission")
    terms = {"product": "covers", "term_cover": is_term.astype(int)} | {name: points[name] for name in shared}
    layer = Layer(np.arange(len(points)), terms, profile, parts)
    layer = with_lapses(layer, basis, "covers", profiles["path"], runs & (pays | of["has_exit"]), exit_share)
    return _by_policy_year(layer, profiles["seniority"], basis.policy_years)


def _over_instalments(staying: Floats, frequency: Ints) -> Floats:
    """The mean share still there at each of a year's m instalments, if s stays to its end: mean of s^(k/m), k < m."""
    shares = np.ones_like(staying)
    for m in np.unique(frequency[frequency > 1]):
        rows = frequency[:, 0] == m
        shares[rows] = np.polyval(np.ones(m), staying[rows] ** (1 / m)) / m
    return shares


def _by_policy_year(layer: Layer, seniority: Ints, last: int) -> list[Layer]:
    """The premiums and heads of each policy year before the `last` join groups of their own, which bear its costs."""
    if not last:
        return [layer]
    of_premium = seniority[:, None] + np.arange(layer.parts[0].unit.shape[1])
    years = {"premium": np.minimum(of_premium, last), "policies": np.minimum(of_premium + 1, last)}

    def parts(year: int, rows: Ints) -> list[Part]:
        own = (part for part in layer.parts if part.vector in years)
        return [Part(part.vector, part.size[rows], part.unit * (years[part.vector] == year)) for part in own]

    others = [part for part in layer.parts if part.vector not in years]
    layers = [replace(layer, terms=layer.terms | {"policy_year": last}, parts=others + parts(last, layer.rows))]
    for year in range(1, last):
        if len(rows := np.flatnonzero(seniority[layer.profile] < year)):
            terms = {name: value.take(rows) if np.ndim(value) else value for name, value in layer.terms.items()}
            layers.append(Layer(rows, terms | {"policy_year": year}, layer.profile[rows], parts(year, rows)))
    return layers


def paid_up(points: pd.DataFrame, basis: Basis) -> pd.DataFrame:
    """With the rows of which no premium counts written as the smaller covers, free of premiums, that they stand for."""
    profiles, profile, _ = _profiles(points, basis)
    stopped = profiles["paid_years"][profile] == 0
    kept = np.where(stopped, _tariff(profiles, basis).kept[profile], 1.0)
    capitals = {name: points[name] * kept for name in _AMOUNTS[:2]}
    return points.assign(**capitals, premium=points["premium"] * ~stopped, count=points["count"] * (kept > 0))


def _profiles(points: pd.DataFrame, basis: Basis, **more: np.ndarray) -> tuple[Columns, Ints, Floats]:
    """The distinct covers of one euro, the one of each row, and each row's size."""
    size = points[list(_AMOUNTS)].to_numpy().sum(axis=1)
    paid_years = basis.premium_years(points["term"].to_numpy(), points["age"].to_numpy()) * basis.premiums.scheduled
    columns = {
        "female": (points["sex"] == "F").to_numpy(),
        "paid_years": np.where(points["premium"] > 0, paid_years, points["term"]),
        **{name: points[name] for name in ("age", "term", "technical_rate", "premium_loading")},
        **{name: points[name] / np.where(size > 0, size, 1) for name in _AMOUNTS},
    }
    return *distinct(columns | more, len(points)), size


def _tariff(profiles: Columns, basis: Basis) -> _Tariff:
    """The cover that a premium past the boundary would buy goes with it (Delegated Regulation 2015/35, article 18).

    What is left is the cover that the reserve of that date buys as a single premium: none without a reserve.
    """
    assert basis.cover_reserving_mortality is not None
    of, rate = {name: profiles[name][:, None] for name in profiles}, profiles["technical_rate"]
    year = np.arange(1, max(basis.horizon, profiles["term"].max()) + 1)
    on_death, premium = of["death_capital"] * (year <= of["term"]), of["premium"] * (year <= of["term"])
    on_survival = of["survival_capital"] * (year == of["term"])
    reserving = basis.cover_reserving_mortality.death_rates(of["female"][:, 0], of["age"][:, 0], year[-1])
    net_premium = premium * (1 - of["premium_loading"])
    reserve = np.maximum(prospective_reserve(reserving, rate, -net_premium, on_survival, on_death), 0)
    if not (stops := of["paid_years"] < of["term"]).any():
        return _Tariff(premium, on_death, on_survival, reserve, np.ones(len(profiles["age"])))

    single = prospective_reserve(reserving, rate, 0, on_survival, on_death)
    held, price = (np.take_along_axis(each, of["paid_years"], axis=1) for each in (reserve, single))
    kept, paid = np.where(stops, held / np.where(price > 0, price, 1), 1.0), year <= of["paid_years"]
    reserve[:, 1:] = np.where(paid, reserve[:, 1:], kept * single[:, 1:])
    share = np.where(paid, 1.0, kept)
    return _Tariff(premium * paid, on_death * share, on_survival * share, reserve, kept[:, 0])
