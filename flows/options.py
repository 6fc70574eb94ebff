"""Arguments and options that several commands share."""

from pathlib import Path
from typing import Annotated

import typer

CaseFile = Annotated[Path, typer.Argument(metavar="CASE", help="The case file, or its folder.", readable=False)]
Sets = Annotated[
    list[str] | None, typer.Option("--set", metavar="KEY=VALUE", help="Override a dotted key of the case. Repeatable.")
]
Json = Annotated[bool, typer.Option("--json", help="Print the results as JSON, and nothing else.")]
Out = Annotated[str, typer.Option("--out", metavar="RUN", help="The folder of the run.")]
Force = Annotated[bool, typer.Option("--force", help="Replace a finished run.")]
Workers = Annotated[int | None, typer.Option(min=1, help="Processes of a local cluster. By default, one a core.")]
Scheduler = Annotated[str | None, typer.Option(metavar="ADDRESS", help="A running Dask scheduler, or slurm.")]
