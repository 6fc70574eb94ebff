from pathlib import Path
from typing import Annotated

import typer

from flows.options import Force, Json, Out, Scheduler, Workers


def command(
    closing: Annotated[str, typer.Argument(metavar="CLOSING", help="The folder of the last closing.")],
    market: Annotated[Path, typer.Argument(metavar="TABLE", help="One row a date.", readable=False)],
    out: Out,
    workers: Workers = None,
    scheduler: Scheduler = None,
    force: Force = False,
    as_json: Json = False,
) -> None:
    """The last closing on later curves and index levels, with new contracts, as a series.

    Example: alm monitor runs/2025q4 market.csv --out runs/monitoring
    """
    from alm.report.terminal import frame_table
    from alm.store.csv import read_csv
    from alm.store.folder import RunFolder
    from flows.cluster import ClusterChoice
    from flows.launch import launch
    from flows.orsa.monitoring import TABLE, Monitoring
    from flows.output import conclude, warn

    study, run = Monitoring(RunFolder.at(closing), market), RunFolder.at(out)
    if run == RunFolder.at(closing):
        raise typer.BadParameter("it is the closing itself.", param_hint="--out")
    results = launch(study, out, ClusterChoice(workers, scheduler), force or study.extends(run))
    warn(results.warnings)
    shown = read_csv(run, TABLE)[["date", "best_estimate", "own_funds", "scr", "solvency_ratio"]]
    conclude(results, as_json, frame_table("Since the closing", shown, 1))
