"""A file of the user's own management rules, as text. Nothing here runs it."""

import hashlib
from collections.abc import Mapping
from importlib.util import decode_source
from math import isfinite
from pathlib import Path
from typing import Any, NamedTuple, Self

from alm.errors import InputError

PREFIX = "rules."
"""Before the name of a number at the top of the file, in an override."""
_LARGEST = 1_000_000  # bytes


class RuleFile(NamedTuple):
    name: str
    source: str
    sha256: str
    numbers: tuple[tuple[str, float], ...] = ()  # that take the place of those at its top

    @classmethod
    def read(cls, path: Path, name: str | None = None) -> Self:
        name = name or path.name
        try:
            if not path.is_file():
                raise InputError(f"--rules {path}: {'not a file' if path.exists() else 'no such file'}.")
            if path.stat().st_size > _LARGEST:
                raise InputError(f"--rules {path}: over the limit of {_LARGEST:,} bytes.")
            content = path.read_bytes()
        except OSError as error:
            raise InputError(f"--rules {path}: cannot be read: {error.strerror}.") from None
        try:
            source = decode_source(content)
        except (SyntaxError, UnicodeError):
            raise InputError(f"{name}: it is not text in UTF-8. Save it so.") from None
        return cls(name, source, hashlib.sha256(content).hexdigest())

    @property
    def input_name(self) -> str:
        """Among the inputs of a run."""
        return input_name(self.name)


def input_name(file: str) -> str:
    return f"rules: {file}"


def split_overrides(rules: RuleFile | None, overrides: Mapping[str, Any]) -> tuple[RuleFile | None, dict[str, Any]]:
    """The file with the numbers that `overrides` give it, and the overrides that are the case's."""
    numbers = {key.removeprefix(PREFIX): _number(key, x) for key, x in overrides.items() if key.startswith(PREFIX)}
    if numbers and rules is None:
        raise InputError(f"{PREFIX}{next(iter(numbers))}: it is a number of a file of rules. Give one with --rules.")
    changed = rules and rules._replace(numbers=tuple(sorted((dict(rules.numbers) | numbers).items())))
    return changed, {key: value for key, value in overrides.items() if not key.startswith(PREFIX)}


def _number(key: str, value: Any) -> float:
    try:
        number = value if isinstance(value, int | float) else float(value)  # YAML takes 1e-3 for text
        if isfinite(number):
            return number
    except (TypeError, ValueError, OverflowError):
        pass
    raise InputError(f"{key}: {value!r} is not a number.")
