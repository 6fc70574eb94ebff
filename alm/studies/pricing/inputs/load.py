"""Reading a pricing case: the case file, then every file that it names."""

from dataclasses import replace
from os import PathLike

from alm.case.case import Case
from alm.errors import InputError
from alm.files.folder import CaseFolder
from alm.loading.case_file import CaseFile, Overrides
from alm.loading.curves import read_curve
from alm.loading.life_tables import read_mortality
from alm.loading.named_fund import named_fund
from alm.loading.scenarios import scenario_source
from alm.regulation import rules_of
from alm.studies.pricing.inputs.assumptions import EuroFund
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
    central = supplied = curve = basic = host = None
    if settings.curve and (curve := folder.attempt(read_curve, folder, settings.curve)):
        basic = read_curve(folder, settings.curve.model_copy(update={"va": False})) if settings.curve.va else curve
        if settings.scenarios.supplied:
            years, maturities = settings.horizon, longest_maturity(settings)
            supplied = folder.attempt(scenario_source, folder, settings.scenarios, curve, years, maturities)
    if settings.inside and (host := folder.attempt(_host, folder, settings)):
        curve, basic, supplied = (
            host.curve,
            host.basic_curve,
            host.scenarios if host.settings.scenarios.supplied else None,
        )
        settings = settings.model_copy(update={"scenarios": host.settings.scenarios, "fund": _mix_of(host)})
    if curve:
        central = folder.attempt(read_central, folder, settings, curve)
    if settings.scenarios.measure != "risk_neutral":
        folder.problems.append(
            "scenarios.measure: these are the risk-neutral scenarios. Use `real_world` for the others."
        )
    folder.raise_problems()
    assert census is not None and ceiling and savers and annuitants and tariff and central and curve and basic
    case = PricingCase(settings, census, ceiling, savers, annuitants, tariff, central, curve, basic, supplied, host)
    check_pricing(case, folder)
    folder.raise_problems()
    return replace(case, input_hashes=folder.hashes, warnings=tuple(folder.warnings))


def _host(folder: CaseFolder, settings: PricingSettings) -> Case:
    """Its euro fund, over the plan's horizon. Each key that the plan gives under `scenarios` replaces its own."""
    assert settings.inside is not None
    reach = settings.horizon, longest_maturity(settings)
    host = named_fund(folder, "inside", settings.inside.case, settings.inside.fund, *reach, settings._scenario_keys)
    if (day := host.settings.valuation_date) != settings.valuation_date:
        raise InputError(f"valuation_date: the plan must start on {day}, the date of inside.case.")
    if host.settings.fund.social_levy_rate:
        folder.warn("inside.case: its fund.social_levy_rate is also withheld from the plan's savings.")
    return host


def _mix_of(host: Case) -> EuroFund:
    shares = dict(host.settings.fund.allocation or host.assets.targets[""].mix)
    shares = {name: max(share, 0) / sum(max(each, 0) for each in shares.values()) for name, share in shares.items()}
    return EuroFund.model_validate(shares | {"bond_maturity": host.settings.fund.reinvestment_maturity})


def _ceiling(settings: PricingSettings) -> float:
    known = rules_of("retirement")["ceiling"]
    if ceiling := settings.contributions.ceiling or known.get(str(settings.first_year)):
        return float(ceiling)
    raise InputError(
        f"contributions.ceiling: give that of {settings.first_year}. Only {min(known)} to {max(known)} are built in."
    )
