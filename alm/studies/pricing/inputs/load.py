"""Reading a pricing case: the case file, then every file that it names."""

from dataclasses import replace
from os import PathLike

from alm.errors import InputError
from alm.files.folder import CaseFolder
from alm.loading.case_file import CaseFile, Overrides
from alm.loading.curves import read_curve
from alm.loading.life_tables import read_mortality
from alm.loading.scenarios import scenario_source
from alm.regulation import rules_of
from alm.studies.pricing.inputs.case import PricingCase
from alm.studies.pricing.inputs.census import read_census
from alm.studies.pricing.inputs.central import read_central
from alm.studies.pricing.inputs.checks import check_pricing
from alm.studies.pricing.inputs.settings import PricingSettings
from alm.studies.pricing.markets import longest_maturity


def load_pricing(path: str | PathLike[str], overrides: Overrides = (), target: object = None) -> PricingCase:
    file = CaseFile.at(path, overrides).changed({} if target is None else {"decision.target": target})
    return build_pricing(file.settings(PricingSettings), file.folder)


def build_pricing(settings: PricingSettings, folder: CaseFolder) -> PricingCase:
    folder.valuation_date, tables = settings.valuation_date, settings.mortality
    census, ceiling = folder.attempt(read_census, folder, settings), folder.attempt(_ceiling, settings)
    savers, annuitants, tariff = (
        folder.attempt(read_mortality, folder, source, settings.valuation_date.year)
        for source in (tables.savers, tables.annuitants, tables.tariff or tables.annuitants)
    )
    if any(table and table.select_years for table in (savers, annuitants, tariff)):
        folder.warn("mortality: a plan has no select period. Its members take the ultimate rates.")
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
    basic = read_curve(folder, settings.curve.model_copy(update={"va": False})) if settings.curve.va else curve
    case = PricingCase(settings, census, ceiling, savers, annuitants, tariff, central, curve, basic, supplied)
    check_pricing(case, folder)
    folder.raise_problems()
    return replace(case, input_hashes=folder.hashes, warnings=tuple(folder.warnings))


def _ceiling(settings: PricingSettings) -> float:
    known = rules_of("retirement")["ceiling"]
    if ceiling := settings.contributions.ceiling or known.get(str(settings.first_year)):
        return float(ceiling)
    raise InputError(
        f"contributions.ceiling: give that of {settings.first_year}. Only {min(known)} to {max(known)} are built in."
    )
