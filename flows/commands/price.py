from typing import Annotated

import typer

from alm.errors import InputError
from flows.options import CaseFile, Launch, Out, Sets, flow_command


@flow_command
def command(
    case: CaseFile,
    out: Out,
    target: Annotated[
        str | None, typer.Option(metavar="NBM", help="Solve each price for this margin, such as 0.6 or 60%.")
    ] = None,
    sets: Sets = None,
    rules: Annotated[str | None, typer.Option(hidden=True)] = None,
) -> Launch:
    """Price a group retirement plan: its new business margin, what moves it, and the tariff that reaches a target.

    Example: alm price my-plan/case.yaml --out runs/quote --target 0.6
    """
    if rules:
        raise InputError("--rules: alm price does not take own rules. Its fund follows the keys of its case.")
    return "price", {"case": case, "overrides": sets or (), "target": target}
