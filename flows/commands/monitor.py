from pathlib import Path
from typing import Annotated

import typer

from flows.options import Launch, Out, RulesOfRuns, flow_command


@flow_command
def command(
    closing: Annotated[str, typer.Argument(metavar="CLOSING", help="The folder of the last closing.")],
    market: Annotated[Path, typer.Argument(metavar="TABLE", help="One row a date.", readable=False)],
    out: Out,
    rules: RulesOfRuns = None,
) -> Launch:
    """The last closing on later curves and index levels, with new contracts, as a series.

    Example: alm monitor runs/2025q4 market.csv --out runs/monitoring
    """
    return "monitor", {"closing": closing, "market": market, "rules": rules}
