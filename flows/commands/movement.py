from pathlib import Path
from typing import Annotated

import typer

from flows.options import Force, Json, Out, Scheduler, Workers


def command(
    old: Annotated[str, typer.Argument(metavar="OLD", help="The folder of the earlier closing.")],
    new: Annotated[str, typer.Argument(metavar="NEW", help="The folder of the later one.")],
    out: Out,
    flows: Annotated[
        Path | None, typer.Option(metavar="TABLE", help="The period's actual flows: kind, amount.", readable=False)
    ] = None,
    workers: Workers = None,
    scheduler: Scheduler = None,
    force: Force = False,
    as_json: Json = False,
) -> None:
    """Why the figures moved between two closings, step by step.

    Example: alm movement runs/2025q4 runs/2026q1 --out runs/movement
    """
    from alm.report.terminal import frame_table
    from alm.store.csv import read_csv
    from alm.store.folder import RunFolder
    from flows.cluster import ClusterChoice
    from flows.launch import launch
    from flows.movement.study import TABLE, Movement
    from flows.output import conclude, warn

    closings, run = (RunFolder.at(old), RunFolder.at(new)), RunFolder.at(out)
    if run in closings:
        raise typer.BadParameter("it is one of the closings.", param_hint="--out")
    results = launch(Movement(*closings, flows), out, ClusterChoice(workers, scheduler), force)
    warn(results.warnings)
    table = read_csv(run, TABLE).filter(regex="^(?!.*_standard_error)")
    conclude(results, as_json, figures=frame_table(f"Movement (euros; standard errors are in {TABLE})", table, 1))
