"""Which Solvency II rules a case follows, and what those of 2027 do to its curve."""

from dataclasses import replace
from typing import Any

from alm.case.case import Case
from alm.case.stress import with_setting
from alm.curves.curve import Curve
from alm.curves.regulatory import Extrapolation, extrapolated, volatility_adjustment_2027
from alm.errors import Findings
from alm.regulation import RuleSet, rules_in_force, solvency_rules
from alm.settings.root import Settings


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
    return Extrapolation(
        settings.solvency.ufr, settings.solvency.alpha or solvency_rules("2027")["extrapolation"]["alpha"]
    )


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
    return extrapolated(basic, tail), extrapolated(basic, tail, adjustment)


def under_2027(case: Case, findings: Findings) -> Case:
    """A case of the current rules under those of 2027. Market values stay: only the method changes."""
    basic, curve = curves_of_2027(case.settings, case.basic_curve, case.curve, findings)
    case = replace(case, curve=curve, va_gap=curve.rates - basic.rates, scenarios=case.scenarios.on_curve(curve))
    return with_setting(case, "solvency.rules", "2027")
