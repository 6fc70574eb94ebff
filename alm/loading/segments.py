"""Putting each row in its segment of assumptions as it is read."""

from collections import Counter
from collections.abc import Callable

import numpy as np
import pandas as pd

from alm.arrays import Bools
from alm.case.layouts import MODEL_POINTS
from alm.errors import Findings
from alm.files.headers import names_of, plain
from alm.liabilities.products import SEGMENT
from alm.loading.selecting import PRODUCT, Condition, warn_of_unmet
from alm.loading.unapplied import unapplied
from alm.settings.root import Settings
from alm.settings.sources import Where

_OUR_COLUMNS = [column for layout in MODEL_POINTS.values() for column in layout]


def with_segments(settings: Settings, points: pd.DataFrame, meeting: Callable[[Where], Bools]) -> pd.DataFrame:
    """A multi-support contract is still one row, so both its parts get its segment."""
    if not (segments := settings.assumptions.segments):
        return points
    number = np.zeros(len(points), np.int64)
    for position, segment in reversed(list(enumerate(segments.values(), start=1))):
        number[meeting(segment.where)] = position
    return points.assign(**{SEGMENT: pd.array(["", *segments], dtype="str").take(number)})


def check_segments(
    findings: Findings, settings: Settings, rows: Counter[tuple[str, str]], filled: set[str], met: set[Condition]
) -> None:
    """`rows` is by segment and product, and `filled` names the columns that some row fills."""
    for name, segment in settings.assumptions.segments.items():
        place, products = f"assumptions.segments.{name}", [product for own, product in rows if own == name]
        if not products:
            empty = [column for column in segment.where if column not in filled and column != PRODUCT]
            why = (
                f"no table fills a column '{empty[0]}'" if empty else "none meets `where`, or an earlier segment has it"
            )
            ours = [column.name for column in _OUR_COLUMNS if empty and plain(empty[0]) in names_of(column.name)]
            if ours and ours[0] != empty[0]:
                why = f"the column '{empty[0]}' is called '{ours[0]}' in `where`"
            findings.warn(f"{place} takes no row of the book in force: {why}.")
        else:
            warn_of_unmet(findings, place, segment.where, met)
        for warning in unapplied(settings.assumptions, products, name):
            findings.warn(warning)
