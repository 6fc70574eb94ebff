from flows.options import CaseFile, Launch, Out, Rules, Sets, flow_command


@flow_command
def command(case: CaseFile, out: Out, sets: Sets = None, rules: Rules = None) -> Launch:
    """The one-year value at risk of the shareholders' value, by nested simulation.

    Example: alm nested my-fund/case.yaml --out runs/nested --set nested.outer=2000 --set nested.inner=256
    """
    return "nested", {"case": case, "overrides": sets or (), "rules": rules}
