"""The top level of a case file."""

from typing import Annotated, Literal

from pydantic import Field

from alm.case.settings.assumptions import Assumptions
from alm.case.settings.base import Day, Section, Years
from alm.case.settings.execution import Execution
from alm.case.settings.fund import FundSettings, RingFencedFund
from alm.case.settings.grid import GridSettings
from alm.case.settings.holdings import AssetSources, LiabilitySources
from alm.case.settings.ifrs import Ifrs
from alm.case.settings.nested import Nested, RealWorld
from alm.case.settings.orsa import Orsa
from alm.case.settings.outputs import Outputs
from alm.case.settings.solvency import EmbeddedValue, Solvency
from alm.case.settings.sources import CurveSource
from alm.case.settings.stress import Stress
from alm.case.settings.supplied_scenarios import Scenarios


class Settings(Section):
    format: Literal[1] = 1
    """The version of the case format."""
    name: str = ""
    valuation_date: Day
    horizon: Years = 50
    curve: CurveSource
    scenarios: Scenarios = Scenarios()
    assumptions: Assumptions = Assumptions()
    liabilities: LiabilitySources
    assets: AssetSources = AssetSources()
    fund: FundSettings = FundSettings()
    funds: dict[Annotated[str, Field(pattern=r"^[\w-]+$")], RingFencedFund] = {}
    """Several ring-fenced funds, by the name that rows give in their `fund` column."""
    solvency: Solvency = Solvency()
    embedded_value: EmbeddedValue = EmbeddedValue()
    ifrs: Ifrs = Ifrs()
    real_world: RealWorld = RealWorld()
    orsa: Orsa = Orsa()
    nested: Nested = Nested()
    outputs: Outputs = Outputs()
    stress: Stress = Stress()
    grid: GridSettings = GridSettings()
    execution: Execution = Execution()
