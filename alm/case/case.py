"""A case: its settings, and its files once read."""

from dataclasses import dataclass, field

import pandas as pd

from alm.assets.portfolio import Portfolio
from alm.case.settings.root import Settings
from alm.curves.curve import Curve
from alm.liabilities.basis import Basis
from alm.scenarios.set import ScenarioSource


@dataclass(frozen=True)
class Case:
    """All that a valuation needs. Get one from `alm.load_case`; its fields are not a public interface."""

    settings: Settings
    curve: Curve
    scenarios: ScenarioSource
    basis: Basis
    model_points: dict[str, pd.DataFrame]  # by product
    assets: Portfolio
    input_hashes: dict[str, str] = field(default_factory=dict, compare=False)  # SHA-256 by file
    warnings: tuple[str, ...] = field(default=(), compare=False)
