"""The outcome of a check on a run."""

from collections.abc import Iterable, Mapping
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


class Caution(Control):
    """A warning that comes from the figures. It travels with the controls, and ends among the warnings."""


def cautions(found: Mapping[str, object]) -> list[Control]:
    """Of the texts that apply."""
    return [Caution(text, None, text) for text, applies in found.items() if applies]


def of_all(runs: Mapping[str, Iterable[Control]]) -> list[Control]:
    """One control a name, for several valuations by their place: the first that fails, or else the first."""
    by_name: dict[str, list[tuple[str, Control]]] = {}
    for place, controls in runs.items():
        for control in controls:
            by_name.setdefault(control.name, []).append((place, control))
    merged = []
    for name, found in by_name.items():
        place, control = next((pair for pair in found if pair[1].passed is False), found[0])
        detail = f"run {len(found):,} times; {place}: {control.detail}"
        merged.append(control if isinstance(control, Caution) else Control(name, control.passed, detail))
    return merged
