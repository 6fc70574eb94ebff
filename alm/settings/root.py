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
    """A title for the reports."""
    valuation_date: Day
    """The date of the policies, of the assets and of the curve."""
    horizon: Years = 50
    """The length of the projection, up to 150 years."""
    curve: CurveSource
    """The risk-free curve."""
    scenarios: Scenarios = Scenarios()
    """The economic models and the random numbers, or your own scenarios."""
    assumptions: Assumptions = Assumptions()
    """Mortality, lapses, expenses and premiums."""
    liabilities: LiabilitySources
    """The tables of model points."""
    assets: AssetSources = AssetSources()
    """The cash, and the tables of assets."""
    fund: FundSettings = FundSettings()
    """The opening reserves and the management rules."""
    funds: dict[Annotated[str, Field(pattern=r"^[\w-]+$")], RingFencedFund] = {}
    """Several funds, each with its own assets and profit sharing, by the name that rows give in their `fund` column."""
    reinsurance: dict[Annotated[str, Field(pattern=r"^[\w-]+$")], Treaty] = {}
    """Quota shares, by a name of your choice."""
    solvency: Solvency = Solvency()
    """What the standard formula and the own funds need."""
    statutory: Statutory | None = None
    """Give this block to have the PAF and the PGG."""
    embedded_value: EmbeddedValue = EmbeddedValue()
    """The costs of capital in the embedded value."""
    ifrs: Ifrs = Ifrs()
    """The choices of IFRS 17."""
    real_world: RealWorld = RealWorld()
    """How markets are expected to move, for `alm orsa` and `alm nested`."""
    orsa: Orsa = Orsa()
    """The business plan, for `alm orsa`."""
    nested: Nested = Nested()
    """The sizes of `alm nested`."""
    outputs: Outputs = Outputs()
    """What a closing computes and keeps."""
    stress: Stress = Stress()
    """Changes that are made to the case once its files are read."""
    grid: GridSettings = GridSettings()
    """The axes of `alm grid`."""
    execution: Execution = Execution()
    """The sizes of the tasks. They change no figure beyond rounding."""
