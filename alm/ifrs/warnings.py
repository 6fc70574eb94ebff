"""What IFRS 17 has to assume of a case."""

from alm.case.case import Case


def ifrs_warnings(case: Case) -> dict[str, object]:
    """Each warning, and whether it applies."""
    no_csm = case.settings.ifrs.opening_csm is None and not case.carried
    return {"Without ifrs.previous or ifrs.opening_csm, the CSM is set as at transition.": no_csm}
