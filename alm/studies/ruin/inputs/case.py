"""A ruin case: its settings, and its files once read."""

from dataclasses import dataclass, field

import pandas as pd

from alm.arrays import Floats
from alm.liabilities.basis import Basis
from alm.scenarios.generator import ScenarioGenerator
from alm.studies.ruin.bonds import Bond
from alm.studies.ruin.inputs.settings import RuinSettings
from alm.studies.ruin.longevity import Trend


@dataclass(frozen=True)
class RuinCase:
    settings: RuinSettings
    scenarios: ScenarioGenerator
    basis: Basis
    annuities: pd.DataFrame  # the closing's columns, with each row's `reserve` and the `key` of its random stream
    reserves: float
    bonds: dict[str, Bond]
    history: Floats | None  # (year, bonds then equities)
    input_hashes: dict[str, str] = field(default_factory=dict, compare=False)  # SHA-256 by file
    warnings: tuple[str, ...] = field(default=(), compare=False)

    @property
    def assets(self) -> float:
        return self.reserves + self.settings.ruin.own_funds

    @property
    def trend(self) -> Trend:
        given = self.settings.ruin.longevity
        return Trend(given.volatility, given.improvement, self.settings.scenarios.seed)
