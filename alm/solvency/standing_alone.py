"""What a ring-fenced fund, or the rest of the insurer, would show as an undertaking of its own (Art. 217)."""

from typing import NamedTuple

import numpy as np

from alm.arrays import Floats
from alm.case.case import Case
from alm.case.stress import with_setting
from alm.fund.projection import Projection
from alm.settings.solvency import Operational
from alm.solvency.credit import Rules
from alm.solvency.exposures import CentralPath
from alm.solvency.operational import operational_volumes
from alm.solvency.reference import reference_figures
from alm.solvency.reinsurance import Recoverables
from alm.solvency.ring_fencing import holders
from alm.solvency.risks import Risks, Runs
from alm.valuation.estimators import Estimate, largest
from alm.valuation.figures import Projected
from alm.valuation.guaranteed import without_profits


class Alone(NamedTuple):
    case: Case  # with its share of the operational volumes
    path: CentralPath
    basic: Estimate  # its gross basic requirement
    in_euros: Estimate  # its best estimate, without the units
    risk_margin: Estimate
    transfers: Estimate  # to shareholders, out of its business with profit sharing


def standing_alone(
    central: Projected,
    shocked: Runs,
    ceded: Recoverables,
    risks: Risks,
    projection: Projection,
    units: Floats | None,
    path: CentralPath,
    rules: Rules,
) -> dict[str, Alone]:
    """For each of the `holders`. It costs no run on the scenarios."""
    found, mean, names = {}, central.estimator(), list(projection.funds)
    for holder, funds in holders(central.case).items():
        pool = projection.pool.where(np.isin(projection.pool.terms["fund"], funds))
        own = Projection({name: projection.funds[name] for name in funds}, pool)
        own_path = CentralPath.of(central.case, own, None if units is None else units[[*map(names.index, funds)]])
        charges, position = risks.of_part(holder, funds, central, shocked, ceded, rules), central.position(funds)
        volumes = _volumes(central.case, path, own_path, position.assets / central.case.opening_assets)
        case = with_setting(charges.case, "solvency.operational", volumes)
        on_units, pvfp = (
            mean(np.sum([central.paths[f"fund.{name}.{key}"] for name in funds], axis=0))
            for key in ("pv_unit_linked", "pvfp")
        )
        best = {"best_estimate": position.best_estimate, "unit_linked_best_estimate": on_units}
        margin = reference_figures(case, best, charges.shocks, own_path, rules)["risk_margin"]
        transfers = _transfers(own, own_path, pvfp, on_units)
        found[holder] = Alone(case, own_path, charges.basic, position.best_estimate - on_units, margin, transfers)
    return found


def _volumes(case: Case, whole: CentralPath, own: CentralPath, share_of_assets: float) -> Operational:
    """The insurer's are shared as those of the first projected year are, or else by assets."""

    def share(*names: str) -> float:
        mine, every = (sum(float(path.accounts[1][name]) for name in names) for path in (own, whole))
        return mine / every if every else share_of_assets

    premiums, previous, expenses = operational_volumes(case, whole)
    return Operational.model_construct(
        earned_premiums=premiums * share("premiums", "cover_premiums"),
        previous_earned_premiums=previous * share("premiums", "cover_premiums"),
        unit_linked_expenses=expenses * share("unit_linked_expenses"),
    )


def _transfers(projection: Projection, path: CentralPath, pvfp: Estimate, on_units: Estimate) -> Estimate:
    """The PVFP, less the margins after tax on units and on policies that share in no profit. A mutual has none.

    Only business with profit sharing has such transfers (Art. 80(2); EIOPA's guideline 8 on ring-fenced funds).
    """
    funds = projection.funds.values()
    rules = next(iter(funds)).case.settings.fund
    if rules.mutual or all(without_profits(fund).all() for fund in funds):
        return Estimate(0.0)
    reserves = sum(float(fund.pool.opening_reserve @ without_profits(fund)) for fund in funds)
    margins = max(reserves - path.without_profits, 0) + largest(path.accounts[0]["unit_linked_reserve"] - on_units, 0)
    return largest(pvfp - (1 - rules.tax_rate) * margins, 0)
