"""A case: its settings, and its files once read."""

from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from alm.arrays import Floats
from alm.assets.derivatives import Hedges
from alm.assets.portfolio import Portfolio
from alm.case.carried import Carried
from alm.case.own_rules import OwnRules
from alm.curves.curve import Curve
from alm.files.rule_file import RuleFile
from alm.liabilities.basis import Basis
from alm.scenarios.set import ScenarioSource
from alm.settings.orsa import Calibration
from alm.settings.products import UnitMix
from alm.settings.root import Settings


class Origin(NamedTuple):
    """What a case was built from: its settings before any transformation, and its files by their name in them."""

    settings: Settings
    root: Path
    paths: dict[str, Path]
    hashes: dict[str, str]  # SHA-256
    rules: RuleFile | None = None


@dataclass(frozen=True)
class Case:
    """All that a valuation needs. Get one from `alm.load_case`; its fields are not a public interface."""

    settings: Settings
    curve: Curve
    scenarios: ScenarioSource
    basis: Basis
    model_points: dict[str, pd.DataFrame]  # by product
    assets: Portfolio
    origin: Origin = field(compare=False)
    units: dict[tuple[str, str, str], float] = field(default_factory=dict)  # as read, by fund, mix and treaties
    unit_values: dict[str, float] = field(default_factory=dict)  # what shocks have made of one euro of each mix
    va_gap: Floats | float = 0.0  # (maturity,) what the volatility adjustment adds to the basic curve
    calibration: Calibration = field(default_factory=Calibration)  # shocks in place of the standard formula's
    sales: dict[str, pd.DataFrame] = field(default_factory=dict)  # of one year, where future profits come from the plan
    carried: Carried | None = None  # from the previous closing
    own_rules: OwnRules | None = None
    warnings: tuple[str, ...] = field(default=(), compare=False)
    group_warnings: tuple[str, ...] = field(default=(), compare=False)  # what IFRS 17 has to assume of the book

    @property
    def basic_curve(self) -> Curve:
        return Curve(self.curve.rates - self.va_gap)

    @property
    def has_va(self) -> bool:
        return bool(np.any(self.va_gap))

    def decides(self, decision: str) -> bool:
        """Whether the user's own rules take that decision."""
        return self.own_rules is not None and decision in self.own_rules.decisions

    @property
    def has_target(self) -> bool:
        """Of a case with one fund."""
        if self.own_rules and self.decides("target_rate"):
            return self.own_rules.serves_target
        return self.settings.fund.target_rate is not None

    @property
    def mixes(self) -> dict[str, UnitMix]:
        """The unit-linked mixes in use, by name. Rows that name none have the name ""."""
        settings = self.settings.assumptions.unit_linked
        return {name: settings.mixes.get(name, settings.mix) for name in self.unit_values}

    @property
    def unit_linked_assets(self) -> float:
        return sum(amount * self.unit_values[mix] for (_, mix, _), amount in self.units.items())

    @property
    def opening_assets(self) -> float:
        """Market value, units included."""
        return self.assets.total("market_value") + self.unit_linked_assets

    def hedges(self) -> Hedges:
        paid_out = self.settings.scenarios.equity.dividend_yield
        return self.assets.hedges(self.scenarios, self.settings.horizon, paid_out)

    def ring_fenced(self) -> dict[str, "Case"]:
        """Each fund with its own assets and rules, by name. A case with a single fund calls it ""."""
        funds = {}
        for name, own in self.settings.funds.items():
            settings = self.settings.model_copy(update={"fund": own.applied_to(self.settings.fund), "funds": {}})
            units = {key: amount for key, amount in self.units.items() if key[0] == name}
            assets, rules = self.assets.of_fund(name, own.cash), self.own_rules and replace(self.own_rules, fund=name)
            funds[name] = replace(self, settings=settings, assets=assets, units=units, own_rules=rules)
        return funds or {"": self}

    def projected_part(self) -> tuple[object, ...]:
        """All that a projection depends on beside the model points, for fingerprints."""
        settings = self.settings
        rules = settings.horizon, settings.assumptions, settings.fund, settings.funds, settings.scenarios
        held = self.curve, self.scenarios, self.basis, self.assets, self.units, self.unit_values
        return *rules, settings.reinsurance, self.own_rules, settings.execution, *held
