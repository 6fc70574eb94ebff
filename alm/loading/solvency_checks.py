"""Checks of what the standard formula reads in a case."""

import pandas as pd

from alm.assets.portfolio import Portfolio
from alm.assets.ratings import countries, in_euros, is_sovereign, issuer_kinds, quality_step
from alm.case.rule_sets import extrapolation, rule_set
from alm.errors import Findings
from alm.files.tables import row_problems
from alm.regulation import solvency_rules
from alm.settings.root import Settings

_NO_RATING = "'{}' is not a rating. Write one such as AA-, a step from 0 to 6, or NR."


def check_solvency(findings: Findings, settings: Settings, assets: Portfolio) -> None:
    """Also puts the `type` of each line in its one spelling."""
    solvency, equity = settings.solvency, solvency_rules(rule_set(settings))["equity"]
    types = {"bonds": ("government", "other_government", "corporate", "covered"), "equities": tuple(equity["types"])}
    for key, lines in assets.lines().items():
        name, codes = str(getattr(settings.assets, key)), lines["currency"]
        findings.problems += row_problems(
            name, "rating", lines["rating"], lines["rating"].map(quality_step).isna(), _NO_RATING
        )
        findings.problems += row_problems(
            name, "currency", codes, ~codes.str.fullmatch("([A-Za-z]{3})?"), "'{}' is not a code such as EUR."
        )
        if key in types:
            lines["type"] = lines["type"].str.lower().str.replace(r"^(type ?)?([12])$", r"type\2", regex=True)
            lines["type"] = lines["type"].replace({"souv": "government", "corp": "corporate"})
            why = f"'{{}}' is not one of {', '.join(types[key])}."
            findings.problems += row_problems(name, "type", lines["type"], ~lines["type"].isin(["", *types[key]]), why)
    _check_states(findings, str(settings.assets.bonds), assets.bonds)
    _check_ratings(findings, settings)
    findings.attempt(extrapolation, settings)
    if abs(solvency.symmetric_adjustment or 0) > equity["largest_adjustment"]:
        findings.problems.append(
            f"solvency.symmetric_adjustment: these rules keep it within {equity['largest_adjustment']:.0%}."
        )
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
    findings.problems += [f"{key}: {_NO_RATING.format(text)}" for key, text in ratings if quality_step(text) is None]


def _check_states(findings: Findings, name: str, bonds: pd.DataFrame) -> None:
    """Says how a state's bond is treated wherever its columns leave a doubt, or disagree."""
    sovereign, kinds, known = is_sovereign(bonds), issuer_kinds(bonds), countries(bonds) != ""
    doubts = (
        (
            "country",
            ~known & (bonds["country"] != ""),
            "'{}' is not a code of two letters such as FR, and is not used.",
        ),
        (
            "country",
            known & (kinds == "corporate"),
            "the bond is not in the own currency of {}, so it takes the corporate charges.",
        ),
        (
            "type",
            known & (kinds != "corporate") & (bonds["type"] != "") & (kinds != bonds["type"]),
            "'{}' does not fit the bond's country and currency, which decide.",
        ),
        (
            "currency",
            ~known & (kinds == "corporate"),
            lambda code: (
                f"{code or 'EUR'} may not be this state's own currency, so the bond takes the corporate charges. "
                "Give its `country`."
            ),
        ),
        (
            "currency",
            ~known & (kinds != "corporate") & ~in_euros(bonds),
            "{} is taken as this state's own currency, since its `type` is given. Give its `country` to be sure.",
        ),
    )
    for column, rows, why in doubts:
        for warning in row_problems(name, column, bonds[column], sovereign & rows, why):
            findings.warn(warning)
