"""A pricing case: its settings, and its files once read."""

from dataclasses import dataclass, field, replace
from typing import Any, Self

import pandas as pd

from alm.arrays import Floats
from alm.case.case import Case
from alm.curves.curve import Curve
from alm.liabilities.mortality import Mortality
from alm.scenarios.set import ScenarioSource
from alm.studies.pricing.inputs.settings import PricingSettings


@dataclass(frozen=True)
class Central:
    """The central scenario, on (year of the plan). It is long enough for every career, whatever the horizon."""

    euro_return: Floats
    annuity_return: Floats
    unit_linked_return: Floats
    inflation: Floats  # since the year before: 0 in the first
    reduction: Floats  # likewise
    discount: Floats  # at the year's start


@dataclass(frozen=True)
class PricingCase:
    settings: PricingSettings
    census: pd.DataFrame
    ceiling: float
    savers: Mortality
    annuitants: Mortality
    tariff_table: Mortality
    central: Central
    curve: Curve
    basic_curve: Curve  # without the volatility adjustment
    supplied: ScenarioSource | None  # the user's own risk-neutral scenarios
    host: Case | None = None  # the fund that it joins
    input_hashes: dict[str, str] = field(default_factory=dict, compare=False)  # SHA-256 by file
    warnings: tuple[str, ...] = field(default=(), compare=False)

    def changed(self, section: str, **values: Any) -> Self:
        """With other values in one section. They are not checked, so that a lever may cross a cap."""
        block = getattr(self.settings, section).model_copy(update=values)
        return replace(self, settings=self.settings.model_copy(update={section: block}))
