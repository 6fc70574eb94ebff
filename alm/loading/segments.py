"""Putting each row in its segment of assumptions as it is read."""

from collections import Counter

import numpy as np
import pandas as pd

from alm.arrays import Bools
from alm.case import layouts
from alm.errors import Findings
from alm.files import values
from alm.files.headers import plain
from alm.files.where import holds
from alm.files.words import CHOICES, SEXES, YES_OR_NO
from alm.liabilities.products import SEGMENT, column_of
from alm.loading.unapplied import unapplied
from alm.settings.root import Settings
from alm.settings.sources import Wanted

PRODUCT = "product"
Condition = tuple[str, Wanted]
"""A column, and a value that a segment looks for in it."""


def tested_columns(settings: Settings) -> list[str]:
    return list(dict.fromkeys(name for segment in settings.assumptions.segments.values() for name in segment.where))


def with_segments(settings: Settings, product: str, points: pd.DataFrame, met: set[Condition]) -> pd.DataFrame:
    """A multi-support contract is still one row, so both its parts get its segment. `met` gains what rows meet."""
    if not (segments := settings.assumptions.segments):
        return points
    cells = {name: pd.factorize(column_of(points, name), use_na_sentinel=False) for name in tested_columns(settings)}

    def meets(column: str, wanted: tuple[Wanted, ...]) -> Bools:
        codes, distinct = cells[column]
        found = {value: _holds(product, column, pd.Series(distinct), value) for value in wanted}
        met.update((column, value) for value, rows in found.items() if rows.any())
        return np.any(list(found.values()), axis=0)[codes]

    number = np.zeros(len(points), np.int64)
    for position, segment in reversed(list(enumerate(segments.values(), start=1))):
        conditions = [meets(*each) for each in segment.where.items()]
        number[np.all([np.ones(len(points), bool), *conditions], axis=0)] = position
    names = pd.array(["", *segments], dtype="str")
    return points.drop(columns=PRODUCT, errors="ignore").assign(**{SEGMENT: names.take(number)})


def _holds(product: str, column: str, cells: pd.Series, wanted: Wanted) -> Bools:
    """The cells of our own columns are already converted, so the wanted value is read as they were."""
    if column == PRODUCT and plain(str(wanted)) == product:
        return np.ones(len(cells), bool)
    if column not in (each.name for each in layouts.MODEL_POINTS[product]):
        return holds(cells, wanted)
    word = str(int(wanted) if isinstance(wanted, bool) else wanted)
    words = SEXES if column.endswith("sex") else CHOICES.get(column, YES_OR_NO if column == "revisable" else {})
    word = words.get(plain(word), word)
    if cells.dtype.kind in "if":
        return np.isclose(cells, values.numbers(pd.Series([word], dtype="str"), None).iloc[0], rtol=1e-12, atol=0)
    return holds(cells.replace("", layouts.CHOICES.get(column, ("",))[0]), word if words else wanted)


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
            findings.warn(f"{place} takes no row of the book in force: {why}.")
        for column, wanted in segment.where.items() if products else ():
            for value in (value for value in wanted if (column, value) not in met):
                findings.warn(f"{place}.where: no row has '{value}' in {column}.")
        for warning in unapplied(segment, products, place):
            findings.warn(warning)
