"""The outcome of a check on a run."""

from typing import NamedTuple


class Control(NamedTuple):
    """`passed` is None when the check could not be made."""

    name: str
    passed: bool | None
    detail: str
