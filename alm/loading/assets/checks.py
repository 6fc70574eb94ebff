"""Checks of what the standard formula reads in the lines of assets."""

import pandas as pd

from alm.assets.ratings import countries, in_euros, is_sovereign, issuer_kinds, quality_step
from alm.case.rule_sets import rule_set
from alm.errors import Findings
from alm.files.problems import row_problems
from alm.loading.assets.source import Source
from alm.regulation import solvency_rules
from alm.settings.root import Settings

NO_RATING = "'{}' is not a rating. Write one such as AA-, a step from 0 to 6, or NR."


def check_repeated_ids(findings: Findings, source: Source) -> None:
    """Two ring-fenced funds may hold the same asset."""
    source.refuse(
        findings, "id", source.lines.duplicated(["fund", "id"]) & (source.lines["id"] != ""), "'{}' appears twice."
    )


def check_lines(findings: Findings, settings: Settings, source: Source) -> None:
    """Also puts the `type` of each line in its one spelling."""
    lines, equity = source.lines, solvency_rules(rule_set(settings))["equity"]
    if lines.empty:
        return
    types = {"bonds": ("government", "other_government", "corporate", "covered"), "equities": tuple(equity["types"])}
    unknown = [rating for rating in lines["rating"].unique() if quality_step(rating) is None]
    source.refuse(findings, "rating", lines["rating"].isin(unknown), NO_RATING)
    if "currency" in lines:
        bad = ~lines["currency"].str.fullmatch("([A-Za-z]{3})?")
        source.refuse(findings, "currency", bad, "'{}' is not a code such as EUR.")
    if known := types.get(source.table):
        lines["type"] = lines["type"].str.lower().str.replace(r"^(type ?)?([12])$", r"type\2", regex=True)
        lines["type"] = lines["type"].replace({"souv": "government", "corp": "corporate"})
        source.refuse(findings, "type", ~lines["type"].isin(["", *known]), f"'{{}}' is not one of {', '.join(known)}.")
    if source.table == "bonds":
        _check_states(findings, source.name, lines)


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
