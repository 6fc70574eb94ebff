from typing import Annotated

import typer

from flows.options import CaseFile, Launch, Out, Rules, Sets, flow_command


@flow_command
def command(
    case: CaseFile,
    out: Out,
    vary: Annotated[list[str] | None, typer.Option(metavar="KEY=A,B,C", help="An axis. Repeatable.")] = None,
    metric: Annotated[
        list[str] | None,
        typer.Option(metavar="FIGURE", help="A figure to show. One such as scr makes each point a closing."),
    ] = None,
    one_at_a_time: Annotated[bool, typer.Option("--one-at-a-time", help="Not every combination.")] = False,
    sets: Sets = None,
    rules: Rules = None,
) -> Launch:
    """A sensitivity grid, on common random numbers.

    Example: alm grid my-fund/case.yaml --vary curve_shift=-0.01,0,0.01 --vary fund.tax_rate=0.2,0.25 --out runs/grid
    """
    axes = {"vary": vary or (), "metrics": metric or (), "one_at_a_time": one_at_a_time}
    return "grid", {"case": case, "overrides": sets or (), "rules": rules} | axes
