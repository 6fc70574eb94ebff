from pathlib import Path
from typing import Annotated, Literal

import typer


def command(
    model: Annotated[Literal["simbel"], typer.Argument(help="The model that the inputs were made for.")],
    folder: Annotated[Path, typer.Argument(help="Its input folder, which holds donnees/ and parametres/.")],
    out: Annotated[Path, typer.Option(metavar="DIR", help="A new folder for the case.")],
    valuation_date: Annotated[str, typer.Option(help="SimBEL's files hold none.")] = "2016-12-31",
) -> None:
    """Convert another model's inputs to a case, and list what could not be carried over.

    Example: alm import simbel input --out my-fund
    """
    from alm.loading.simbel.convert import convert
    from flows.new_folder import write_new

    files, left = convert(folder, valuation_date)
    write_new(out, files)
    print(f"Wrote {out / 'case.yaml'}. Not carried over from {model}:", *(f"- {item}" for item in left), sep="\n")
