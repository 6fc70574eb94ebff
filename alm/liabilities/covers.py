"""Term and endowment covers: a capital at the end of the year of death, and another on survival to the term."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from alm.arrays import Floats, Ints
from alm.liabilities.basis import Basis
from alm.liabilities.discontinuance import exit_paths, with_lapses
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
    """
    assert basis.mortality is not None
    is_term = points["survival_capital"].to_numpy() == 0
    exit_share = np.where(points["surrender_share"].isna(), ~is_term, points["surrender_share"])
    profiles, profile, size = _profiles(
        points, basis, path=exit_paths(points, basis, "covers"), has_exit=exit_share > 0
    )
    tariff, of = _tariff(profiles, basis), {name: profiles[name][:, None] for name in profiles}
    year = np.arange(tariff.reserve.shape[1])
    alive = survival(basis.mortality.death_rates(of["female"][:, 0], of["age"][:, 0], year[-1]))
    pays = (year < of["paid_years"]) & (of["premium"] > 0)
    runs = (year < of["term"]) & (pays | (tariff.kept[:, None] > 0))
    unit = {
        "reserve": alive * tariff.reserve,
        "premium": yearly(tariff.premium * alive[:, :-1]),
        "dying": yearly(tariff.on_death * -np.diff(alive)),
        "maturing": yearly(tariff.on_survival * alive[:, 1:]),
        "policies": alive * runs,
    }
    parts = [Part(name, points["count"].to_numpy() if name == "policies" else size, u) for name, u in unit.items()]
    shared = ("fund", "technical_rate", "profit_share", "fee", "premium_loading", "premium_commission")
    terms = {"product": "covers", "term_cover": is_term.astype(int)} | {name: points[name] for name in shared}
    layer = Layer(np.arange(len(points)), terms, profile, parts)
    return [with_lapses(layer, basis, "covers", of["path"][:, 0], runs & (pays | of["has_exit"]), exit_share)]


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
