"""Telling the kind of a case from its keys."""

from importlib import import_module
from os import PathLike
from typing import Any

from alm.case.case import Case
from alm.errors import InputError
from alm.loading.case_file import CaseFile, Overrides
from alm.loading.load import case_file
from alm.loading.own_rules import RulesPath
from alm.studies.kind import Kind

_STUDIES = {"census": "pricing", "ruin": "ruin"}
"""By a top-level key that only the cases of that study have. Any other case is a closing's."""


def kind_of(file: CaseFile) -> Kind:
    """It is the `KIND` in the `kind.py` of a study."""
    study = next((study for key, study in _STUDIES.items() if key in file.given), "closing")
    if file.folder.rules and study != "closing":
        raise InputError(f"--rules: {file.name} is a {study} case, and only the case of a closing takes own rules.")
    return import_module(f"alm.studies.{study}.kind").KIND


def load_any(file: CaseFile) -> tuple[Kind, Any]:
    kind = kind_of(file)
    return kind, kind.build(file.settings(kind.schema), file.folder)


def fund_file(case: str | PathLike[str] | Case, overrides: Overrides = (), rules: RulesPath = None) -> CaseFile:
    if (name := kind_of(file := case_file(case, overrides, rules)).name) != "fund":
        raise InputError(f"{case}: this is a {name} case, and the command needs the case of a closing.")
    return file
