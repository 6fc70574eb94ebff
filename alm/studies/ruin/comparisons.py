"""Other measures of solvency, to set beside the probability of ruin."""

import math

import numpy as np
import pandas as pd
from scipy.special import ndtri

from alm.arrays import Floats
from alm.curves.curve import Curve
from alm.regulation import rules_of
from alm.regulation.solvency_i import required_margin
from alm.studies.ruin.inputs.case import RuinCase
from alm.studies.ruin.projection import mixed
from alm.studies.ruin.sample import Sample
from alm.studies.ruin.tails import deviation, exceeded_with
from alm.valuation.estimators import Estimate, Estimator


def t3_grid(case: RuinCase, outgo: Floats) -> pd.DataFrame:
    """The margin before own funds if rates move at once to a flat level and equities fall.

    `outgo` is expected, on (year from 0). Indexed flows, of bonds and annuities alike, follow the expected index.
    """
    ruin, today, rows = case.settings.ruin, case.scenarios.curve, []
    for rate in ruin.t3.rates:
        flat = Curve(np.array([rate]))
        unit = sum(bond.weight * bond.price(flat) / bond.price(today) for bond in case.bonds.values())
        bonds, owed = case.reserves * ruin.bond_share * unit, outgo @ flat.price(np.arange(len(outgo)))
        for fall in ruin.t3.equity_falls:
            equities = case.reserves * (1 - ruin.bond_share) * (1 - fall)
            rows.append((rate, fall, bonds, equities, owed, bonds + equities - owed))
    return pd.DataFrame(rows, columns=["rate", "equity_fall", "bonds", "equities", "liabilities", "margin"])


def solvency_i_margin(case: RuinCase) -> float:
    given, rows = case.settings.ruin.solvency_i, case.annuities
    at_risk = float(np.maximum(rows["reserved_capital"] - rows["reserve"], 0).sum())
    return required_margin(case.reserves, 0, at_risk, given.reserve_retention, given.risk_retention)


def risk_based_capital(case: RuinCase) -> dict[str, float]:
    """R0 + sqrt(R1^2 + ... + R5^2), and the own funds below which control is taken. With no premiums, R5 is nil."""
    rules, ruin = rules_of("risk_based_capital"), case.settings.ruin
    given = ruin.risk_based_capital
    capital = given.subsidiaries + math.hypot(
        given.bond_factor * ruin.bond_share * case.assets,
        rules["equities"] * (1 - ruin.bond_share) * case.assets,
        rules["reinsurance_receivables"] * given.reinsurance_receivables
        + rules["other_receivables"] * given.other_receivables,
        given.reserve_factor * case.reserves,
    )
    return {"risk_based_capital": capital, "risk_based_capital.control_level": rules["control_level"] * capital}


def values_at_risk(case: RuinCase, sample: Sample) -> dict[str, Estimate]:
    """The loss on the invested assets over one year that is exceeded with the target probability.

    The Gaussian one is z sqrt(a' S a) - a' m, for amounts a whose simulated returns have means m and covariances S.
    """
    ruin, loss = case.settings.ruin, sample["first_year_loss"]
    figures = {
        "value_at_risk": exceeded_with(ruin.target, loss, sample.mean).estimate,
        "value_at_risk.gaussian": float(ndtri(1 - ruin.target)) * deviation(loss, sample.mean) + sample.mean(loss),
    }
    if case.history is not None:
        past = -case.assets * mixed(ruin.bond_share, *case.history.T)
        worst = exceeded_with(ruin.target, past, Estimator.plain(np.arange(len(past))))
        figures["value_at_risk.historical"] = Estimate(worst.estimate.value)
    return figures
