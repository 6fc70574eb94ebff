"""The scenarios that a case asks for."""

from alm.case.readers.folder import CaseFolder
from alm.case.settings.supplied_scenarios import Scenarios
from alm.curves.curve import Curve
from alm.scenarios.generator import ScenarioGenerator
from alm.scenarios.set import ScenarioSource


def scenario_source(
    folder: CaseFolder, settings: Scenarios, curve: Curve, horizon: int, maturities: int
) -> ScenarioSource:
    return ScenarioGenerator.from_settings(settings, curve, horizon, maturities)
