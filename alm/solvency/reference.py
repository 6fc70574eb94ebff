"""The undertaking that would take the obligations over, and whose capital the risk margin pays for (Art. 38).

It holds none of the insurer's investments, and uses no volatility adjustment: a case given here must have none.
"""

from collections.abc import Mapping

from alm.case.case import Case
from alm.solvency.counterparties import REINSURERS, TYPE2
from alm.solvency.credit import Rules
from alm.solvency.exposures import CentralPath
from alm.solvency.operational import operational_risk
from alm.solvency.risk_margin import drivers, risk_margin
from alm.solvency.scr import Charge, default_module, modules, top_modules
from alm.valuation.estimators import Estimate

REFERENCE_DEFAULTS = (REINSURERS, TYPE2)


def reference_figures(
    case: Case, central: Mapping[str, Estimate], shocks: Mapping[str, Charge], path: CentralPath, rules: Rules
) -> dict[str, Estimate]:
    """The risk margin, and the opening requirement that it runs off. The operational charge has its own cap there."""
    own = {"market": Charge(), "default": default_module(case, shocks, REINSURERS, rules)}
    charges = modules(case, shocks, rules) | own
    basic = top_modules(charges, rules)
    in_euros = central["best_estimate"] - central["unit_linked_best_estimate"]
    operational = operational_risk(case, basic.gross, in_euros, path, rules)
    net = {name: charge.net for name, charge in charges.items() if name} | {"operational": operational}
    return {
        "risk_margin": risk_margin(net, drivers(path, case.curve), case.curve, rules),
        "reference_scr": basic.net + operational,
        **{f"reference_scr.{name}": net[name] for name in ("life", "default", "operational")},
    }
