from flows.options import CaseFile, Sets


def command(case: CaseFile, sets: Sets = None) -> None:
    """Read everything, and report every problem or what was understood.

    Example: alm check my-fund/case.yaml
    """
    from flows.kinds import load_any
    from flows.output import show, warn

    kind, loaded, folder = load_any(case, sets or ())
    kind.check_more(loaded, folder)
    warn(folder.warnings)
    show(kind.view(loaded), "No problem found.")
