"""The kinds of case. Each has its own keys, and `alm check`, `alm value` and `alm grid` serve them all."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from importlib import import_module
from pathlib import Path
from typing import Any

import pandas as pd
from rich.console import RenderableType

from alm.case.case import Case
from alm.case.load import build_case, case_file
from alm.case.readers.case_file import parse_overrides, read_case_file, validated, with_overrides
from alm.case.readers.folder import CaseFolder
from alm.case.settings.base import Section
from alm.case.settings.root import Settings
from alm.errors import InputError
from alm.grid.axes import Axes
from alm.valuation.estimators import Estimate
from alm.valuation.figures import Valuation

_MODULES = {"census": "pricing", "ruin": "ruin"}
"""By a top-level key that only that kind has. Any other case is a fund's."""


@dataclass(frozen=True)
class Kind:
    """The `KIND` of a module of this package. Its settings have `valuation_date`, `scenarios.seed` and `grid`."""

    name: str
    schema: type[Section]
    build: Callable[[Any, CaseFolder], Any]
    """From the settings to a case that can be fingerprinted. Warnings go to the folder."""
    evaluate: Callable[[Any], Valuation]
    """In this process."""
    view: Callable[[Any], RenderableType]
    headline: str
    """The figure that a grid shows unless asked for others."""
    check_more: Callable[[Any, CaseFolder], object] = lambda case, folder: None
    """Reads, for `alm check`, what only some studies of the case need."""
    warm_up: Callable[[Any], None] = lambda case: None
    grid_figures: Callable[[Axes, pd.DataFrame], Mapping[str, Estimate | float]] = lambda axes, table: {}
    """What the table of a whole grid adds to its results, such as an optimum."""


def named(name: str) -> Kind:
    kind: Kind = import_module(f"{__name__}.{name}").KIND
    return kind


def kind_of(given: Mapping[str, Any]) -> Kind:
    return named(next((module for key, module in _MODULES.items() if key in given), "fund"))


def _settings(path: Path, sets: Sequence[str], only: str = "") -> tuple[Kind, Any, CaseFolder]:
    file, changes = case_file(path), parse_overrides(sets)
    given = with_overrides(read_case_file(file), changes)
    kind = kind_of(given)
    if only not in ("", kind.name):
        raise InputError(f"{path}: this is a {kind.name} case, and the command needs the case of a closing.")
    return kind, validated(file.name, given, {}, kind.schema), CaseFolder(file.parent, typed=changes.values())


def load_any(path: Path, sets: Sequence[str]) -> tuple[Kind, Any, CaseFolder]:
    """A case of whichever kind, and its folder, which holds the warnings."""
    kind, settings, folder = _settings(path, sets)
    return kind, kind.build(settings, folder), folder


def fund_settings(path: Path, sets: Sequence[str]) -> tuple[Settings, CaseFolder]:
    return _settings(path, sets, only="fund")[1:]


def load_fund(path: Path, sets: Sequence[str]) -> tuple[Case, CaseFolder]:
    settings, folder = fund_settings(path, sets)
    return build_case(settings, folder), folder
