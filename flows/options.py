"""Arguments and options that several commands share."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Annotated, Any

import typer

from flows.forks import start_fork_server
from flows.prefect_api import start_prefect_early
from flows.signatures import sharing


def _get_ready(context: typer.Context, scheduler: str | None) -> str | None:
    """Every flow has the option --scheduler. What takes seconds to start does so while its inputs are being read."""
    if not context.resilient_parsing:
        start_prefect_early()
        if scheduler is None:
            start_fork_server()
    return scheduler


Launch = tuple[str, dict[str, Any]]
"""What a `flow_command` returns: the name of its flow, and that flow's own parameters."""

CaseFile = Annotated[Path, typer.Argument(metavar="CASE", help="The case file, or its folder.", readable=False)]
Sets = Annotated[
    list[str] | None, typer.Option("--set", metavar="KEY=VALUE", help="Override a dotted key of the case. Repeatable.")
]
Rules = Annotated[
    Path | None, typer.Option(metavar="FILE", help="Your own management rules, in Python. It is run.", readable=False)
]
RulesOfRuns = Annotated[
    list[Path] | None,
    typer.Option(metavar="FILE", help="The rules that a closing was made with, if any. It is run.", readable=False),
]
Json = Annotated[bool, typer.Option("--json", help="Print the results as JSON, and nothing else.")]
Out = Annotated[str, typer.Option("--out", metavar="RUN", help="The folder of the run.")]
Workers = Annotated[int | None, typer.Option(min=1, help="Processes of a local cluster. By default, one a core.")]
Scheduler = Annotated[
    str | None, typer.Option(metavar="ADDRESS", help="A running Dask scheduler, or slurm.", callback=_get_ready)
]


def _launch(
    command: Callable[..., Launch],
    given: dict[str, Any],
    *,
    workers: Workers = None,
    scheduler: Scheduler = None,
    force: Annotated[bool, typer.Option("--force", help="Replace a finished run.")] = False,
    as_json: Json = False,
) -> None:
    from flows.output import run_and_show

    flow, parameters = command(**given)
    run_and_show(flow, as_json, out=given["out"], workers=workers, scheduler=scheduler, force=force, **parameters)


flow_command = partial(sharing, _launch)
