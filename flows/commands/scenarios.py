from flows.options import CaseFile, Launch, Out, Sets, flow_command


@flow_command
def command(case: CaseFile, out: Out, sets: Sets = None) -> Launch:
    """Store the scenarios of a case, and validate them. The case needs no liabilities.

    Example: alm scenarios my-fund/case.yaml --out runs/scenarios
    """
    return "scenarios", {"case": case, "overrides": sets or ()}
