"""The TVOG of savings in closed form: each year's asset return is taken to be the one-year rate (Savidan, 2015)."""

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike
from scipy.special import ndtr

from alm.arrays import Floats, Label, axis
from alm.fund.projection import FundProjection
from alm.scenarios.calls import call_price
from alm.scenarios.set import ScenarioSet

PATHS = 512
COSTS = {
    "guarantee_cost": Label("Floorlets at the guaranteed rate"),
    "profit_sharing_cost": Label("Caplets from where profit sharing starts"),
    "loading_earned": Label("Caplets at the guaranteed rate, less the profit sharing"),
    "tvog": Label("Time value of the profit-sharing caplets"),
}


def caplet(forward: ArrayLike, strike: ArrayLike, normal: ArrayLike, black: ArrayLike = 0.0) -> Floats:
    """E (rate - strike)+, from the standard deviation of the rate or of its log at the fixing.

    Black's formula where it is given and both rates are positive; elsewhere the normal one.
    """
    f, k, normal, black = np.broadcast_arrays(forward, strike, normal, black)
    with np.errstate(divide="ignore", invalid="ignore"):
        d = (f - k) / normal
        bachelier = (f - k) * ndtr(d) + normal * np.exp(-(d**2) / 2) / np.sqrt(2 * np.pi)
        lognormal = call_price(f, k, black)
    return np.where((black > 0) & (f > 0) & (k > 0), lognormal, np.where(normal > 0, bachelier, np.maximum(f - k, 0)))


def option_costs(
    forward: ArrayLike, guarantee: ArrayLike, fee: ArrayLike, share: ArrayLike, normal: ArrayLike, black: ArrayLike
) -> dict[str, Floats]:
    """For one euro. The account earns max(g, share x rate - fee), which is g + share (rate - (g + fee) / share)+."""
    f, g, p = np.asarray(forward), np.asarray(guarantee), np.asarray(share)
    strike = (g + fee) / np.where(p > 0, p, 1)
    above_guarantee, shared = caplet(f, g, normal, black), p * caplet(f, strike, normal, black)
    return {
        "guarantee_cost": above_guarantee - (f - g),
        "profit_sharing_cost": shared,
        "loading_earned": above_guarantee - shared,
        "tvog": shared - p * np.maximum(f - strike, 0),
    }


def closed_form(funds: list[FundProjection], levels: list[Floats], sample: ScenarioSet) -> xr.Dataset:
    """On (guaranteed_rate, year from 1), as present values.

    `levels` is what the central path makes of one euro of each fund's groups, on (group, year from 0).
    """
    case = funds[0].case
    year = np.arange(case.settings.horizon)
    discount = case.curve.price(year + 1)
    forward, normal = case.curve.forwards(len(year)), (1 / sample.zero_price[:, :-1, 0]).std(axis=0)
    black = (case.settings.ifrs.black_volatility or 0.0) * np.sqrt(year)
    buckets = np.unique(np.concatenate([f.pool.terms["guaranteed_rate"][f.pool.is_account] for f in funds]))
    costs = {name: np.zeros((len(buckets), len(year))) for name in COSTS}
    for fund, level in zip(funds, levels, strict=True):
        accounts, of = fund.pool.is_account, {name: term[:, None] for name, term in fund.pool.sides[0].terms.items()}
        notional = (level * fund.pool.vectors["reserve"])[accounts, :-1] * discount
        guarantee = np.where(year < of["guarantee_years"], of["guaranteed_rate"], of["later_guarantee"])
        fee, share = of["fee"], of["profit_share"]
        if fund.case.settings.fund.profit_share_of == "excess_yield":  # the strike is then g + fee
            fee = share * (guarantee + fee) - guarantee
        each = option_costs(forward, guarantee, fee, share, normal, black)
        for name, cost in each.items():
            np.add.at(
                costs[name], np.searchsorted(buckets, fund.pool.terms["guaranteed_rate"][accounts]), notional * cost
            )
    return xr.Dataset(
        {name: (("guaranteed_rate", "year"), costs[name], label.attrs) for name, label in COSTS.items()},
        {
            "guaranteed_rate": ("guaranteed_rate", buckets, Label("Guaranteed rate, net of fees", "1").attrs),
            "year": axis("year", 1, len(year) + 1),
        },
    )
