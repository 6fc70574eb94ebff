"""The top level of a case file."""

from typing import Annotated, Literal

from pydantic import Field

from alm.settings.assumptions import Assumptions
from alm.settings.base import Day, Section, Years
from alm.settings.execution import Execution
from alm.settings.fund import FundSettings, RingFencedFund
from alm.settings.grid import GridSettings
from alm.settings.holdings import AssetSources, LiabilitySources
from alm.settings.ifrs import Ifrs
from alm.settings.nested import Nested, RealWorld
from alm.settings.orsa import Orsa
from alm.settings.outputs import Outputs
from alm.settings.reinsurance import Treaty
from alm.settings.solvency import EmbeddedValue, Solvency, Statutory
from alm.settings.sources import CurveSource
from alm.settings.stress import Stress
from alm.settings.supplied_scenarios import Scenarios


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
    """Several funds, each with its own assets and profit sharing, by the name that rows give in their `fund` column."""
    reinsurance: dict[Annotated[str, Field(pattern=r"^[\w-]+$")], Treaty] = {}
    """Quota shares, by a name of your choice."""
    solvency: Solvency = Solvency()
    statutory: Statutory | None = None
    embedded_value: EmbeddedValue = EmbeddedValue()
    ifrs: Ifrs = Ifrs()
    real_world: RealWorld = RealWorld()
    orsa: Orsa = Orsa()
    nested: Nested = Nested()
    outputs: Outputs = Outputs()
    stress: Stress = Stress()
    grid: GridSettings = GridSettings()
    execution: Execution = Execution()
