from typing import Annotated

import typer


def command(
    a: Annotated[str, typer.Argument(metavar="A", help="A finished run.")],
    b: Annotated[str, typer.Argument(metavar="B", help="Another.")],
    every: Annotated[bool, typer.Option("--all", help="Also the figures that moved within their noise.")] = False,
    as_json: Annotated[bool, typer.Option("--json", help="Print the differences as JSON, and nothing else.")] = False,
) -> None:
    """Which inputs, settings and versions differ between two runs, and which figures moved.

    Example: alm diff runs/2025q4 runs/2025q4-restated
    """
    import json

    from alm.report.difference import difference, difference_view
    from alm.store.run import open_run
    from flows.output import show

    found = difference(open_run(a), open_run(b))
    if as_json:
        print(json.dumps(found, indent=2, allow_nan=False))
    else:
        show(difference_view(found, every))
