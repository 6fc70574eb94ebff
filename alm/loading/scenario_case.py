"""What `alm scenarios` and `alm calibrate` read of a case, which needs no liabilities and may be real-world."""

from dataclasses import dataclass, field, replace
from os import PathLike

from alm.case.case import Case
from alm.curves.curve import Curve
from alm.errors import InputError
from alm.files.folder import CaseFolder
from alm.loading.case_file import CaseFile, Overrides
from alm.loading.load import MIN_MATURITIES, build_case, case_file, read_curves
from alm.loading.scenarios import scenario_source
from alm.scenarios.generator import ScenarioGenerator
from alm.scenarios.set import ScenarioSource
from alm.settings.root import Settings
from alm.settings.stress import Stress
from alm.settings.supplied_scenarios import Scenarios


@dataclass(frozen=True)
class ScenarioCase:
    settings: Settings
    curve: Curve
    scenarios: ScenarioSource
    input_hashes: dict[str, str] = field(compare=False)
    warnings: tuple[str, ...] = field(compare=False)


def _read(file: CaseFile) -> tuple[Settings, CaseFolder]:
    settings = replace(file, given={"liabilities": {}} | file.given).settings(Settings)
    file.folder.valuation_date = settings.valuation_date
    return settings, file.folder


def load_scenario_case(path: str | PathLike[str] | Case, overrides: Overrides = ()) -> ScenarioCase:
    """A case with liabilities is read whole, so that its scenarios are those of its closing."""
    settings, folder = _read(case_file(path, overrides))
    given, horizon = settings.scenarios, settings.horizon
    real_world = given.measure == "real_world" and not given.supplied
    source: ScenarioSource | None = None
    if any(table for _, table in settings.liabilities):
        case = build_case(settings.model_copy(update={"scenarios": Scenarios()}) if real_world else settings, folder)
        curve, maturities, source = case.curve, case.scenarios.maturities, case.scenarios
    else:
        curve, maturities = _bare_curve(settings, folder), MIN_MATURITIES
    if real_world:
        source = ScenarioGenerator.from_settings(given, curve, horizon, maturities, for_valuation=False)
    source = source or scenario_source(folder, given, curve, horizon, maturities)
    return ScenarioCase(settings, curve, source, folder.hashes, tuple(folder.warnings))


def load_market(path: str | PathLike[str], overrides: Overrides = ()) -> tuple[Scenarios, Curve, list[str]]:
    """The settings of a case's scenarios, its curve before any stress, and warnings. No other file is read."""
    settings, folder = _read(CaseFile.at(path, overrides))
    _, curve = read_curves(folder, settings)
    folder.raise_problems()
    return settings.scenarios, curve, folder.warnings


def _bare_curve(settings: Settings, folder: CaseFolder) -> Curve:
    if settings.stress != Stress():
        raise InputError("stress: it applies to a case with liabilities. Remove it, or give the stressed curve.")
    _, curve = read_curves(folder, settings)
    folder.raise_problems()
    if curve.last_maturity < settings.horizon:
        folder.warn(f"curve: it ends at {curve.last_maturity} years, before the horizon. Its last forward rate holds.")
    return curve
