"""What a closing adds to the central valuation."""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

from alm.arrays import Floats
from alm.case.case import Case
from alm.case.rule_sets import case_rules, rule_set, under_2027
from alm.case.stress import with_setting
from alm.controls import Control, cautions
from alm.errors import Findings
from alm.fund.projection import Projection
from alm.ifrs.discounting import has_own_curve
from alm.ifrs.risk_adjustment import risk_adjustments
from alm.ifrs.warnings import ifrs_warnings
from alm.liabilities.pooling import Pool
from alm.regulation import solvency_rules
from alm.solvency.balance_sheet import BalanceSheet, Figures
from alm.solvency.business_lines import PART_OF
from alm.solvency.counterparties import REINSURERS, TYPE1, TYPE2, default_variants
from alm.solvency.deferred_tax import recoverable_tax_assets
from alm.solvency.embedded_value import bridge, embedded_value
from alm.solvency.exposures import CentralPath, Exposures
from alm.solvency.future_premiums import Payers, future_premium_profits, premium_variants
from alm.solvency.life_shocks import life_variants
from alm.solvency.market_shocks import market_variants
from alm.solvency.matching import durations, key_rate_variants, key_rates
from alm.solvency.reference import REFERENCE_DEFAULTS, reference_figures
from alm.solvency.reinsurance import Recoverables, recoverable_figures, with_reinsurers
from alm.solvency.risk_margin import drivers
from alm.solvency.risks import Risks
from alm.solvency.standing_alone import standing_alone
from alm.solvency.warnings import requirement_warnings, solvency_warnings
from alm.valuation.figures import Projected, Valuation, run_controls, valuation
from alm.valuation.variant import Variant

COMPARED = (
    "best_estimate",
    "risk_margin",
    "own_funds",
    "scr",
    "scr.market.interest",
    "mcr",
    "solvency_ratio",
    "mcr_ratio",
)


WITHOUT_A_MEASURE = (
    *("technical_provisions", *(f"technical_provisions.{part}" for part in PART_OF.values()), "excess_of_assets"),
    *("ring_fencing_deduction", "own_funds", "own_funds.tier1", "own_funds.restricted_tier1", "own_funds.tier2"),
    *("own_funds.tier3", "own_funds_for_mcr", "scr", "mcr", "solvency_ratio", "mcr_ratio"),
)
"""What S.22.01 and S.12.01 ask for without the transitional, and without the volatility adjustment."""


class Known(NamedTuple):
    """What the shocks and their figures need of the earlier stages."""

    exposures: Exposures
    ceded: Recoverables
    payers: list[Payers]


def parts_on_this_curve(case: Case) -> set[str]:
    """IFRS 17 on a curve of its own is a closing apart."""
    return {part for part in case.settings.outputs.parts if part != "ifrs" or not has_own_curve(case)}


def shock_variants(case: Case, known: Known) -> list[Variant]:
    """The table of runs that the parts asked for need. The embedded value and IFRS take the life shocks alone."""
    parts = parts_on_this_curve(case)
    life = life_variants(case, known.exposures.touched) if parts - {"policies"} else []
    if "solvency" not in parts:
        return life
    defaults = (TYPE1, TYPE2) if case.has_va else (TYPE1, TYPE2, REINSURERS)
    return [
        *market_variants(case),
        *life,
        *default_variants(with_reinsurers(case, known.ceded), defaults, case_rules(case)),
        *key_rate_variants(case),
        *premium_variants(case, known.payers),
    ]


def reference_variants(case: Case, known: Known) -> list[Variant]:
    """Those that the risk margin needs."""
    defaults = default_variants(with_reinsurers(case, known.ceded), REFERENCE_DEFAULTS, case_rules(case))
    return [*life_variants(case, known.exposures.touched), *defaults]


def reference_valuation(
    central: Projected, shocked: Mapping[str, Projected], pool: Pool, units: Floats | None, known: Known
) -> Valuation:
    """The risk margin alone, from runs with no volatility adjustment."""
    case, rules = central.case, solvency_rules(rule_set(central.case.settings))
    path, risks = (
        CentralPath.of(case, Projection.prepare(case, pool), units),
        Risks.of(central, shocked, known.ceded, rules),
    )
    figures = reference_figures(risks.case, valuation(central).estimates, risks.shocks, path, rules)
    return Valuation(figures, run_controls([central, *shocked.values()]))


