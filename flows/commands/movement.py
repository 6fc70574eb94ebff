from pathlib import Path
from typing import Annotated

import typer

from flows.options import Launch, Out, RulesOfRuns, flow_command


@flow_command
def command(
    old: Annotated[str, typer.Argument(metavar="OLD", help="The folder of the earlier closing.")],
    new: Annotated[str, typer.Argument(metavar="NEW", help="The folder of the later one.")],
    out: Out,
    flows: Annotated[
        Path | None, typer.Option(metavar="TABLE", help="The period's actual flows: kind, amount.", readable=False)
    ] = None,
    rules: RulesOfRuns = None,
) -> Launch:
    """Why the figures moved between two closings, step by step.

    Example: alm movement runs/2025q4 runs/2026q1 --out runs/movement
    """
    return "movement", {"old": old, "new": new, "flows": flows, "rules": rules}
