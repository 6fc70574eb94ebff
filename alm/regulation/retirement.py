"""The figures of `retirement.toml`, as they stand in a given year."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from alm.arrays import Floats
from alm.regulation import rules_of


def in_force(table: str, year: int) -> dict[str, Any]:
    """The last entry whose year has come; the first, before them all."""
    entries = rules_of("retirement")[table]
    return [entries[0], *(entry for entry in entries if entry["from"] <= year)][-1]


def on_scale(scale: Mapping[Any, float], at: ArrayLike) -> Floats:
    """The value of the last step reached, each step being keyed by where it starts. Zero below the first."""
    starts, values = np.array(sorted((float(start), value) for start, value in scale.items())).T
    return np.r_[0, values][np.searchsorted(starts, np.asarray(at), side="right")]


def technical_rate_cap(tme: float) -> float:
    rule = rules_of("retirement")["technical_rate"]
    return float(np.clip(np.floor(rule["share"] * tme / rule["step"] + 1e-9) * rule["step"], 0, rule["most"]))
