"""Reading a pricing case: the case file, then every file that it names."""

from dataclasses import replace
from os import PathLike

from alm.case.load import case_file
from alm.case.pricing.case import PricingCase
from alm.case.pricing.census import read_census
from alm.case.pricing.central import read_central
from alm.case.pricing.checks import check_pricing
from alm.case.pricing.settings import PricingSettings
from alm.case.readers.case_file import Overrides, parse_overrides, read_settings
from alm.case.readers.curves import read_curve
from alm.case.readers.folder import CaseFolder
from alm.case.readers.life_tables import read_mortality
from alm.case.readers.scenarios import scenario_source
from alm.errors import InputError
from alm.pricing.markets import longest_maturity
from alm.regulation.retirement import retirement_rules


def load_pricing(path: str | PathLike[str], overrides: Overrides = ()) -> PricingCase:
    file, changes = case_file(path), parse_overrides(overrides)
    return build_pricing(read_settings(file, changes, PricingSettings), CaseFolder(file.parent, typed=changes.values()))


def build_pricing(settings: PricingSettings, folder: CaseFolder) -> PricingCase:
    folder.valuation_date, tables = settings.valuation_date, settings.mortality
    census, ceiling = folder.attempt(read_census, folder, settings), folder.attempt(_ceiling, settings)
    savers, annuitants, tariff = (
        folder.attempt(read_mortality, folder, source, settings.valuation_date.year)
        for source in (tables.savers, tables.annuitants, tables.tariff or tables.annuitants)
    )
    central = supplied = None
    if curve := folder.attempt(read_curve, folder, settings.curve):
        central = folder.attempt(read_central, folder, settings, curve)
        if settings.scenarios.supplied:
            years, maturities = settings.horizon, longest_maturity(settings)
            supplied = folder.attempt(scenario_source, folder, settings.scenarios, curve, years, maturities)
    if settings.scenarios.measure != "risk_neutral":
        folder.problems.append(
            "scenarios.measure: these are the risk-neutral scenarios. Use `real_world` for the others."
        )
    folder.raise_problems()
    assert census is not None and ceiling and savers and annuitants and tariff and central and curve
    case = PricingCase(settings, census, ceiling, savers, annuitants, tariff, central, curve, supplied)
    check_pricing(case, folder)
    folder.raise_problems()
    return replace(case, input_hashes=folder.hashes, warnings=tuple(folder.warnings))


def _ceiling(settings: PricingSettings) -> float:
    known = retirement_rules()["ceiling"]
    if ceiling := settings.contributions.ceiling or known.get(str(settings.first_year)):
        return float(ceiling)
    raise InputError(
        f"contributions.ceiling: give that of {settings.first_year}. Only {min(known)} to {max(known)} are built in."
    )
