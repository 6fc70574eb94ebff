"""What the capital requirements need to know of the policies and of the central path."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from alm.arrays import Floats, Ints
from alm.case.case import Case
from alm.case.treaties import ceded_rows
from alm.curves.curve import Curve
from alm.fund.accounts import ACCOUNTS, FLOWS
from alm.fund.projection import Projection
from alm.liabilities.pooling import VECTORS
from alm.liabilities.products import Piece, opening_reserves
from alm.regulation import solvency_rules
from alm.scenarios.set import ScenarioSet
from alm.valuation.guaranteed import guaranteed_without_profits
from alm.valuation.policies import policy_table


class Exposures(NamedTuple):
    """Of some policies. Those of several blocks add up."""

    touched: int = 0  # the marks of the life shocks that some policy carries
    capital_at_risk: float = 0.0  # death benefits over the best estimate, net of reinsurance
    solvency_i_risk: float = 0.0  # the Solvency I charge on death benefits over the reserves

    def plus(self, other: "Exposures") -> "Exposures":
        return Exposures(self.touched | other.touched, self[1] + other[1], self[2] + other[2])


def death_benefits(piece: Piece) -> Floats:
    points = piece.points
    benefit = points.get("reserve", 0) + points.get("death_capital", 0) + points.get("reserved_capital", 0)
    return np.maximum(benefit, points.get("death_floor", 0)).to_numpy(float)


def valued_policies(case: Case, piece: Piece, values: Floats, at_risk: Floats, marks: Ints) -> pd.DataFrame:
    """The `policy_table`, with each policy's reserve, death benefit, capital at risk, Solvency I charge and marks.

    `at_risk` is the death benefit less the best estimate. That of a contract in two rows stands in its euro row.
    """
    points, rules = piece.points, solvency_rules("current")["solvency_i"]
    reserve, benefit, factor = (
        opening_reserves(piece),
        death_benefits(piece),
        np.full(len(points), rules["capital_at_risk"]),
    )
    for term, charge in reversed(rules["short_covers"]) if "survival_capital" in points else ():
        factor[(points["term"] <= term) & (points["survival_capital"] == 0)] = charge
    retained = 1 - ceded_rows(case.settings, points)["share"]
    return policy_table(case, piece, values).assign(
        reserve=reserve,
        death_benefit=benefit,
        capital_at_risk=retained * np.maximum(at_risk, 0) * ((benefit > 0) | (piece.product == "savings")),
        solvency_i_risk=factor * np.maximum(benefit - reserve, 0),
        shocks=marks,
    )


def exposures_of(policies: pd.DataFrame) -> Exposures:
    touched = int(np.bitwise_or.reduce(policies["shocks"].to_numpy()))
    return Exposures(touched, float(policies["capital_at_risk"].sum()), float(policies["solvency_i_risk"].sum()))


class CentralPath(NamedTuple):
    accounts: np.ndarray  # (year,) on the certainty-equivalent path, until no annuity or cover is left
    exit_values: Floats  # (year,) of the covers and deferred annuities that can leave
    without_profits: float  # the guaranteed best estimate of the euro policies that share in no profit
    cost_on_assets: float  # the mean rate of investment expenses
    openings: dict[str, np.ndarray]  # each fund's `Balance` at the valuation date

    @classmethod
    def of(cls, case: Case, projection: Projection, units: Floats | None) -> "CentralPath":
        """The later flows stand in the place of their value, and what is paid out at the horizon is no longer held."""
        horizon, funds = case.settings.horizon, projection.funds.values()
        accounts = np.zeros(horizon + 1 + max(len(fund.later.accounts) for fund in funds), ACCOUNTS)
        accounts[: horizon + 1] = projection.accounts(path := case.scenarios.certainty_equivalent(), units)[0]
        for fund in funds:
            if len(later := fund.later.accounts):
                accounts["terminal_payout"][horizon] -= fund.later.level @ fund.book.annuities.later_value
                accounts["terminal_payout"][horizon] -= fund.later.unallocated
                for name in (*FLOWS, "annuity_reserve"):
                    accounts[name][horizon + 1 :] += later[name]
        for name in ("savings_reserve", "unit_linked_reserve"):
            accounts[name][horizon] = 0
        costs = np.average([fund.mean_cost_on_assets for fund in funds], weights=[f.case.opening_assets for f in funds])
        return cls(
            accounts,
            _exit_values(projection, case.curve, path, units, len(accounts)),
            guaranteed_without_profits(projection),
            float(costs),
            {name: fund.balances(fund.opening) for name, fund in projection.funds.items()},
        )


def _exit_values(projection: Projection, curve: Curve, path: ScenarioSet, units: Floats | None, years: int) -> Floats:
    pool = projection.pool
    if not len(pool.later):
        return np.zeros(years)
    levels = projection.levels(path, units)
    ahead, horizon = pool.later.shape[2], levels.shape[1] - 1
    prices = curve.price(horizon + np.arange(1, ahead - 1)) / curve.price(horizon)
    # An advance is paid at the level of the year end before it, so its factor gives the later revaluations.
    growth = projection.later_factors[:, list(VECTORS).index("advance"), 2:] / prices
    exits = pool.later[:, list(VECTORS).index("exit_value"), 1:-1]
    later = np.r_[levels[~pool.is_account, -1] @ (growth * exits), 0]
    values = np.r_[(levels * pool.vectors["exit_value"]).sum(axis=0), later][:years]
    return np.r_[values[:-1], 0]
