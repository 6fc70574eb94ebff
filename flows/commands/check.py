from flows.options import CaseFile, Sets


def command(case: CaseFile, sets: Sets = None) -> None:
    """Read everything, and report every problem or what was understood.

    Example: alm check my-fund/case.yaml
    """
    from alm import load_case
    from alm.report.case_summary import case_view
    from flows.output import show, warn

    loaded = load_case(case, sets or ())
    warn(loaded.warnings)
    show(case_view(loaded), "No problem found.")
