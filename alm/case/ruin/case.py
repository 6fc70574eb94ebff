"""A ruin case: its settings, and its files once read."""

from dataclasses import dataclass, field

import pandas as pd

from alm.arrays import Floats
from alm.case.ruin.settings import RuinSettings
from alm.liabilities.basis import Basis
from alm.ruin.bonds import Bond
from alm.ruin.longevity import Trend
from alm.scenarios.generator import ScenarioGenerator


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

    def row_blocks(self) -> list[pd.DataFrame]:
        size = self.settings.execution.model_point_block
        return [self.annuities.iloc[start : start + size] for start in range(0, len(self.annuities), size)]

    def scenario_blocks(self) -> list[range]:
        count, size = self.scenarios.count, self.settings.execution.scenario_block
        return [range(start, min(start + size, count)) for start in range(0, count, size)]
