from flows.options import CaseFile, Launch, Out, Sets, flow_command


@flow_command
def command(case: CaseFile, out: Out, sets: Sets = None) -> Launch:
    """The probability of ruin of a book of annuities, and the own funds that hold it to a target.

    Example: alm ruin my-book/case.yaml --out runs/ruin --set ruin.own_funds=8000000 --set ruin.target=0.005
    """
    return "ruin", {"case": case, "overrides": sets or ()}
