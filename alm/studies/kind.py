"""A kind of case. Each has its own keys, and `alm check`, `alm value` and `alm grid` serve them all."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from rich.console import RenderableType

from alm.files.folder import CaseFolder
from alm.settings.base import Section
from alm.valuation.figures import Valuation


@dataclass(frozen=True)
class Kind:
    """Its settings have `valuation_date`, `scenarios.seed` and `grid`."""

    name: str
    schema: type[Section]
    build: Callable[[Any, CaseFolder], Any]
    """From the settings to a case that can be fingerprinted. Warnings go to the folder."""
    evaluate: Callable[[Any], Valuation]
    """In this process."""
    view: Callable[[Any], RenderableType]
    headline: str
    """The figure that a grid shows unless asked for others."""
    warm_up: Callable[[Any], object] = lambda case: None
