from typing import Annotated

import typer

from flows.options import CaseFile, Launch, Out, Rules, Sets, flow_command


@flow_command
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
    rules: Rules = None,
) -> Launch:
    """The quarterly closing, as a Prefect flow on a Dask cluster.

    Example: alm close my-fund/case.yaml --out runs/2025q4 --set curve.file=EIOPA_RFR_20251231_Term_Structures.xlsx
    """
    return "close", {"case": case, "overrides": sets or (), "rules": rules, "only": only or ()}
