from datetime import datetime
from pathlib import Path
from typing import Annotated, Literal

import typer


def command(
    model: Annotated[Literal["simbel"], typer.Argument(help="The model that the inputs were made for.")],
    folder: Annotated[Path, typer.Argument(help="Its input folder, which holds donnees/ and parametres/.")],
    out: Annotated[Path, typer.Option(metavar="DIR", help="A new folder for the case.")],
    valuation_date: Annotated[
        datetime, typer.Option(formats=["%Y-%m-%d", "%d/%m/%Y"], metavar="DATE", help="SimBEL's files hold none.")
    ] = datetime(2016, 12, 31),
    pre_on: Annotated[bool, typer.Option("--pre-on", help="Hold a PRE, as SimBEL's run option pre_on does.")] = False,
) -> None:
    """Convert another model's inputs to a case, and list what is approximated or left out.

    Example: alm import simbel input --out my-fund
    """
    from alm.loading.simbel.convert import convert
    from flows.new_folder import write_new

    files, account = convert(folder, valuation_date.date(), pre_on)
    write_new(out, files)
    print(f"Wrote {out / 'case.yaml'} from the inputs of {model}.", account, sep="\n")
