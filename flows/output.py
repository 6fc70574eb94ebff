"""What commands print. Results go to standard output; progress and warnings to standard error."""

import sys
from collections.abc import Iterable

import typer
from rich.console import Console, RenderableType

from alm.report.terminal import controls_view, figures_view
from alm.valuation.results import ControlError, Results

CONTROL_FAILED = 3


def show(*views: RenderableType) -> None:
    console = Console(markup=False, highlight=False, emoji=False, width=None if sys.stdout.isatty() else 160)
    for view in views:
        console.print(view)


def warn(warnings: Iterable[str]) -> None:
    for warning in warnings:
        print(f"warning: {warning}", file=sys.stderr)


def conclude(results: Results, as_json: bool, *more: RenderableType, figures: RenderableType | None = None) -> None:
    """Print the results, or `figures` in place of their list, and `more`. Exit with status 3 if a control failed."""
    if as_json:
        print(results.to_json())
    else:
        show(figures or figures_view(results), controls_view(results), *more)
    if not results.passed:
        print(f"error: {ControlError(results)}. Do not rely on these figures.", file=sys.stderr)
        raise typer.Exit(CONTROL_FAILED)
