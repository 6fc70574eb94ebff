"""Checks of what the standard formula reads in a case."""

from alm.assets.ratings import quality_step
from alm.case.case import Case
from alm.case.rule_sets import extrapolation, rule_set
from alm.errors import Findings
from alm.loading.assets.checks import NO_RATING
from alm.regulation import solvency_rules
from alm.settings.root import Settings
from alm.settings.solvency import NOT_MODELLED, PlannedProfits
from alm.solvency.transitional import lawful_share


def check_solvency(findings: Findings, settings: Settings) -> None:
    solvency, equity = settings.solvency, solvency_rules(rule_set(settings))["equity"]
    _check_ratings(findings, settings)
    findings.attempt(extrapolation, settings)
    if abs(solvency.symmetric_adjustment or 0) > equity["largest_adjustment"]:
        findings.problems.append(
            f"solvency.symmetric_adjustment: these rules keep it within {equity['largest_adjustment']:.0%}."
        )
    if settings.outputs.key_rates and "solvency" not in settings.outputs.parts:
        findings.problems.append("outputs.key_rates: they need a closing with the solvency part.")
    if solvency.compare_2027 and (rule_set(settings) == "2027" or "solvency" not in settings.outputs.parts):
        findings.problems.append(
            "solvency.compare_2027: it needs a closing with the solvency part, under the current rules."
        )


def check_measures(findings: Findings, case: Case) -> None:
    """Those that a case asks for beside the standard formula."""
    settings, solvency, day = case.settings, case.settings.solvency, case.settings.valuation_date
    if isinstance(solvency.future_profits, PlannedProfits) and not settings.orsa.new_business:
        findings.problems.append("solvency.future_profits: the plan has no sales. Give orsa.new_business.")
    if (terms := solvency.transitional) and (terms.share or 0) > (most := lawful_share(day)) + 1e-12:
        findings.problems.append(f"solvency.transitional.share: in {day.year} it is {most:g} at most.")
    if solvency.va_impact and not case.has_va:
        findings.warn("solvency.va_impact is not used, since the curve has no volatility adjustment.")
    if solvency.surplus_funds and not any(sum(own.settings.fund.ppe) for own in case.ring_fenced().values()):
        findings.warn("solvency.surplus_funds counts nothing today, since there is no PPE.")
    computed = [name for name in solvency.given if name not in NOT_MODELLED]
    if computed and any(own.ring_fenced is True for own in settings.funds.values()):
        findings.problems.append(
            f"solvency.given.{computed[0]}: it cannot be split between ring-fenced funds. Remove it, or ring_fenced."
        )


def _check_ratings(findings: Findings, settings: Settings) -> None:
    solvency, units = settings.solvency, settings.assumptions.unit_linked
    ratings = [("solvency.cash_rating", solvency.cash_rating)]
    ratings += [(f"solvency.counterparties.{name}.rating", c.rating) for name, c in solvency.counterparties.items()]
    for key, mix in ({"mix": units.mix} | {f"mixes.{name}": mix for name, mix in units.mixes.items()}).items():
        ratings += [(f"assumptions.unit_linked.{key}.bond_ratings", rating) for rating in mix.rated_bonds]
    findings.problems += [f"{key}: {NO_RATING.format(text)}" for key, text in ratings if quality_step(text) is None]
