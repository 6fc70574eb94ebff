from typing import Annotated

import typer

from flows.options import CaseFile, Force, Json, Out, Scheduler, Sets, Workers


def command(
    case: CaseFile,
    out: Out,
    sets: Sets = None,
    only: Annotated[
        list[str] | None,
        typer.Option(
            metavar="PART", help="Limit it to central, policies, solvency, embedded_value or ifrs. Repeatable."
        ),
    ] = None,
    workers: Workers = None,
    scheduler: Scheduler = None,
    force: Force = False,
    as_json: Json = False,
) -> None:
    """The quarterly closing, as a Prefect flow on a Dask cluster.

    Example: alm close my-fund/case.yaml --out runs/2025q4 --set curve.file=EIOPA_RFR_20251231_Term_Structures.xlsx
    """
    from flows.closing.study import Closing
    from flows.cluster import ClusterChoice
    from flows.launch import launch
    from flows.output import conclude, warn

    parts = [f"outputs.parts=[{', '.join(part for part in only if part != 'central')}]"] if only else []
    closing = Closing(case, [*(sets or ()), *parts])
    results = launch(closing, out, ClusterChoice(workers, scheduler), force)
    warn(results.warnings)
    conclude(results, as_json)
