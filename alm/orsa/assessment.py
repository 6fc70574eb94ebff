"""One revaluation: the standard formula, and the overall solvency need beside it."""

from dataclasses import replace

import numpy as np

from alm.case.case import Case
from alm.case.settings.orsa import Calibration
from alm.case.stress import with_setting
from alm.orsa.shocks import at_once
from alm.solvency.closing import closing_valuation
from alm.solvency.scr import aggregate
from alm.valuation.central import central_valuation
from alm.valuation.estimators import Estimate, largest
from alm.valuation.figures import Valuation
from alm.valuation.supplier import Supplier

STANDARD = (
    "assets",
    "best_estimate",
    "risk_margin",
    "own_funds",
    "scr",
    "scr.market",
    "scr.life",
    "scr.default",
    "scr.operational",
    "mcr",
    "solvency_ratio",
    "mcr_ratio",
)


def standard_formula(case: Case, supplier: Supplier) -> Valuation:
    figures, controls = closing_valuation(with_setting(case, "outputs.parts", ("solvency",)), supplier)
    return Valuation({name: figures[name] for name in STANDARD}, controls)


def assessment(case: Case, supplier: Supplier) -> Valuation:
    """The need joins the SCR on the user's calibrations to each added risk, through one common factor."""
    orsa, (figures, controls) = case.settings.orsa, standard_formula(case, supplier)
    charges = {"calibrated": figures["scr"]}
    if orsa.calibration.model_dump() != Calibration().model_dump():
        own = standard_formula(replace(case, calibration=orsa.calibration), supplier)
        charges["calibrated"], controls = own.estimates["scr"], controls + own.controls
    for name, risk in orsa.added_risks.items():
        charges[f"added.{name}"] = Estimate(risk.amount)
        if risk.shock:
            shocked = central_valuation(at_once(case, risk.shock), supplier)
            before, after = (each["assets"] - each["best_estimate"] for each in (figures, shocked.estimates))
            charges[f"added.{name}"] += largest(before - after, 0)
            controls += shocked.controls
    loadings = np.array([1.0, *(risk.correlation for risk in orsa.added_risks.values())])
    need = aggregate(list(charges.values()), np.outer(loadings, loadings) + np.diag(1 - loadings**2))
    figures |= {"overall_need": need, **{f"overall_need.{name}": charge for name, charge in charges.items()}}
    figures["overall_need_ratio"] = figures["own_funds"] / need if need.value > 0 else Estimate(np.inf)
    return Valuation(figures, controls)
