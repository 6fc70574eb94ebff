from pathlib import Path
from typing import Annotated

import typer

from flows.options import CaseFile, Sets


def command(
    case: CaseFile,
    out: Annotated[Path, typer.Option(metavar="DIR", help="A new folder.")],
    wide: Annotated[
        bool, typer.Option("--wide/--long", help="One file a variable and a year, or two long files.")
    ] = True,
    sets: Sets = None,
) -> None:
    """Write the scenarios of a case as CSV tables.

    Example: alm export my-fund/case.yaml --out scenarios --long
    """
    from alm import load_case
    from alm.store.scenario_tables import scenario_tables
    from flows.new_folder import write_new

    source = load_case(case, sets or ()).scenarios
    tables = scenario_tables(source.block(0, source.count).to_dataset(), wide)
    write_new(out, {name: table.to_csv(index=False).encode() for name, table in tables})
    print(f"Wrote {source.count:,} scenarios to {out}.")
