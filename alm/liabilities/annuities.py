"""Life annuities in payment, yearly in arrears, with a reversion to the spouse."""

import numpy as np
import pandas as pd

from alm.arrays import Floats
from alm.liabilities.basis import Basis
from alm.liabilities.mortality import MAX_AGE, Mortality, annuity_factors, survival
from alm.liabilities.pooling import Part, Policies, distinct


def annuity_policies(points: pd.DataFrame, basis: Basis) -> Policies:
    """With h the reversion, x the annuitant and y the spouse, per euro of annuity in year t:

        payment = p_x + h (p_y - p_xy)
        reserve = p_x a_x + h (p_y a_y - p_xy a_xy)

    The chances p of being alive at t are on the annuitants' table, and the factors a at t on the reserving table.
    """
    assert basis.annuitant_mortality is not None and basis.reserving_mortality is not None
    has_spouse = points["reversion"].to_numpy() > 0
    profiles, profile = distinct(
        pd.DataFrame(
            {
                "female": (points["sex"] == "F").to_numpy(),
                "age": points["age"].to_numpy(),
                "spouse_female": (points["spouse_sex"] == "F").to_numpy() & has_spouse,
                "spouse_age": np.where(has_spouse, points["spouse_age"], MAX_AGE).astype(int),
                "rate": points["technical_rate"].to_numpy(),
            }
        )
    )
    years = slice(basis.horizon + 1)
    span, rate = max(basis.horizon, MAX_AGE + 1), profiles["rate"].to_numpy()
    p_x, p_y, p_xy = (survival(q)[:, years] for q in _death_rates(basis.annuitant_mortality, profiles, span))
    a_x, a_y, a_xy = (
        annuity_factors(q, rate)[:, years] for q in _death_rates(basis.reserving_mortality, profiles, span)
    )

    annuity, count = points["annuity"].to_numpy(), points["count"].to_numpy()
    reverting = annuity * points["reversion"].to_numpy()
    return Policies(
        {
            "product": "annuities",
            "guaranteed_rate": points["technical_rate"].to_numpy(),
            "profit_share": points["profit_share"].to_numpy(),
            "fee": points["fee"].to_numpy(),
        },
        profile,
        [
            Part("payment", annuity, p_x * (np.arange(basis.horizon + 1) > 0)),
            Part("payment", reverting, p_y - p_xy),
            Part("reserve", annuity, p_x * a_x),
            Part("reserve", reverting, p_y * a_y - p_xy * a_xy),
            Part("policies", count, p_x),
            Part("policies", count * has_spouse, p_y - p_xy),
        ],
    )


def _death_rates(mortality: Mortality, profiles: pd.DataFrame, years: int) -> tuple[Floats, Floats, Floats]:
    """Of the annuitant, of the spouse, and of the first of the two, on (profile, year)."""
    q_x = mortality.death_rates(profiles["female"].to_numpy(), profiles["age"].to_numpy(), years)
    q_y = mortality.death_rates(profiles["spouse_female"].to_numpy(), profiles["spouse_age"].to_numpy(), years)
    return q_x, q_y, 1 - (1 - q_x) * (1 - q_y)
