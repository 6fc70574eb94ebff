"""The case file and the blocks that it includes, and its `--set` overrides."""

import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from functools import reduce
from os import PathLike
from pathlib import Path
from typing import Any, Self, TypeVar

import numpy as np
from pydantic import BaseModel, ValidationError

from alm.errors import InputError
from alm.files.folder import CaseFolder, at_home
from alm.files.rule_file import split_overrides
from alm.files.yaml_keys import parse_yaml, read_keys
from alm.loading.ppe import read_vintages
from alm.settings.base import Day
from alm.settings.fund import PPE_YEARS, RETIREMENT_PPE_YEARS
from alm.settings.sources import TableSource

Overrides = Mapping[str, Any] | Iterable[str]
S = TypeVar("S", bound=BaseModel)
INCLUDE = "scenarios.include"


class _Blocks(list[dict[str, Any]]):
    """The content of the files that `--set scenarios.include` names."""


@dataclass(frozen=True)
class CaseFile:
    """The keys of any kind of case, with their overrides, and the folder in which it finds its tables."""

    name: str
    given: dict[str, Any]
    folder: CaseFolder

    @classmethod
    def at(cls, path: str | PathLike[str], overrides: Overrides = (), rules: str | PathLike[str] | None = None) -> Self:
        """`path` is the file, or a folder that holds `case.yaml`."""
        file = Path(path) / "case.yaml" if Path(path).is_dir() else Path(path)
        return cls(file.name, with_includes(file), CaseFolder(file.parent.absolute())).changed(overrides, rules)

    def changed(self, overrides: Overrides, rules: str | PathLike[str] | None = None) -> Self:
        if rules is not None:
            self.folder.take_rules(rules)
        self.folder.rules, changes = split_overrides(self.folder.rules, _parse_overrides(overrides))
        if "rules" in self.given or "rules" in changes:
            raise InputError(f"{self.name}, rules: a case never names code. Give your own rules with --rules FILE.")
        self.folder.note_typed(changes.values())
        given = _with_vintages(self.name, with_overrides(self.given, changes), self.folder)
        return type(self)(self.name, given, self.folder)

    def settings(self, schema: type[S]) -> S:
        return validated(self.name, self.given, {}, schema)


class _Vintages(BaseModel):
    valuation_date: Day
    ppe: TableSource


def _with_vintages(name: str, given: dict[str, Any], folder: CaseFolder) -> dict[str, Any]:
    """With amounts in place of each table of the PPE, so that the settings, and a run's manifest, hold numbers."""
    named = given.get("funds")
    funds = [(["fund"], given.get("fund"))]
    funds += [(["funds", key], fund) for key, fund in named.items()] if isinstance(named, dict) else []
    for path, fund in funds:
        ppe = fund.get("ppe") if isinstance(fund, dict) else None
        if isinstance(ppe, str) and re.fullmatch(r"\d+(\.\d*)?([eE]\+?\d+)?", ppe):  # YAML takes 8e6 for text
            given = _with(given, [*path, "ppe"], float(ppe))
        elif isinstance(ppe, str | dict):
            keys = {key: given[key] for key in given if key == "valuation_date"} | {"ppe": ppe}
            table = validated(name, keys, {}, _Vintages)
            stated = [own.get("ppe_years") for own in (fund, given.get("fund")) if isinstance(own, dict)]
            years = RETIREMENT_PPE_YEARS if next(filter(None, stated), 0) == RETIREMENT_PPE_YEARS else PPE_YEARS
            given = _with(given, [*path, "ppe"], read_vintages(folder, table.ppe, table.valuation_date, years))
    return given


def with_includes(path: Path, beside: Callable[[Path], Path] | None = None) -> dict[str, Any]:
    """With the files under `scenarios.include` merged in. `beside` finds them, if they are not beside it."""
    given = read_keys(path)
    section = given.get("scenarios")
    if not isinstance(section, dict) or "include" not in section:
        return given
    names, section = section["include"], {key: value for key, value in section.items() if key != "include"}
    for file in _included_files(names):
        section = _merged(
            section, read_keys((beside or path.parent.joinpath)(file)), f"{path.name} and {file}: scenarios"
        )
    return given | {"scenarios": section}


