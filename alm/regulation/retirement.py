"""The figures of `retirement.toml`, as they stand in a given year."""

import tomllib
from collections.abc import Mapping
from functools import cache
from importlib.resources import files
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from alm.arrays import Floats


@cache
def retirement_rules() -> dict[str, Any]:
    return tomllib.loads((files(__package__) / "retirement.toml").read_text(encoding="utf-8"))


def in_force(table: str, year: int) -> dict[str, Any]:
    """The last entry whose year has come; the first, before them all."""
    entries = retirement_rules()[table]
    return [entries[0], *(entry for entry in entries if entry["from"] <= year)][-1]


def on_scale(scale: Mapping[Any, float], at: ArrayLike) -> Floats:
    """The value of the last step reached, each step being keyed by where it starts. Zero below the first."""
    starts, values = np.array(sorted((float(start), value) for start, value in scale.items())).T
    return np.r_[0, values][np.searchsorted(starts, np.asarray(at), side="right")]


def technical_rate_cap(tme: float) -> float:
    rule = retirement_rules()["technical_rate"]
    return float(np.clip(np.floor(rule["share"] * tme / rule["step"] + 1e-9) * rule["step"], 0, rule["most"]))
