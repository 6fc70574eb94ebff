"""What the capital requirements need to know of the policies and of the central path."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from alm.arrays import Floats
from alm.case.case import Case
from alm.fund.projection import Projection
from alm.liabilities.products import Piece, opening_reserves
from alm.regulation import solvency_rules
from alm.solvency.life_shocks import marks
from alm.valuation.guaranteed import guaranteed_without_profits
from alm.valuation.policies import PolicyValuer, policy_table


class Exposures(NamedTuple):
    """Of some policies. Those of several blocks add up."""

    touched: int = 0  # the marks of the life shocks that some policy carries
    capital_at_risk: float = 0.0  # death benefits over the best estimate
    solvency_i_risk: float = 0.0  # the Solvency I charge on death benefits over the reserves

    def plus(self, other: "Exposures") -> "Exposures":
        return Exposures(self.touched | other.touched, self[1] + other[1], self[2] + other[2])


def valued_policies(valuer: PolicyValuer, piece: Piece) -> pd.DataFrame:
    """The `policy_table`, with each policy's reserve, death benefit, Solvency I charge and life shocks."""
    values, points, rules = valuer(piece), piece.points, solvency_rules("current")["solvency_i"]
    reserve, factor = opening_reserves(piece), np.full(len(points), rules["capital_at_risk"])
    benefit = (
        (reserve if "reserve" in points else 0) + points.get("death_capital", 0) + points.get("reserved_capital", 0)
    )
    benefit = np.maximum(benefit, points.get("death_floor", 0))
    for term, charge in reversed(rules["short_covers"]) if "survival_capital" in points else ():
        factor[(points["term"] <= term) & (points["survival_capital"] == 0)] = charge
    return policy_table(valuer.case, piece, values).assign(
        reserve=reserve,
        death_benefit=np.asarray(benefit, dtype=float),
        solvency_i_risk=factor * np.maximum(np.asarray(benefit) - reserve, 0),
        shocks=marks(valuer.case, piece, values, valuer.__call__),
    )


def exposures_of(policies: pd.DataFrame) -> Exposures:
    at_risk = np.maximum(policies["death_benefit"] - policies["best_estimate"], 0)[policies["death_benefit"] > 0]
    touched = int(np.bitwise_or.reduce(policies["shocks"].to_numpy()))
    return Exposures(touched, float(at_risk.sum()), float(policies["solvency_i_risk"].sum()))


class CentralPath(NamedTuple):
    accounts: np.ndarray  # (year,) on the certainty-equivalent path
    without_profits: float  # the guaranteed best estimate of the euro policies that share in no profit

    @classmethod
    def of(cls, case: Case, projection: Projection, units: Floats | None) -> "CentralPath":
        return cls(
            projection.accounts(case.scenarios.certainty_equivalent(), units)[0], guaranteed_without_profits(projection)
        )
