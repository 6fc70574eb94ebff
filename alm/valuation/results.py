"""The figures of a run, and the state of its controls."""

import json
import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple, Self

from alm.controls import Caution, Control
from alm.valuation.estimators import Estimate, as_estimate


class Figure(NamedTuple):
    value: float
    standard_error: float | None


@dataclass(frozen=True)
class Results:
    """What `results.json` holds. `results[name]` is the value of a figure."""

    figures: dict[str, Figure]
    controls: tuple[Control, ...] = ()
    warnings: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        cautions = [each.detail for each in self.controls if isinstance(each, Caution)]
        object.__setattr__(self, "warnings", tuple(dict.fromkeys([*self.warnings, *cautions])))
        object.__setattr__(self, "controls", tuple(each for each in self.controls if not isinstance(each, Caution)))

    @classmethod
    def of(
        cls, estimates: Mapping[str, Estimate | float], controls: Iterable[Control], warnings: Iterable[str] = ()
    ) -> Self:
        known = {name: as_estimate(estimate) for name, estimate in estimates.items()}
        figures = {name: Figure(float(e.value), e.standard_error) for name, e in known.items()}
        return cls(figures, tuple(controls), tuple(warnings))

    def __getitem__(self, name: str) -> float:
        return self.figures[name].value

    @property
    def passed(self) -> bool:
        """Whether no control failed."""
        return all(control.passed is not False for control in self.controls)

    def to_dict(self) -> dict[str, Any]:
        """Strict JSON has no NaN: a figure that is not finite becomes null."""
        return {
            "figures": {
                name: {key: x if x is not None and math.isfinite(x) else None for key, x in figure._asdict().items()}
                for name, figure in self.figures.items()
            },
            "controls": {c.name: {"passed": c.passed, "detail": c.detail} for c in self.controls},
            "warnings": list(self.warnings),
        }

    def to_json(self) -> str:
        return json.dumps(self.to_dict(), indent=2, allow_nan=False)

    @classmethod
    def from_dict(cls, stored: Mapping[str, Any]) -> Self:
        figures = {
            name: Figure(math.nan if figure["value"] is None else figure["value"], figure["standard_error"])
            for name, figure in stored["figures"].items()
        }
        controls = tuple(Control(name, c["passed"], c["detail"]) for name, c in stored["controls"].items())
        return cls(figures, controls, tuple(stored["warnings"]))


class ControlError(RuntimeError):
    """A control failed. `results` holds the figures, which must not be relied on."""

    def __init__(self, results: Results) -> None:
        super().__init__(results)
        self.results = results

    def __str__(self) -> str:
        return "; ".join(f"{c.name} failed: {c.detail}" for c in self.results.controls if c.passed is False)


def figure_row(results: Results) -> dict[str, float]:
    """For a table: one column a figure, then one a standard error, NaN where there is none."""
    errors = {name: math.nan if error is None else error for name, (_, error) in results.figures.items()}
    values = {name: figure.value for name, figure in results.figures.items()}
    return values | {f"{name}_standard_error": error for name, error in errors.items()}
