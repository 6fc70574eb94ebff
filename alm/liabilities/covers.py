"""Term and endowment covers: a capital at the end of the year of death, and another on survival to the term."""

import numpy as np
import pandas as pd

from alm.liabilities.basis import Basis
from alm.liabilities.mortality import prospective_reserve, survival
from alm.liabilities.pooling import Layer, Part, distinct, yearly


def cover_layers(points: pd.DataFrame, basis: Basis) -> list[Layer]:
    """Level premiums are paid at the start of each year. The reserve is net of them, and never below zero."""
    assert basis.mortality is not None and basis.cover_reserving_mortality is not None
    size = points["death_capital"].to_numpy() + points["survival_capital"].to_numpy() + points["premium"].to_numpy()
    per_euro = 1 / np.where(size > 0, size, 1)
    profiles, profile = distinct(
        {"female": (points["sex"] == "F").to_numpy()}
        | {name: points[name] for name in ("age", "term", "technical_rate", "premium_loading")}
        | {name: points[name] * per_euro for name in ("death_capital", "survival_capital", "premium")},
        len(points),
    )
    of = {name: profiles[name].to_numpy()[:, None] for name in profiles}
    lives = profiles["female"].to_numpy(), profiles["age"].to_numpy(), max(basis.horizon, profiles["term"].max())
    year = np.arange(1, lives[2] + 1)
    on_death, premium = of["death_capital"] * (year <= of["term"]), of["premium"] * (year <= of["term"])
    on_survival = of["survival_capital"] * (year == of["term"])

    reserving = basis.cover_reserving_mortality.death_rates(*lives)
    alive = survival(basis.mortality.death_rates(*lives))
    net_premium, rate = premium * (1 - of["premium_loading"]), profiles["technical_rate"].to_numpy()
    unit = {
        "reserve": alive * np.maximum(prospective_reserve(reserving, rate, -net_premium, on_survival, on_death), 0),
        "premium": yearly(premium * alive[:, :-1]),
        "dying": yearly(on_death * -np.diff(alive)),
        "maturing": yearly(on_survival * alive[:, 1:]),
        "policies": alive * (np.r_[0, year] < of["term"]),
    }
    count = points["count"].to_numpy()
    parts = [Part(name, count if name == "policies" else size, u[:, : basis.horizon + 1]) for name, u in unit.items()]
    shared = ("fund", "technical_rate", "profit_share", "fee", "premium_loading", "premium_commission")
    return [
        Layer(np.arange(len(points)), {"product": "covers"} | {name: points[name] for name in shared}, profile, parts)
    ]
