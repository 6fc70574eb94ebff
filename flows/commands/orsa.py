from flows.options import CaseFile, Launch, Out, Rules, Sets, flow_command


@flow_command
def command(case: CaseFile, out: Out, sets: Sets = None, rules: Rules = None) -> Launch:
    """Solvency over the business plan, under a central path and stress paths.

    Example: alm orsa my-fund/case.yaml --out runs/orsa --set orsa.years=3
    """
    return "orsa", {"case": case, "overrides": sets or (), "rules": rules}
