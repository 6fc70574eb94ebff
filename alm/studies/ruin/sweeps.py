"""Ruin at any allocation and any own funds. One sample serves them all, so they are compared on common draws."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from alm.arrays import Floats
from alm.studies.ruin.inputs.case import RuinCase
from alm.studies.ruin.inputs.settings import Ruin
from alm.studies.ruin.paths import BOND_SHARES, BY_SHARE
from alm.studies.ruin.projection import mixed
from alm.studies.ruin.sample import Sample
from alm.studies.ruin.tails import CRITICAL, Bounded, exceeded_with, probability
from alm.valuation.estimators import Estimate, Estimator

OWN_FUNDS_SHARES = np.arange(51) / 50  # of the reserves
_OPTIMA = {
    "optimal_bond_share": "required_own_funds",
    "safest_bond_share": "ruin_probability",
    "projected_optimal_bond_share": "projected_required_own_funds",
}


class Needs(NamedTuple):
    """The least own funds F with which each scenario is not ruined, on (scenario,).

    With R the reserves, V the present value of one euro invested and L that of the liabilities, the margin is
    (R + F) V - L. Ruin is a margin below zero. The thesis asks for a margin below -F, which counts F twice.
    """

    once: Floats
    twice: Floats

    @classmethod
    def of(cls, reserves: float, unit_value: Floats, liabilities: Floats) -> "Needs":
        return cls(liabilities / unit_value - reserves, (liabilities - reserves * unit_value) / (1 + unit_value))


def needs_at(case: RuinCase, sample: Sample, bond_share: float) -> Needs:
    return Needs.of(case.reserves, mixed(bond_share, sample["pv_bonds"], sample["pv_basket"]), sample["pv_liabilities"])


def ruin_measures(ruin: Ruin, needs: Floats, mean: Estimator) -> dict[str, Bounded]:
    return {
        "ruin_probability": probability(needs > ruin.own_funds, mean),
        "required_own_funds": exceeded_with(ruin.target, needs, mean),
    }


def allocation_sweep(case: RuinCase, sample: Sample) -> tuple[dict[str, Estimate], pd.DataFrame]:
    ruin, mean = case.settings.ruin, sample.mean
    found: dict[str, list[Estimate]] = {}
    rows = []
    for share, projected in zip(BOND_SHARES, sample[BY_SHARE].T, strict=True):
        needs = needs_at(case, sample, share)
        assets = case.assets * mixed(share, sample["pv_bonds"], sample["pv_basket"]).mean()
        row = {"bond_share": share, "pv_assets": assets, "margin": assets - sample["pv_liabilities"].mean()}
        for prefix, need in (("", needs.once), ("projected_", projected)):
            for name, figure in ruin_measures(ruin, need, mean).items():
                found.setdefault(prefix + name, []).append(figure.estimate)
                row |= figure.columns(prefix + name)
        rows.append(row | {"ruin_probability_thesis": (needs.twice > ruin.own_funds).mean()})
    figures: dict[str, Estimate] = {}
    for name, cost in _OPTIMA.items():
        best, least = optimum(BOND_SHARES, found[cost])
        figures |= best.figures(name) | {f"{name}.{cost.removeprefix('projected_')}": least}
    return figures, pd.DataFrame(rows)


def optimum(points: Floats, costs: Sequence[Estimate]) -> tuple[Bounded, Estimate]:
    """The point of least cost, and that cost. Among equals, the middle one.

    The interval spans the points whose excess over the least is within its own noise, on the same draws.
    """
    values = np.array([cost.value for cost in costs])
    equals = np.flatnonzero(values == values.min())
    best = int(equals[len(equals) // 2])
    excesses = [cost - costs[best] for cost in costs]
    close = points[[e.standard_error is None or e.value <= CRITICAL * e.standard_error for e in excesses]]
    return Bounded(Estimate(float(points[best])), float(close.min()), float(close.max())), costs[best]


def own_funds_sweep(case: RuinCase, sample: Sample) -> pd.DataFrame:
    needs, rows = needs_at(case, sample, case.settings.ruin.bond_share), []
    for share in OWN_FUNDS_SHARES:
        amount = share * case.reserves
        assets = (case.reserves + amount) / case.assets * sample["pv_assets"].mean()
        rows.append(
            {"share_of_reserves": share, "own_funds": amount}
            | {"pv_assets": assets, "margin": assets - sample["pv_liabilities"].mean()}
            | probability(needs.once > amount, sample.mean).columns("ruin_probability")
            | {"ruin_probability_thesis": (needs.twice > amount).mean()}
            | {"projected_ruin_probability": (sample["projected_need"] > amount).mean()}
        )
    return pd.DataFrame(rows)
