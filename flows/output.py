"""What commands print. Results go to standard output; progress and warnings to standard error."""

import logging
import sys
from collections.abc import Iterable
from importlib import import_module
from typing import Any

import typer
from rich.console import Console, RenderableType

import alm
import flows
from alm.report.terminal import controls_view, figures_view
from alm.valuation.results import ControlError, Results
from flows.statuses import CONTROL_FAILED


def show(*views: RenderableType) -> None:
    console = Console(markup=False, highlight=False, emoji=False, width=None if sys.stdout.isatty() else 160)
    for view in views:
        console.print(view)


def warn(warnings: Iterable[str]) -> None:
    for warning in warnings:
        print(f"warning: {warning}", file=sys.stderr)


def conclude(results: Results, as_json: bool, *views: RenderableType) -> None:
    """Print `views`, or else the figures, and then the controls. Exit with status 3 if one failed."""
    if as_json:
        print(results.to_json())
    else:
        show(*(views or [figures_view(results)]), controls_view(results))
    if not results.passed:
        print(f"error: {ControlError(results)}. Do not rely on these figures.", file=sys.stderr)
        raise typer.Exit(CONTROL_FAILED)


def run_and_show(flow: str, as_json: bool, **parameters: Any) -> None:
    """A study's `report.py` may have `views` of its run for the terminal."""
    for name in ("prefect.flow_runs", "prefect.task_runs"):
        logging.getLogger(name).addFilter(_is_no_failure)
    try:
        run = getattr(flows, flow)(**parameters)
    except ControlError:
        run = alm.open_run(parameters["out"])
    warn(run.results.warnings)
    views = getattr(import_module(f"alm.studies.{run.kind}.report"), "views", None)
    conclude(run.results, as_json, *(views(run) if views and not as_json else ()))


def _is_no_failure(record: logging.LogRecord) -> bool:
    """A command reports a failure itself, once and with no traceback."""
    return sys.exception() is None and record.levelno < logging.ERROR
