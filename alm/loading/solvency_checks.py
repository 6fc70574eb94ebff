"""Checks of what the standard formula reads in a case."""

from alm.assets.ratings import quality_step
from alm.case.rule_sets import extrapolation, rule_set
from alm.errors import Findings
from alm.loading.assets.checks import NO_RATING
from alm.regulation import solvency_rules
from alm.settings.root import Settings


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


def _check_ratings(findings: Findings, settings: Settings) -> None:
    solvency, units = settings.solvency, settings.assumptions.unit_linked
    ratings = [("solvency.cash_rating", solvency.cash_rating)]
    ratings += [(f"solvency.counterparties.{name}.rating", c.rating) for name, c in solvency.counterparties.items()]
    for key, mix in ({"mix": units.mix} | {f"mixes.{name}": mix for name, mix in units.mixes.items()}).items():
        ratings += [(f"assumptions.unit_linked.{key}.bond_ratings", rating) for rating in mix.rated_bonds]
    findings.problems += [f"{key}: {NO_RATING.format(text)}" for key, text in ratings if quality_step(text) is None]
