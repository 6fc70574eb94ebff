"""What a calibration finds, and the least-squares search behind those that fit prices."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from pydantic import ValidationError
from scipy.optimize import least_squares

from alm.arrays import Floats
from alm.errors import InputError, suggestion
from alm.settings.scenarios import ScenarioSettings

Parameters = dict[str, float]
NEAR_BOUND = 1e-4  # of the range
MAX_EVALUATIONS = 400


@dataclass(frozen=True)
class Fit:
    block: dict[str, Any] = field(default_factory=dict)  # keys of `scenarios`
    figures: dict[str, float] = field(default_factory=dict)
    tables: dict[str, pd.DataFrame] = field(default_factory=dict)
    warnings: tuple[str, ...] = ()
    failures: tuple[str, ...] = ()  # why the block must not be used

    def __or__(self, other: "Fit") -> "Fit":
        block = self.block | other.block
        if "indices" in self.block and "indices" in other.block:
            block["indices"] = self.block["indices"] | other.block["indices"]
        notes = self.warnings + other.warnings, self.failures + other.failures
        return Fit(block, self.figures | other.figures, self.tables | other.tables, *notes)

    def checked(self) -> "Fit":
        """A fit also fails when a case would refuse its block."""
        try:
            ScenarioSettings.model_validate(self.block)
        except ValidationError as error:
            reasons = tuple(
                f"a case would refuse {'.'.join(map(str, e['loc'])) or 'it'}: {e['msg'].removeprefix('Value error, ')}"
                for e in error.errors()
            )
            return replace(self, failures=self.failures or reasons)
        return self


def index_block(name: str, keys: dict[str, Any]) -> dict[str, Any]:
    return {name: keys} if name in ("equity", "property") else {"indices": {name: keys}}


class Range(NamedTuple):
    low: float
    high: float
    starts: Sequence[float]  # one for each search


def search(
    model: str,
    ranges: Mapping[str, Range],
    fixed: Parameters,
    gaps: Callable[[Parameters], Floats],
    quotes: int,
    tolerance: float = 1e-8,
) -> tuple[Parameters, Fit]:
    """The parameters with the least sum of squared `gaps`, and a fit that holds their block and what went wrong."""
    _check_fixed(model, ranges, fixed)
    free = [name for name in ranges if name not in fixed]
    if quotes < len(free):
        raise InputError(f"{model} has {len(free)} parameters to fit, and there are {quotes} quotes. Use --fix.")

    def named(values: Sequence[float] | Floats) -> Parameters:
        found = fixed | dict(zip(free, map(float, values), strict=True))
        return {name: found[name] for name in ranges}

    parameters, warnings, failures = named([ranges[name].starts[0] for name in free]), [], []
    if free:
        low, high, starts = (np.array(column) for column in zip(*(ranges[name] for name in free), strict=True))
        options = {"bounds": (low, high), "x_scale": "jac", "ftol": tolerance, "max_nfev": MAX_EVALUATIONS}
        best = min((least_squares(lambda x: gaps(named(x)), x, **options) for x in starts.T), key=lambda r: r.cost)
        parameters, near = named(best.x), np.minimum(best.x - low, high - best.x) < NEAR_BOUND * (high - low)
        warnings = [
            f"{name} ended on a bound, at {parameters[name]:.4f}: the quotes ask for more than {model} allows."
            for name in np.array(free)[near]
        ]
        failures = [] if best.success else [f"{model} did not converge in {best.nfev} steps. Try --fix on a parameter."]
    return parameters, Fit({"rates": {"model": model} | parameters}, {}, {}, tuple(warnings), tuple(failures))


def _check_fixed(model: str, ranges: Mapping[str, Range], fixed: Parameters) -> None:
    for name, value in fixed.items():
        if name not in ranges:
            raise InputError(f"--fix {name}: {model} has no such parameter. {suggestion(name, ranges)}")
        if not ranges[name].low <= value <= ranges[name].high:
            raise InputError(f"--fix {name}: {value:g} must be between {ranges[name].low:g} and {ranges[name].high:g}.")
