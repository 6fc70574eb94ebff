"""What a closing adds to the central valuation."""

from collections.abc import Mapping

from alm.arrays import Floats
from alm.case.case import Case
from alm.case.rule_sets import rule_set, under_2027
from alm.case.stress import with_setting
from alm.errors import Findings
from alm.fund.projection import Projection
from alm.ifrs.risk_adjustment import risk_adjustments
from alm.ifrs.warnings import ifrs_warnings
from alm.liabilities.pooling import Pool
from alm.regulation import solvency_rules
from alm.solvency.assumed import left_to_defaults
from alm.solvency.balance_sheet import solvency_figures
from alm.solvency.embedded_value import bridge, embedded_value
from alm.solvency.exposures import CentralPath, Exposures
from alm.solvency.life_shocks import life_variants
from alm.solvency.market_shocks import market_variants
from alm.solvency.risk_margin import drivers
from alm.solvency.scr import losses, modules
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
    return [*(market_variants(case) if "solvency" in parts else []), *life]


def closing_figures(
    central: Projected, shocked: Mapping[str, Projected], pool: Pool, units: Floats | None, exposures: Exposures
) -> Valuation:
    case, figures = central.case, valuation(central).estimates
    path = CentralPath.of(case, Projection.prepare(case, pool), units)
    parts, rules = case.settings.outputs.parts, solvency_rules(rule_set(case.settings))
    charges = modules(case, losses(central, shocked), rules)
    if "solvency" in parts:
        figures |= solvency_figures(case, figures, charges, path, exposures, rules)
        figures |= {f"tvog_rates_{way}": shocked[f"interest_{way}"].tvog() for way in ("up", "down")}
    if "ifrs" in parts:
        run_off, settings = drivers(path.accounts, case.curve)[""], case.settings.ifrs.risk_adjustment
        figures |= risk_adjustments(settings, figures["best_estimate"], charges["life"].net, run_off, case.curve)
    if "embedded_value" in parts:
        figures |= embedded_value(central, figures, charges["life"].net, path, exposures)
        if "solvency" in parts:
            figures |= bridge(figures, case.settings.solvency.debt)
    return Valuation(figures, run_controls([central, *shocked.values()]))


def closing_warnings(case: Case) -> list[str]:
    """What the standard formula and IFRS 17 have to assume of this case."""
    assets, settings = case.assets, case.settings
    unnamed = sum(int((lines["issuer"] == "").sum()) for lines in (assets.bonds, assets.equities))
    no_adjustment = settings.solvency.symmetric_adjustment is None
    found: dict[str, dict[str, object]] = {
        "solvency": {
            "solvency.symmetric_adjustment is left out: the equity shock takes 0.": no_adjustment,
            f"Bond or equity lines with no issuer carry no concentration risk: {unnamed:,}.": unnamed,
            "The SCR is that of all funds together, with no adjustment for ring-fencing.": len(settings.funds) > 1,
            **left_to_defaults(case),
        },
        "ifrs": ifrs_warnings(case),
    }
    warnings = [text for part in settings.outputs.parts for text, applies in found.get(part, {}).items() if applies]
    later = Findings()
    if settings.solvency.compare_2027:
        under_2027(case, later)
    return warnings + later.warnings


def limited_to(case: Case, *parts: str) -> Case:
    """With these parts of a closing, and none of its comparisons."""
    case = with_setting(with_setting(case, "solvency.compare_2027", False), "ifrs.shock", None)
    return with_setting(case, "outputs.parts", parts)


def impact(current: Valuation, later: Valuation) -> Valuation:
    """The main figures under the rules of 2027, and their change on the same random numbers."""
    figures = {f"rules_2027.{name}": later.estimates[name] for name in COMPARED}
    figures |= {f"change_2027.{name}": later.estimates[name] - current.estimates[name] for name in COMPARED}
    return Valuation(figures, [control for control in later.controls if control.passed is False])
