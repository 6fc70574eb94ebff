"""Which Solvency II rules a case follows, and what those of 2027 do to its curve."""

from typing import Any

from alm.case.case import Case
from alm.case.markets import with_curves
from alm.case.stress import with_setting
from alm.curves.curve import Curve
from alm.curves.regulatory import (
    SMOOTHING_POINT,
    Extrapolation,
    Tenor,
    adjusted_2027,
    at_own_speed,
    extrapolated,
    volatility_adjustment_2027,
)
from alm.errors import Findings, InputError
from alm.regulation import RuleSet, rules_in_force, solvency_rules
from alm.settings.root import Settings
from alm.settings.solvency import LiquidTenor


def rule_set(settings: Settings) -> RuleSet:
    return rules_in_force(settings.valuation_date) if settings.solvency.rules == "auto" else settings.solvency.rules


def case_rules(case: Case) -> dict[str, Any]:
    """The tables of its rule set, with the shocks that the case calibrates for itself."""
    rules, own = solvency_rules(rule_set(case.settings)), case.calibration
    life = {name: shock for name, shock in own if name in rules["life"] and shock is not None}
    types = rules["equity"]["types"]
    more = 1.0 if own.equity_fall is None else own.equity_fall / types["type1"][0]
    return rules | {
        "life": rules["life"] | life,
        "equity": rules["equity"] | {"types": {kind: [fall * more, *rest] for kind, (fall, *rest) in types.items()}},
        "property": rules["property"] if own.property_fall is None else {"fall": own.property_fall},
    }


def extrapolation(settings: Settings) -> Extrapolation:
    solvency, given = settings.solvency, settings.solvency.liquid_tenors
    tail = Extrapolation(solvency.ufr, solvency.alpha) if solvency.alpha else Extrapolation(solvency.ufr)
    if given:
        _check_tenors(given)
    tenors = tuple(Tenor(m, given[m].weight, given[m].rate - given[SMOOTHING_POINT].rate) for m in sorted(given))
    return tail._replace(tenors=tenors) if tenors else tail


def _check_tenors(given: dict[int, LiquidTenor]) -> None:
    longest, total = len(solvency_rules("2027")["rates"]["up"]), sum(tenor.weight for tenor in given.values())
    if min(given) != SMOOTHING_POINT or max(given) > longest:
        raise InputError(
            f"solvency.liquid_tenors: give the maturity of {SMOOTHING_POINT} years, and longer ones up to {longest}."
        )
    if abs(total - 1) > 1e-6:
        raise InputError(f"solvency.liquid_tenors: the weights add up to {total:.6g}, not 1.")


def curves_of_2027(settings: Settings, basic: Curve, adjusted: Curve, findings: Findings) -> tuple[Curve, Curve]:
    """The basic and the valuation curve. A file of a date under those rules is already extrapolated their way."""
    own, tail = settings.solvency.volatility_adjustment, extrapolation(settings)
    published = settings.curve.file is not None and rules_in_force(settings.valuation_date) == "2027"
    adjustment = float(adjusted.rates[0] - basic.rates[0])
    if own and settings.curve.va:
        adjustment = volatility_adjustment_2027(
            own.risk_corrected_spread, own.sensitivity_ratio, own.country_spread, own.country_debt_share
        )
    elif own:
        findings.warn("solvency.volatility_adjustment is not used, since curve.va is false.")
    elif adjustment and not published:
        adjustment *= (
            solvency_rules("2027")["volatility_adjustment"]["share"]
            / solvency_rules("current")["volatility_adjustment"]["share"]
        )
        findings.warn(
            f"solvency.volatility_adjustment is left out: today's spread and a ratio of 1 give {adjustment:.3%}."
        )
    if published and not (own and settings.curve.va) and settings.solvency.alpha is None:
        return basic, adjusted
    if not published:
        basic = extrapolated(basic, tail)
    elif settings.solvency.alpha:
        basic = at_own_speed(basic, tail)
    return adjusted_2027(basic, tail, 0.0), adjusted_2027(basic, tail, adjustment)


def under_2027(case: Case, findings: Findings) -> Case:
    """A case of the current rules under those of 2027. Market values stay: only the method changes."""
    basic, curve = curves_of_2027(case.settings, case.basic_curve, case.curve, findings)
    return with_setting(with_curves(case, basic, curve), "solvency.rules", "2027")
