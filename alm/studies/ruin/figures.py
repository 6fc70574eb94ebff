"""From the sample of a study to its figures, controls and tables."""

import math
from typing import NamedTuple

import numpy as np
import pandas as pd

from alm.arrays import Floats
from alm.controls import Control
from alm.studies.ruin import comparisons, margin
from alm.studies.ruin.inputs.case import RuinCase
from alm.studies.ruin.projection import expected_outgo
from alm.studies.ruin.sample import Sample
from alm.studies.ruin.sweeps import allocation_sweep, needs_at, own_funds_sweep, ruin_measures
from alm.studies.ruin.tails import deviation
from alm.valuation.estimators import Estimate, as_estimate
from alm.valuation.figures import Valuation

LIMIT = 5
"""Standard errors past which a control fails."""
FEWEST_FOR_A_CONTROL = 200


class Outcome(NamedTuple):
    valuation: Valuation
    tables: dict[str, pd.DataFrame]


def outcome(case: RuinCase, sample: Sample, mean_flows: Floats) -> Outcome:
    broken = int((~np.isfinite(np.column_stack(list(sample.values.values()))).all(axis=1)).sum())
    finite = Control("finite", broken == 0, f"{broken:,} of {len(sample):,} paths hold a NaN or an infinity")
    if broken:  # a NaN is never above a threshold: such a path would count as safe
        unknown = dict.fromkeys(("ruin_probability", "required_own_funds"), Estimate(math.nan))
        return Outcome(Valuation(unknown, [finite]), {})

    figures = _ruin_figures(case, sample)
    tables = {
        "own_funds": own_funds_sweep(case, sample),
        "margin": margin.statistics(sample["margin"]),
        "years": _years(sample),
        "t3": comparisons.t3_grid(case, expected_outgo(case, mean_flows)),
        "bonds": bond_table(case),
    }
    if case.settings.ruin.basket:
        optima, tables["allocation"] = allocation_sweep(case, sample)
        figures |= optima
    figures |= _margin_figures(sample) | comparisons.values_at_risk(case, sample)
    rules = {"solvency_i_margin": comparisons.solvency_i_margin(case)} | comparisons.risk_based_capital(case)
    figures |= {name: as_estimate(amount) for name, amount in rules.items()}
    return Outcome(Valuation(figures, [finite, *_controls(case, sample)]), tables)


def bond_table(case: RuinCase) -> pd.DataFrame:
    curve = case.scenarios.curve
    rows = [
        {"bond": name, "indexation": "prices" if bond.inflation else "none"}
        | {"weight": bond.weight, "maturity": bond.maturity, "coupon": bond.coupon}
        | {"par_coupon": bond.par_coupon(curve), "price": bond.price(curve), "duration": bond.duration(curve)}
        for name, bond in case.bonds.items()
    ]
    return pd.DataFrame(rows)


def _ruin_figures(case: RuinCase, sample: Sample) -> dict[str, Estimate]:
    ruin, mean = case.settings.ruin, sample.mean
    needs = needs_at(case, sample, ruin.bond_share)
    figures = {
        "assets": Estimate(case.assets),
        "assets.reserves": Estimate(case.reserves),
        "assets.own_funds": Estimate(ruin.own_funds),
    }
    for name, need in (("{}", needs.once), ("{}_thesis", needs.twice), ("projected_{}", sample["projected_need"])):
        for measure, figure in ruin_measures(ruin, need, mean).items():
            figures |= figure.figures(name.format(measure))
    ruined = mean((sample["ruin_year"] > 0).astype(float))
    return figures | ({"mean_ruin_year": mean(sample["ruin_year"]) / ruined} if ruined.value else {})


def _margin_figures(sample: Sample) -> dict[str, Estimate]:
    return {
        "pv_assets": sample.mean(sample["pv_assets"]),
        "pv_liabilities": sample.mean(sample["pv_liabilities"]),
        "pv_liabilities.deviation": deviation(sample["pv_liabilities"], sample.mean),
        "margin": sample.mean(sample["margin"]),
        "margin.deviation": deviation(sample["margin"], sample.mean),
        **{f"variance_share.{name}": share for name, share in margin.variance_shares(sample).items()},
        **({"affordable_revaluation": rate} if (rate := margin.affordable_revaluation(sample)) else {}),
    }


def _years(sample: Sample) -> pd.DataFrame:
    years = len(sample.means["payments"])
    first = np.r_[0, np.bincount(sample["ruin_year"].astype(int), minlength=years)[1:]] / len(sample)
    means = {f"mean_{name}": values for name, values in sample.means.items()}
    return pd.DataFrame({"year": range(years), "first_ruin": first, "ruined": first.cumsum()} | means)


def _controls(case: RuinCase, sample: Sample) -> list[Control]:
    """A death too rare to be drawn is in the expectation but not in the standard error: hence the allowance."""
    rows = case.annuities[case.annuities["count"] > 0]
    largest_life = (rows["reserve"] / np.maximum(rows["count"], 1)).max() / case.reserves
    rare = sample["pv_given_trend"].mean() * (1e-10 + 10 * largest_life / len(sample))
    gap = sample["pv_liabilities"] - sample["pv_given_trend"]
    return [
        _centred("lives", "drawn liabilities less their expectation", gap, rare, sample),
        _centred("bond_prices", "the bonds' returns over cash", sample["bond_surprise"], 1e-9, sample),
    ]


def _centred(name: str, what: str, values: Floats, allowance: float, sample: Sample) -> Control:
    if len(sample) < FEWEST_FOR_A_CONTROL:
        return Control(name, None, f"it needs {FEWEST_FOR_A_CONTROL} scenarios")
    mean = sample.mean(values)
    limit = LIMIT * (mean.standard_error or 0.0) + allowance
    form = ",.0f" if limit >= 1e3 else ".3g"
    return Control(name, abs(mean.value) <= limit, f"{what}: mean {mean.value:{form}} (limit {limit:{form}})")
