"""The volumes of the operational charge."""

from alm.case.case import Case
from alm.solvency.credit import Rules
from alm.solvency.exposures import CentralPath
from alm.solvency.scr import operational_charge
from alm.valuation.estimators import Estimate


def operational_volumes(case: Case, path: CentralPath) -> tuple[float, float, float]:
    """The premiums of the last two years, and the unit-linked expenses. By default, the first projected year's."""
    first_year, given = path.accounts[1], case.settings.solvency.operational
    premiums = _or(given.earned_premiums, first_year["premiums"] + first_year["cover_premiums"])
    expenses = _or(given.unit_linked_expenses, first_year["unit_linked_expenses"])
    return premiums, _or(given.previous_earned_premiums, premiums), expenses


def operational_risk(
    case: Case, bscr: Estimate, euro_provisions: Estimate, path: CentralPath, rules: Rules
) -> Estimate:
    """On volumes that are gross of reinsurance (Art. 204)."""
    if "operational" in (given := case.settings.solvency.given):
        return Estimate(given["operational"])
    return operational_charge(bscr, euro_provisions, *operational_volumes(case, path), rules)


def _or(given: float | None, default: float) -> float:
    return float(default if given is None else given)
