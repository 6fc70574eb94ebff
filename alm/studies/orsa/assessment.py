"""One revaluation: the standard formula, and the overall solvency need beside it."""

from dataclasses import replace

import numpy as np

from alm.case.case import Case
from alm.settings.orsa import Calibration
from alm.solvency.reinsurance import net_recoverables
from alm.solvency.scr import aggregate
from alm.studies.closing.stages import central_valuation, standard_formula
from alm.studies.orsa.shocks import at_once
from alm.valuation.estimators import Estimate, largest
from alm.valuation.figures import Valuation


def assessment(case: Case) -> Valuation:
    """The need joins the SCR on the user's calibrations to each added risk, through one common factor."""
    orsa, (figures, controls) = case.settings.orsa, standard_formula(case)
    charges = {"calibrated": figures["scr"]}
    if orsa.calibration.model_dump() != Calibration().model_dump():
        own = standard_formula(replace(case, calibration=orsa.calibration))
        charges["calibrated"], controls = own.estimates["scr"], controls + own.controls
    for name, risk in orsa.added_risks.items():
        charges[f"added.{name}"] = Estimate(risk.amount)
        if risk.shock:
            shocked = central_valuation(at_once(case, risk.shock))
            before, after = (
                f["assets"] + net_recoverables(f) - f["best_estimate"] for f in (figures, shocked.estimates)
            )
            charges[f"added.{name}"] += largest(before - after, 0)
            controls += shocked.controls
    loadings = np.array([1.0, *(risk.correlation for risk in orsa.added_risks.values())])
    need = aggregate(list(charges.values()), np.outer(loadings, loadings) + np.diag(1 - loadings**2))
    figures |= {"overall_need": need, **{f"overall_need.{name}": charge for name, charge in charges.items()}}
    figures["overall_need_ratio"] = figures["own_funds"] / need if need.value > 0 else Estimate(np.inf)
    return Valuation(figures, controls)
