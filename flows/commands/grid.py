from typing import Annotated

import typer

from flows.options import CaseFile, Force, Json, Out, Scheduler, Sets, Workers

MAX_ROWS = 60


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
    workers: Workers = None,
    scheduler: Scheduler = None,
    force: Force = False,
    as_json: Json = False,
) -> None:
    """A sensitivity grid, on common random numbers.

    Example: alm grid my-fund/case.yaml --vary curve_shift=-0.01,0,0.01 --vary fund.tax_rate=0.2,0.25 --out runs/grid
    """
    from alm.report.terminal import frame_table
    from alm.store.csv import read_csv
    from alm.store.folder import RunFolder
    from flows.cluster import ClusterChoice
    from flows.grid.study import TABLE, Grid
    from flows.launch import launch
    from flows.output import conclude, warn

    grid = Grid(case, sets or (), vary or (), metric or (), one_at_a_time)
    results = launch(grid, out, ClusterChoice(workers, scheduler), force)
    warn(results.warnings)
    table = read_csv(RunFolder.at(out), TABLE, MAX_ROWS)
    keys, views = table[list(grid.axes.values)].astype(object).fillna(""), []
    for name in metric or [grid.kind.headline]:
        columns = {
            name: name,
            f"{name}_difference": "difference",
            f"{name}_difference_standard_error": "its standard error",
        }
        title = f"{name}: {len(table):,} of {len(grid.axes):,} points; all are in {TABLE}"
        views.append(frame_table(title, keys.join(table.filter(list(columns)).rename(columns=columns))))
    conclude(results, as_json, *views)
