"""What IFRS 17 has to assume of a case."""

from alm.case.case import Case
from alm.settings.ifrs import PORTFOLIOS


def ifrs_warnings(case: Case) -> dict[str, object]:
    """Each warning, and whether it applies."""
    settings = case.settings.ifrs
    estimated = (
        "Without ifrs.previous, ifrs.opening_csm or ifrs.transition, the CSM is an estimate: the assets behind each "
        "group less its fulfilment cash flows. That is none of the standard's approaches to transition."
    )
    by_profits = "The coverage units future_profits are no quantity of benefits: IFRS 17 does not allow them (B119)."
    return {
        estimated: settings.opening_csm is None and not settings.transition and not case.carried,
        by_profits: "future_profits" in map(settings.coverage_units_of, (*PORTFOLIOS, *settings.portfolios)),
        "Under IFRS 17, the reinsurance held is shown at its expected value, with no risk adjustment and no CSM of "
        "its own (paragraphs 63 to 66).": any(treaty.share for treaty in case.settings.reinsurance.values()),
        **dict.fromkeys(case.group_warnings, True),
    }
