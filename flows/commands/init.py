from pathlib import Path
from typing import Annotated

import typer

import alm
from alm.errors import InputError, suggestion
from flows.new_folder import write_new


def command(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="The folder to write.")],
    example: Annotated[str, typer.Option(metavar="NAME", help="Which example to write.")] = "default",
) -> None:
    """Write a commented example case into DIR.

    Example: alm init my-fund
    """
    library = Path(alm.__file__).parent
    home = library / "examples" if (library / "examples").is_dir() else library.parent / "configs"  # of a checkout
    examples = {case.parent.name: case.parent for case in home.glob("*/case.yaml")}
    if example not in examples:
        raise InputError(f"--example {example}: no such example. {suggestion(example, examples)}")
    write_new(folder, {file.name: file.read_bytes() for file in examples[example].iterdir() if file.is_file()})
    print(f"Wrote {folder / 'case.yaml'} and its tables. Its first lines say how to run it.")
