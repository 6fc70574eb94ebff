"""The credit quality of a line, and the kind of its issuer."""

import re

import numpy as np
import pandas as pd

from alm.arrays import Ints
from alm.regulation import solvency_rules

UNRATED = -1


def quality_step(rating: str) -> int | None:
    """From `AA-`, `Baa2` or a step from 0 to 6. UNRATED for an empty cell or `NR`; None for anything else."""
    text = rating.strip().upper()
    if text in ("", "NR", "UNRATED"):
        return UNRATED
    if re.fullmatch("[0-6]", text):
        return int(text)
    return solvency_rules("current")["credit_quality"]["steps"].get(re.sub("[-+123]$", "", text))


def quality_steps(lines: pd.DataFrame) -> Ints:
    codes, ratings = pd.factorize(lines["rating"])
    return np.array([quality_step(rating) for rating in ratings], dtype=np.int64)[codes]


def _stated_kinds(bonds: pd.DataFrame) -> pd.Series:
    default = np.where(bonds["issuer"].str.lower() == "government", "government", "corporate")
    return bonds["type"].where(bonds["type"] != "", default)


def is_sovereign(bonds: pd.DataFrame) -> pd.Series:
    return _stated_kinds(bonds).isin(["government", "other_government"])


def in_euros(lines: pd.DataFrame) -> pd.Series:
    return lines["currency"].str.upper().isin(["", "EUR"])


def countries(bonds: pd.DataFrame) -> pd.Series:
    """Two capital letters; empty where the column holds anything else."""
    return bonds["country"].str.upper().where(bonds["country"].str.fullmatch("[A-Za-z]{2}"), "")


def issuer_kinds(bonds: pd.DataFrame) -> pd.Series:
    """The table that each line takes: `government`, which is exempt, `other_government`, `covered` or `corporate`.

    A state's bond takes the corporate table unless it is in that state's own currency (Art. 180 and 187). Without a
    `country`, the euro is taken as the currency of a `government` alone, and another one as the issuer's own only
    when `type` is given.
    """
    states, stated, country = solvency_rules("current")["states"], _stated_kinds(bonds), countries(bonds)
    euros, known = in_euros(bonds), country != ""
    domestic = np.where(euros, country.isin(states["euro_area"]), bonds["currency"].str.upper().str[:2] == country)
    presumed = np.where(euros, stated == "government", bonds["type"] != "")
    by_country = np.where(country.isin(states["euro_area"] + states["other_members"]), "government", "other_government")
    sovereign = np.where(np.where(known, domestic, presumed), np.where(known, by_country, stated), "corporate")
    return stated.where(~is_sovereign(bonds), sovereign)
