"""The volumes of the operational charge."""

from alm.case.case import Case
from alm.solvency.credit import Rules
from alm.solvency.exposures import CentralPath
from alm.valuation.estimators import Estimate, largest, smallest


def operational_volumes(case: Case, path: CentralPath) -> tuple[float, float, float]:
    """The premiums of the last two years, and the unit-linked expenses. By default, the first projected year's."""
    first_year, given = path.accounts[1], case.settings.solvency.operational
    premiums = _or(given.earned_premiums, first_year["premiums"] + first_year["cover_premiums"])
    expenses = _or(given.unit_linked_expenses, first_year["unit_linked_expenses"])
    return premiums, _or(given.previous_earned_premiums, premiums), expenses


def operational_steps(
    bscr: Estimate,
    euro_provisions: Estimate,
    premiums: float,
    previous_premiums: float,
    unit_linked_expenses: float,
    rules: Rules,
) -> dict[str, Estimate]:
    """The steps of Art. 204, by name. The charge itself has an empty one."""
    table = rules["operational"]
    on_premiums = table["premiums"] * (premiums + max(premiums - table["premium_growth"] * previous_premiums, 0))
    on_provisions, cap = table["provisions"] * largest(euro_provisions, 0), table["largest_share_of_bscr"] * bscr
    basic = largest(on_premiums, on_provisions)
    steps = {"on_provisions": on_provisions, "on_premiums": Estimate(on_premiums), "basic": basic, "cap": cap}
    return steps | {
        "capped": smallest(cap, basic),
        "": smallest(cap, basic) + table["unit_linked_expenses"] * unit_linked_expenses,
    }


def operational_risk(
    case: Case, bscr: Estimate, euro_provisions: Estimate, path: CentralPath, rules: Rules
) -> Estimate:
    """On volumes that are gross of reinsurance (Art. 204)."""
    if "operational" in (given := case.settings.solvency.given):
        return Estimate(given["operational"])
    return operational_steps(bscr, euro_provisions, *operational_volumes(case, path), rules)[""]


def _or(given: float | None, default: float) -> float:
    return float(default if given is None else given)
