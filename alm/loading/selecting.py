"""Which rows of model points meet a `where`."""

from collections.abc import Callable

import numpy as np
import pandas as pd

from alm.arrays import Bools
from alm.case import layouts
from alm.errors import Findings
from alm.files import values
from alm.files.headers import plain
from alm.files.where import holds
from alm.files.words import CHOICES, SEXES, YES_OR_NO
from alm.liabilities.products import column_of
from alm.settings.root import Settings
from alm.settings.sources import Wanted, Where

PRODUCT = "product"
Condition = tuple[str, Wanted]
"""A column, and a value that is looked for in it."""


def tested_columns(settings: Settings) -> list[str]:
    wheres = [segment.where for segment in settings.assumptions.segments.values()]
    wheres += [treaty.where for treaty in settings.reinsurance.values()]
    return list(dict.fromkeys(name for where in wheres for name in where))


def selector(settings: Settings, product: str, points: pd.DataFrame, met: set[Condition]) -> Callable[[Where], Bools]:
    """It gives the rows that meet all the conditions of a `where`. `met` gains those that some row meets."""
    cells = {name: pd.factorize(column_of(points, name), use_na_sentinel=False) for name in tested_columns(settings)}

    def meets(column: str, wanted: tuple[Wanted, ...]) -> Bools:
        codes, distinct = cells[column]
        found = {value: _holds(product, column, pd.Series(distinct), value) for value in wanted}
        met.update((column, value) for value, rows in found.items() if rows.any())
        return np.any(list(found.values()), axis=0)[codes]

    return lambda where: np.all([np.ones(len(points), bool), *(meets(*each) for each in where.items())], axis=0)


def _holds(product: str, column: str, cells: pd.Series, wanted: Wanted) -> Bools:
    """The cells of our own columns are already converted, so the wanted value is read as they were."""
    if column == PRODUCT and plain(str(wanted)) == product:
        return np.ones(len(cells), bool)
    if column not in (each.name for each in layouts.MODEL_POINTS[product]):
        return holds(cells, wanted)
    word = str(int(wanted) if isinstance(wanted, bool) else wanted)
    words = SEXES if column.endswith("sex") else CHOICES.get(column, YES_OR_NO if column in layouts.FLAGS else {})
    word = words.get(plain(word), word)
    if cells.dtype.kind in "if":
        cells = cells.fillna(0) if column == "seniority" else cells  # a contract that has none is taken to be new
        return np.isclose(cells, values.numbers(pd.Series([word], dtype="str"), None).iloc[0], rtol=1e-12, atol=0)
    return holds(cells.replace("", layouts.CHOICES.get(column, ("",))[0]), word if words else wanted)


def warn_of_unmet(findings: Findings, place: str, where: Where, met: set[Condition]) -> None:
    for column, wanted in where.items():
        for value in (value for value in wanted if (column, value) not in met):
            findings.warn(f"{place}.where: no row has '{value}' in {column}.")
