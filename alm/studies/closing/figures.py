"""What a closing adds to the central valuation."""

from collections.abc import Mapping

from alm.arrays import Floats
from alm.case.case import Case
from alm.case.rule_sets import case_rules, rule_set, under_2027
from alm.case.stress import with_setting
from alm.controls import Control, cautions
from alm.errors import Findings
from alm.fund.projection import Projection
from alm.ifrs.risk_adjustment import risk_adjustments
from alm.ifrs.warnings import ifrs_warnings
from alm.liabilities.pooling import Pool
from alm.regulation import solvency_rules
from alm.solvency.balance_sheet import solvency_figures
from alm.solvency.counterparties import REINSURERS, TYPE1, TYPE2, default_variants
from alm.solvency.embedded_value import bridge, embedded_value
from alm.solvency.exposures import CentralPath, Exposures
from alm.solvency.life_shocks import life_variants
from alm.solvency.market_shocks import market_variants
from alm.solvency.matching import durations, key_rate_variants, key_rates
from alm.solvency.reference import REFERENCE_DEFAULTS, reference_figures
from alm.solvency.risk_margin import drivers
from alm.solvency.scr import losses, modules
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


def shock_variants(case: Case, exposures: Exposures) -> list[Variant]:
    """Those that the parts asked for need: the embedded value and IFRS take the life shocks alone."""
    parts = case.settings.outputs.parts
    life = life_variants(case, exposures.touched) if set(parts) - {"policies"} else []
    if "solvency" not in parts:
        return life
    defaults = (TYPE1, TYPE2) if case.has_va else (TYPE1, TYPE2, REINSURERS)
    return [
        *market_variants(case),
        *life,
        *default_variants(case, defaults, case_rules(case)),
        *key_rate_variants(case),
    ]


def reference_variants(case: Case, exposures: Exposures) -> list[Variant]:
    """Those that the risk margin needs."""
    return [*life_variants(case, exposures.touched), *default_variants(case, REFERENCE_DEFAULTS, case_rules(case))]


def reference_valuation(
    central: Projected, shocked: Mapping[str, Projected], pool: Pool, units: Floats | None
) -> Valuation:
    """The risk margin alone, from runs with no volatility adjustment."""
    case, rules = central.case, solvency_rules(rule_set(central.case.settings))
    path = CentralPath.of(case, Projection.prepare(case, pool), units)
    figures = reference_figures(case, valuation(central).estimates, losses(central, shocked), path, rules)
    return Valuation(figures, run_controls([central, *shocked.values()]))


def closing_figures(
    central: Projected,
    shocked: Mapping[str, Projected],
    pool: Pool,
    units: Floats | None,
    exposures: Exposures,
    reference: Valuation | None,
) -> Valuation:
    """`reference` is the `reference_valuation` of a case with a volatility adjustment. Without one, its own runs do."""
    case, figures, shocks = central.case, valuation(central).estimates, losses(central, shocked)
    path = CentralPath.of(case, Projection.prepare(case, pool), units)
    parts, rules = case.settings.outputs.parts, solvency_rules(rule_set(case.settings))
    charges = modules(case, shocks, rules)
    if "solvency" in parts:
        margin = reference.estimates if reference else reference_figures(case, figures, shocks, path, rules)
        figures |= solvency_figures(case, figures, charges, margin, path, exposures, rules)
        figures |= {f"tvog_rates_{way}": shocked[f"interest_{way}"].tvog() for way in ("up", "down")}
        figures |= durations(case, path) | key_rates(central, shocked)
    if "ifrs" in parts:
        run_off, settings = drivers(path, case.curve)[""], case.settings.ifrs.risk_adjustment
        figures |= risk_adjustments(settings, figures["best_estimate"], charges["life"].net, run_off, case.curve)
    if "embedded_value" in parts:
        figures |= embedded_value(central, figures, charges["life"].net, path, exposures)
        if "solvency" in parts:
            figures |= bridge(figures, case.settings.solvency.debt)
    warnings = cautions(dict.fromkeys(requirement_warnings(figures), True))
    closed = Valuation(figures, [*run_controls([central, *shocked.values()]), *warnings])
    return closed.plus(Valuation({}, _failed(reference))) if reference else closed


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


def impact(current: Valuation, later: Valuation) -> Valuation:
    """The main figures under the rules of 2027, and their change on the same random numbers."""
    figures = {f"rules_2027.{name}": later.estimates[name] for name in COMPARED}
    figures |= {f"change_2027.{name}": later.estimates[name] - current.estimates[name] for name in COMPARED}
    return Valuation(figures, _failed(later))


def _failed(beside: Valuation) -> list[Control]:
    return [control for control in beside.controls if control.passed is False]
