"""The `alm` command. Each module of `flows.commands` is a sub-command, and imports what is heavy only when it runs."""

import gc
import io
import os
import pkgutil
import sys
from importlib import import_module

import typer

from alm.errors import FailedInputError, InputError
from flows import commands
from flows.failures import TRACEBACK, one_line
from flows.statuses import BAD_INPUT, CONTROL_FAILED, OTHER_FAILURE


def application() -> typer.Typer:
    app = typer.Typer(
        help="An asset-liability engine for French life insurers.",
        epilog="Exit status: 0 done; 2 bad input; 3 a control failed; 1 anything else.",
        no_args_is_help=True,
        pretty_exceptions_enable=False,
    )
    for module in pkgutil.iter_modules(commands.__path__):
        app.command(module.name.rstrip("_"))(import_module(f"{commands.__name__}.{module.name}").command)
    return app


def main() -> None:
    gc.set_threshold(100_000)  # imports make many objects and no garbage: collecting them takes a tenth of the start
    os.environ.setdefault("PREFECT_LOGGING_LEVEL", "WARNING")
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper) and stream.errors == "strict":
            stream.reconfigure(errors="replace")  # a pipe on Windows takes a code page, which lacks most characters
    try:
        application()(prog_name="alm")
    except InputError as error:
        print("\n".join(f"error: {problem}" for problem in error.problems), file=sys.stderr)
        sys.exit(CONTROL_FAILED if isinstance(error, FailedInputError) else BAD_INPUT)
    except Exception as error:
        if os.getenv(TRACEBACK):
            raise
        print(f"error: {one_line(error)}", file=sys.stderr)
        sys.exit(OTHER_FAILURE)
    finally:
        gc.freeze()  # or the interpreter spends a second on its way out looking for garbage
