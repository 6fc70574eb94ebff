"""Euro savings: an account that is paid on death, on surrender or at its term."""

import numpy as np
import pandas as pd

from alm.liabilities.basis import Basis
from alm.liabilities.mortality import survival
from alm.liabilities.pooling import Part, Policies, distinct


def savings_policies(points: pd.DataFrame, basis: Basis) -> Policies:
    assert basis.mortality is not None
    horizon, ages = basis.horizon, points["age"].to_numpy()
    term = np.fmin(points["term"].to_numpy(), horizon + 1)  # whole life is a term past the horizon
    profiles, profile = distinct(pd.DataFrame({"female": (points["sex"] == "F").to_numpy(), "age": ages, "term": term}))

    alive = survival(basis.mortality.death_rates(profiles["female"].to_numpy(), profiles["age"].to_numpy(), horizon))
    year, last_year = np.arange(horizon + 1), profiles["term"].to_numpy()[:, None]
    in_force = alive * (year < last_year)
    dying = -np.diff(alive, prepend=1.0) * (year <= last_year)
    maturing = alive * (year == last_year)

    reserve = points["reserve"].to_numpy()
    return Policies(
        {
            "product": "savings",
            "lapse_path": basis.lapses.path_of(ages, points["seniority"].to_numpy(), horizon),
            **{
                name: points[name].to_numpy() for name in ("guaranteed_rate", "profit_share", "fee", "last_served_rate")
            },
        },
        profile,
        [
            Part("reserve", reserve, in_force),
            Part("dying", reserve, dying),
            Part("maturing", reserve, maturing),
            Part("policies", points["count"].to_numpy(), in_force),
        ],
    )