def _included_files(names: Any) -> list[Path]:
    listed = names if isinstance(names, list | tuple) else [names]
    if not all(isinstance(name, str | Path) for name in listed):
        raise InputError(f"{INCLUDE}: give the name of a file, or a list of them.")
    return [at_home(name) for name in listed]


def _merged(own: Any, included: Any, place: str) -> Any:
    """Neither side wins: the value that lost would stay in its file, and mislead."""
    if isinstance(own, dict) and isinstance(included, dict):
        return own | {k: _merged(own[k], v, f"{place}.{k}") if k in own else v for k, v in included.items()}
    if own != included:
        raise InputError(f"{place} is given twice, as {own} and as {included}. Remove one.")
    return own


def _replaced(own: Any, included: Any) -> Any:
    """A block that names its model replaces the case's own, but for the dividend yield, which nothing calibrates."""
    if not (isinstance(own, dict) and isinstance(included, dict)):
        return included
    if "model" in included:
        return {key: own[key] for key in own if key == "dividend_yield"} | included
    return own | {key: _replaced(own.get(key), value) for key, value in included.items()}


def with_overrides(given: dict[str, Any], overrides: Mapping[str, Any]) -> dict[str, Any]:
    for key, value in overrides.items():
        if isinstance(value, _Blocks):
            given = given | {"scenarios": reduce(_replaced, value, given.get("scenarios"))}
        else:
            given = _with(given, key.split("."), value)
    return given


def validated(name: str, given: dict[str, Any], overrides: Mapping[str, Any], schema: type[S]) -> S:
    given = with_overrides(given, overrides)
    try:
        return schema.model_validate(given)
    except ValidationError as error:
        raise InputError(*_explained(name, given, error)) from None


def _parse_overrides(overrides: Overrides) -> dict[str, Any]:
    """Values by dotted key, from a mapping or from texts such as `fund.tax_rate=0.25`."""
    parsed = _parsed(overrides)
    if INCLUDE in parsed and not isinstance(parsed[INCLUDE], _Blocks):
        parsed[INCLUDE] = _Blocks(map(read_keys, _included_files(parsed[INCLUDE])))
    return parsed


def plain_value(value: Any) -> Any:
    """As a case file would hold it."""
    return str(value) if isinstance(value, Path) else value.item() if isinstance(value, np.generic) else value


def _parsed(overrides: Overrides) -> dict[str, Any]:
    if isinstance(overrides, Mapping):
        return {key: plain_value(value) for key, value in overrides.items()}
    parsed = {}
    for text in [overrides] if isinstance(overrides, str) else overrides:
        key, equals, value = text.partition("=")
        if not (equals and key.strip()):
            raise InputError(f"--set {text}: write dotted.key=value.")
        parsed[key.strip()] = parse_yaml(value, f"--set {text}")
    return parsed


def _with(given: Any, path: list[str], value: Any) -> Any:
    if not path:
        return value
    names_a_file = isinstance(given, str) and path[0] in ("sheet", "columns", "where")
    section = given if isinstance(given, dict) else {"file": given} if names_a_file else {}
    return section | {path[0]: _with(section.get(path[0]), path[1:], value)}


def _explained(name: str, given: Any, error: ValidationError) -> list[str]:
    """One line a key. Where a key may take several forms, the complaint in our own words is kept."""
    lines: dict[str, str] = {}
    for problem in sorted(error.errors(), key=lambda problem: problem["type"] != "value_error"):
        place, inside = [], given
        for part in problem["loc"]:
            if isinstance(inside, dict) and part in inside:
                place.append(str(part))
                inside = inside[part]
        if problem["type"] == "missing":
            place.append(str(problem["loc"][-1]))
            why = "this key is required."
        elif problem["type"] == "value_error":
            why = problem["msg"].removeprefix("Value error, ")
        else:
            why = f"{problem['msg'].replace('Input', 'the value', 1)}, not {problem['input']!r}."
        lines.setdefault(", ".join([name, ".".join(place)] if place else [name]), why)
    return [f"{place}: {why}" for place, why in lines.items()]
