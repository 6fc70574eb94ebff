from pathlib import Path
from typing import Annotated

import typer


def command(
    path: Annotated[str, typer.Argument(help="RUN, RUN/STORE.zarr or RUN/STORE.zarr/VARIABLE.")],
    selections: Annotated[
        list[str] | None,
        typer.Option("--sel", metavar="LABEL=VALUES", help="Keep year=10, year=1:5 or maturity=1,10. Repeatable."),
    ] = None,
    csv: Annotated[Path | None, typer.Option(metavar="FILE", help="Write a variable's table to this file.")] = None,
    raw: Annotated[bool, typer.Option("--raw", help="Every value of a variable, not its mean and quantiles.")] = False,
) -> None:
    """Show a run's stages and stores, a store's variables, or a variable's mean and quantiles by year.

    Example: alm inspect runs/2025q4/cashflows.zarr/served_rate --sel year=1:10 --csv served.csv
    """
    from alm.errors import InputError
    from alm.report.inspection import run_view, store_view, variable_view
    from alm.store.blocks import progress
    from alm.store.csv import csv_bytes
    from alm.store.explore import Place, select, summary
    from flows.output import show, warn

    place = Place.at(path)
    done, blocks = progress(place.run).get(place.store, (0, 0))
    if done < blocks:
        warn([f"{place.store} is unfinished: {done} of {blocks} blocks. The others read as NaN."])
    if not place.variable:
        if selections or csv or raw:
            raise InputError("--sel, --csv and --raw need a variable, such as RUN/cashflows.zarr/served_rate.")
        show(store_view(place) if place.store else run_view(place.run))
        return
    array = select(place.array(), selections or [])
    frame = array.to_dataframe("value").reset_index() if raw else summary(array)
    if csv:
        csv.write_bytes(csv_bytes(frame))
        print(f"Wrote {len(frame):,} rows to {csv}.")
    else:
        show(variable_view(array, frame))