def closing_figures(
    central: Projected,
    shocked: Mapping[str, Projected],
    pool: Pool,
    units: Floats | None,
    known: Known,
    reference: Valuation | None,
) -> Valuation:
    """`reference` is the `reference_valuation` of a case with a volatility adjustment. Without one, its own runs do."""
    case, figures = central.case, valuation(central).estimates | recoverable_figures(central, known.ceded)
    path = CentralPath.of(case, projection := Projection.prepare(case, pool), units)
    parts, rules = parts_on_this_curve(case), solvency_rules(rule_set(case.settings))
    risks = Risks.of(central, shocked, known.ceded, rules)
    if "solvency" in parts:
        margin = reference.estimates if reference else reference_figures(risks.case, figures, risks.shocks, path, rules)
        alone = standing_alone(central, shocked, known.ceded, risks, projection, units, path, rules)
        recoverable = recoverable_tax_assets(case, rules)
        sheet = BalanceSheet(case, central, dict(figures), risks, margin, path, *known[:2], rules, alone, recoverable)
        figures |= _prudential(sheet)
        figures |= future_premium_profits(central, shocked, known.payers)
        figures |= {f"tvog_rates_{way}": shocked[f"interest_{way}"].tvog() for way in ("up", "down")}
        figures |= durations(case, path) | key_rates(central, shocked)
    if "ifrs" in parts:
        run_off, settings = drivers(path, case.curve)[""], case.settings.ifrs.risk_adjustment
        life = risks.life_before_treaties.net
        figures |= risk_adjustments(settings, figures["best_estimate"], life, run_off, case.curve)
    if "embedded_value" in parts:
        figures |= embedded_value(central, figures, risks.whole["life"].net, path, known.exposures)
        if "solvency" in parts:
            figures |= bridge(figures, case.settings.solvency.debt)
    warnings = cautions(dict.fromkeys(requirement_warnings(figures), True))
    closed = Valuation(figures, [*run_controls([central, *shocked.values()]), *warnings])
    return closed.plus(Valuation({}, failed(reference))) if reference else closed


def _prudential(sheet: BalanceSheet) -> Figures:
    """Also without the surplus funds and without the transitional, which cost no run."""
    figures, solvency = sheet.figures(), sheet.case.settings.solvency
    if solvency.surplus_funds:
        without = sheet.without("surplus_funds", 0.0).figures()
        figures |= beside("without_surplus_funds", without, ("own_funds", "scr", "mcr", "solvency_ratio"))
    if solvency.transitional:
        figures |= beside("without_transitional", sheet.without("transitional", None).figures(), WITHOUT_A_MEASURE)
    return figures


def beside(prefix: str, figures: Figures, names: Iterable[str]) -> Figures:
    return {f"{prefix}.{name}": figures[name] for name in names if name in figures}


def closing_warnings(case: Case) -> list[str]:
    """What the standard formula and IFRS 17 have to assume of this case."""
    settings, found = case.settings, {"solvency": solvency_warnings(case), "ifrs": ifrs_warnings(case)}
    warnings = [text for part in settings.outputs.parts for text, applies in found.get(part, {}).items() if applies]
    later = Findings()
    if settings.solvency.compare_2027:
        under_2027(case, later)
    return warnings + later.warnings


def limited_to(case: Case, *parts: str) -> Case:
    """With these parts of a closing, and none of its comparisons."""
    case = with_setting(with_setting(case, "solvency.compare_2027", False), "ifrs.shock", None)
    return with_setting(with_setting(case, "outputs.key_rates", ()), "outputs.parts", parts)


def only_the_ratio(case: Case) -> Case:
    """For a closing beside the main one."""
    case = with_setting(with_setting(case, "solvency.va_impact", False), "solvency.epifp", False)
    return limited_to(with_setting(case, "statutory", None), "solvency")


def impact(current: Valuation, later: Valuation) -> Valuation:
    """The main figures under the rules of 2027, and their change on the same random numbers."""
    changes = {f"change_2027.{name}": later.estimates[name] - current.estimates[name] for name in COMPARED}
    return Valuation(beside("rules_2027", later.estimates, COMPARED) | changes, failed(later))


def failed(other: Valuation) -> list[Control]:
    return [control for control in other.controls if control.passed is False]
