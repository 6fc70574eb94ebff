"""The outcome of a check on a run."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Control:
    """`passed` is None when the check could not be made."""

    name: str
    passed: bool | None
    detail: str

    def __post_init__(self) -> None:
        if self.passed is not None:  # NumPy's False is not `False`, and would not count as a failure
            object.__setattr__(self, "passed", bool(self.passed))
