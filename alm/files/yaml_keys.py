"""YAML that people have typed, read within limits."""

import re
from pathlib import Path
from typing import Any

import yaml

from alm.errors import InputError
from alm.files import limits
from alm.files.encodings import decoded


class _Loader(yaml.SafeLoader):
    """Refuses a key given twice, which YAML would settle in silence."""

    def construct_mapping(self, node: yaml.MappingNode, deep: bool = False) -> dict[Any, Any]:
        seen = set()
        for key, _ in node.value if isinstance(node, yaml.MappingNode) else ():
            if str(key.value) in seen:
                raise yaml.MarkedYAMLError(problem=f"key '{key.value}' appears twice", problem_mark=key.start_mark)
            seen.add(str(key.value))
        return super().construct_mapping(node, deep)

    def construct_object(self, node: yaml.Node, deep: bool = False) -> Any:
        if node.tag.endswith(":int") and re.fullmatch(r"[-+]?0\d{1,30}", str(node.value)):
            return int(node.value)  # a code such as 010 is ten, where YAML would read eight
        try:
            return super().construct_object(node, deep)
        except (ArithmeticError, AttributeError, LookupError, TypeError, ValueError) as error:
            kind = node.tag.rpartition(":")[2]
            raise yaml.MarkedYAMLError(problem=f"not a valid {kind}: {error}", problem_mark=node.start_mark) from None


def read_keys(path: Path) -> dict[str, Any]:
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


def parse_yaml(text: str, name: str) -> Any:
    try:
        _check_size(text, name)
        return yaml.load(text, _Loader)
    except yaml.MarkedYAMLError as error:
        line = f", line {error.problem_mark.line + 1}" if error.problem_mark else ""
        raise InputError(f"{name}{line}: {error.problem}.") from None
    except InputError:
        raise
    except (yaml.YAMLError, ValueError, OverflowError) as error:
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
