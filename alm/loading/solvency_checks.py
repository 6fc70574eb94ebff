"""Checks of what the standard formula reads in a case."""

from alm.assets.portfolio import Portfolio
from alm.assets.ratings import quality_step
from alm.case.rule_sets import rule_set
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
    ratings = {"cash_rating": solvency.cash_rating} | {
        f"counterparties.{n}.rating": c.rating for n, c in solvency.counterparties.items()
    }
    findings.problems += [
        f"solvency.{key}: {_NO_RATING.format(text)}" for key, text in ratings.items() if quality_step(text) is None
    ]
    if abs(solvency.symmetric_adjustment or 0) > equity["largest_adjustment"]:
        findings.problems.append(
            f"solvency.symmetric_adjustment: these rules keep it within {equity['largest_adjustment']:.0%}."
        )
    if solvency.compare_2027 and (rule_set(settings) == "2027" or "solvency" not in settings.outputs.parts):
        findings.problems.append(
            "solvency.compare_2027: it needs a closing with the solvency part, under the current rules."
        )
