"""The points of a grid."""

import json
import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from alm.errors import InputError
from alm.files.yaml_keys import parse_yaml
from alm.loading.case_file import plain_value
from alm.settings.stress import Stress

MAX_POINTS = 100_000
Vary = Mapping[str, Iterable[Any]] | Iterable[str]
"""Values by key, or texts such as `curve_shift=-0.01,0.01`."""


def case_key(key: str) -> str:
    return f"stress.{key}" if key in Stress.model_fields else key


def given_values(vary: Vary) -> dict[str, list[Any]]:
    if isinstance(vary, Mapping):
        if single := [key for key, values in vary.items() if isinstance(values, str) or not np.iterable(values)]:
            raise InputError(f"vary: give a list of values for {', '.join(single)}.")
        return {key: [plain_value(value) for value in values] for key, values in vary.items()}
    values = {}
    for text in [vary] if isinstance(vary, str) else vary:
        key, _, listed = text.partition("=")
        if key.strip() in values:
            raise InputError(f"--vary {key}: it is given twice.")
        values[key.strip()] = parse_yaml(f"[{listed}]", f"--vary {text}")
    return values


@dataclass(frozen=True)
class Axes:
    """Points are numbered, and worked out from their number, so that a grid of any size is small."""

    values: dict[str, list[Any]]
    one_at_a_time: bool

    def __post_init__(self) -> None:
        if not self.values:
            raise InputError("Give --vary KEY=A,B,C, or `grid.vary` in the case file.")
        for key in self.values:
            if not self.values[key] or len(set(self.labels(key))) < len(self.values[key]):
                raise InputError(f"--vary {key}: give one value or more, each once.")
        if len(set(map(case_key, self.values))) < len(self.values):
            raise InputError("--vary: a key is given twice.")
        if len(self) > MAX_POINTS:
            raise InputError(f"--vary: {len(self):,} points, over the limit of {MAX_POINTS:,}.")

    @property
    def shape(self) -> tuple[int, ...]:
        return tuple(map(len, self.values.values()))

    def __len__(self) -> int:
        return sum(self.shape) if self.one_at_a_time else math.prod(self.shape)

    def labels(self, key: str) -> list[Any]:
        """Numbers, or else text."""
        values = self.values[key]
        if all(type(value) in (int, float) for value in values):
            return values
        return [value if isinstance(value, str) else json.dumps(value, default=str).strip('"') for value in values]

    def positions(self, point: int) -> dict[str, int]:
        """Along each axis that the point sets."""
        if not self.one_at_a_time:
            return dict(zip(self.values, map(int, np.unravel_index(point, self.shape)), strict=True))
        axis = int(np.searchsorted(np.cumsum(self.shape), point, side="right"))
        return {list(self.values)[axis]: point - sum(self.shape[:axis])}

    def overrides(self, point: int) -> dict[str, Any]:
        return {case_key(key): self.values[key][position] for key, position in self.positions(point).items()}
