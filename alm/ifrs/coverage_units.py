"""The quantity of service that each group provides in each year (B119)."""

from collections.abc import Sequence

import numpy as np

from alm.arrays import Floats
from alm.ifrs.measurement import Measured
from alm.settings.ifrs import CoverageUnits


def coverage_units(of: Measured, measures: Sequence[CoverageUnits]) -> Floats:
    """On (group, year from 1). A group that has no unit at all in its measure takes `reserves`."""
    insured = of.capital[:, :-1]
    by_measure = {
        "reserves": _mean(of.reserve) + insured,
        "average_account": _mean(of.best_estimate) + insured,
        "benefits": np.maximum(of.benefits[:, 1:], 0),
        "future_profits": np.maximum(of.profits[:, 1:], 0),
    }
    units = np.array([by_measure[measure][g] for g, measure in enumerate(measures)])
    return np.where(units.any(axis=1, keepdims=True), units, by_measure["reserves"])


def _mean(stock: Floats) -> Floats:
    held = np.maximum(stock, 0)
    return (held[:, :-1] + held[:, 1:]) / 2
