from pathlib import Path
from typing import Annotated

import typer

from flows.options import RulesOfRuns


def command(
    path: Annotated[str, typer.Argument(help="RUN, RUN/STORE.zarr or RUN/STORE.zarr/VARIABLE.")],
    selections: Annotated[
        list[str] | None,
        typer.Option("--sel", metavar="LABEL=VALUES", help="Keep year=10, year=1:5 or maturity=1,10. Repeatable."),
    ] = None,
    csv: Annotated[Path | None, typer.Option(metavar="FILE", help="Write the table to this file.")] = None,
    raw: Annotated[bool, typer.Option("--raw", help="Every value of a variable, not its mean and quantiles.")] = False,
    plot: Annotated[bool, typer.Option("--plot", help="Draw a variable in the terminal.")] = False,
    image: Annotated[Path | None, typer.Option(metavar="FILE", help="Draw it to a .png, .svg or .pdf file.")] = None,
    scenario: Annotated[
        int | None, typer.Option(metavar="N", help="Follow one scenario of a closing through each year's steps.")
    ] = None,
    policy: Annotated[str | None, typer.Option(metavar="ID", help="Explain one policy's best estimate.")] = None,
    verify: Annotated[bool, typer.Option("--verify", help="Check a run against the hashes in its manifest.")] = False,
    rules: RulesOfRuns = None,
) -> None:
    """Show a run, a store or a variable; follow a scenario; explain a policy; check a run's hashes.

    Example: alm inspect runs/2025q4/cashflows.zarr/served_rate --sel year=1:10 --plot
    """
    from alm.errors import InputError
    from alm.store.explore import Place
    from flows import inspecting

    place, questions = Place.at(path), (scenario is not None) + (policy is not None) + verify
    if questions > 1 or (questions and place.store):
        raise InputError("Give one of --scenario, --policy and --verify, and the folder of a run.")
    if not place.variable and (
        raw or plot or image or (selections and scenario is None) or (csv and questions == verify)
    ):
        raise InputError("These options need a variable, such as RUN/cashflows.zarr/served_rate.")
    if rules and policy is None:
        raise InputError("--rules: only --policy projects the fund again, and nothing else here runs any rule.")
    if verify:
        inspecting.verify(place.run)
    elif scenario is not None:
        inspecting.scenario(place.run, scenario, selections or [], csv)
    elif policy is not None:
        inspecting.policy(place.run, policy, csv, rules)
    elif place.variable:
        inspecting.variable(place, selections or [], raw, csv, plot, image)
    else:
        inspecting.overview(place)
