"""The case file and the blocks that it includes, and its `--set` overrides."""

from collections.abc import Iterable, Mapping
from functools import reduce
from pathlib import Path
from typing import Any, TypeVar

import yaml
from pydantic import BaseModel, ValidationError

from alm.case.readers import limits
from alm.case.readers.cells import decoded
from alm.errors import InputError

Overrides = Mapping[str, Any] | Iterable[str]
S = TypeVar("S", bound=BaseModel)
INCLUDE = "scenarios.include"


class _Blocks(list[dict[str, Any]]):
    """The content of the files that `--set scenarios.include` names."""


class _Loader(yaml.SafeLoader):
    """Refuses a key given twice, which YAML would settle in silence."""

    def construct_mapping(self, node: yaml.MappingNode, deep: bool = False) -> dict[Any, Any]:
        seen = set()
        for key, _ in node.value:
            if str(key.value) in seen:
                raise yaml.MarkedYAMLError(problem=f"key '{key.value}' appears twice", problem_mark=key.start_mark)
            seen.add(str(key.value))
        return super().construct_mapping(node, deep)


def read_settings(path: Path, overrides: Overrides, schema: type[S]) -> S:
    """The file at `path`, with its overrides, checked against `schema`."""
    return validated(path.name, read_case_file(path), parse_overrides(overrides), schema)


def read_case_file(path: Path) -> dict[str, Any]:
    """With the files under `scenarios.include` merged in."""
    given = _read_keys(path)
    section = given.get("scenarios")
    if not isinstance(section, dict) or "include" not in section:
        return given
    names, section = section["include"], {key: value for key, value in section.items() if key != "include"}
    for file in _included_files(names):
        section = _merged(section, _read_keys(path.parent / file), f"{path.name} and {file}: scenarios")
    return given | {"scenarios": section}


def _included_files(names: Any) -> list[Path]:
    listed = names if isinstance(names, list | tuple) else [names]
    if not all(isinstance(name, str | Path) for name in listed):
        raise InputError(f"{INCLUDE}: give the name of a file, or a list of them.")
    return [Path(name).expanduser() for name in listed]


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


def _read_keys(path: Path) -> dict[str, Any]:
    try:
        with path.open("rb") as file:
            content = file.read(limits.CASE_FILE_BYTES + 1)
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}.") from None
    if len(content) > limits.CASE_FILE_BYTES:
        raise InputError(f"{path}: a case file may have {limits.CASE_FILE_BYTES:,} bytes at most.")
    given = parse_yaml(decoded(content, path.name), path.name)
    if not isinstance(given, dict):
        raise InputError(f"{path.name}: expected keys and values. `alm init DIR` writes an example.")
    return given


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


def parse_yaml(text: str, name: str) -> Any:
    try:
        _check_size(text, name)
        return yaml.load(text, _Loader)
    except yaml.MarkedYAMLError as error:
        line = f", line {error.problem_mark.line + 1}" if error.problem_mark else ""
        raise InputError(f"{name}{line}: {error.problem}.") from None
    except InputError:
        raise
    except (yaml.YAMLError, ValueError) as error:
        raise InputError(f"{name}: {error}.") from None


def _check_size(text: str, name: str) -> None:
    """From the events alone, before anything is built: depth, and the number of nodes once aliases are expanded."""
    sizes: dict[str | None, int] = {}
    opened: list[tuple[str | None, int]] = []
    nodes = 0
    for event in yaml.parse(text, yaml.SafeLoader):
        if isinstance(event, yaml.CollectionStartEvent):
            opened.append((event.anchor, nodes))
            sizes[event.anchor] = limits.YAML_NODES  # an alias to it from inside would never end
        elif isinstance(event, yaml.CollectionEndEvent):
            anchor, before = opened.pop()
            sizes[anchor] = nodes - before
        nodes += sizes.get(event.anchor, 1) if isinstance(event, yaml.AliasEvent) else 1
        if nodes > limits.YAML_NODES or len(opened) > limits.YAML_DEPTH:
            raise InputError(
                f"{name}: over {limits.YAML_DEPTH} levels, or {limits.YAML_NODES:,} values with its aliases."
            )


def parse_overrides(overrides: Overrides) -> dict[str, Any]:
    """Values by dotted key, from a mapping or from texts such as `fund.tax_rate=0.25`."""
    parsed = _parsed(overrides)
    if INCLUDE in parsed and not isinstance(parsed[INCLUDE], _Blocks):
        parsed[INCLUDE] = _Blocks(map(_read_keys, _included_files(parsed[INCLUDE])))
    return parsed


def _parsed(overrides: Overrides) -> dict[str, Any]:
    if isinstance(overrides, Mapping):
        return {key: str(value) if isinstance(value, Path) else value for key, value in overrides.items()}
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
    section = (
        given
        if isinstance(given, dict)
        else {"file": given}
        if path[0] in ("sheet", "columns") and isinstance(given, str)
        else {}
    )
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
