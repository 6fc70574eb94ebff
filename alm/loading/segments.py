"""Putting each row in its segment of assumptions as it is read."""

from collections import Counter

import numpy as np
import pandas as pd

from alm.arrays import Bools
from alm.errors import Findings
from alm.files.where import holds
from alm.liabilities.products import SEGMENT
from alm.loading.unapplied import unapplied
from alm.settings.root import Settings
from alm.settings.sources import Wanted

PRODUCT = "product"


def tested_columns(settings: Settings) -> list[str]:
    return list(dict.fromkeys(name for segment in settings.assumptions.segments.values() for name in segment.where))


def with_segments(settings: Settings, product: str, points: pd.DataFrame) -> pd.DataFrame:
    """A multi-support contract is still one row, so both its parts get its segment."""
    if not (segments := settings.assumptions.segments):
        return points
    cells = {name: pd.factorize(points[name].astype("str").fillna("")) for name in tested_columns(settings)}

    def meets(column: str, wanted: tuple[Wanted, ...]) -> Bools:
        codes, distinct = cells[column]
        found = np.any([holds(pd.Series(distinct), value) for value in wanted], axis=0)
        return found[codes] | (column == PRODUCT and product in wanted)

    number = np.zeros(len(points), np.int64)
    for position, segment in reversed(list(enumerate(segments.values(), start=1))):
        number[np.all([np.ones(len(points), bool), *(meets(*each) for each in segment.where.items())], axis=0)] = (
            position
        )
    names = pd.array(["", *segments], dtype="str")
    return points.drop(columns=PRODUCT, errors="ignore").assign(**{SEGMENT: names.take(number)})


def check_segments(findings: Findings, settings: Settings, rows: Counter[tuple[str, str]], filled: set[str]) -> None:
    """`rows` is by segment and product, and `filled` names the columns that some row fills."""
    for name, segment in settings.assumptions.segments.items():
        place, products = f"assumptions.segments.{name}", [product for own, product in rows if own == name]
        if not products:
            empty = [column for column in segment.where if column not in filled and column != PRODUCT]
            why = (
                f"no table fills a column '{empty[0]}'" if empty else "none meets `where`, or an earlier segment has it"
            )
            findings.warn(f"{place} takes no row: {why}.")
        for warning in unapplied(segment, products, place):
            findings.warn(warning)
