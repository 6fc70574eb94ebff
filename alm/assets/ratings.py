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
    return np.array([quality_step(rating) for rating in lines["rating"]], dtype=np.int64)


def issuer_kinds(bonds: pd.DataFrame) -> pd.Series:
    """`government` (of the EEA), `other_government`, `covered` or `corporate`."""
    default = np.where(bonds["issuer"].str.lower() == "government", "government", "corporate")
    return bonds["type"].where(bonds["type"] != "", default)
