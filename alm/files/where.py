"""Picking the rows of a table by what a column holds."""

import difflib
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from alm.arrays import Bools
from alm.errors import Findings, InputError
from alm.files import values
from alm.files.cells import Cells
from alm.files.headers import folded
from alm.files.problems import named_rows
from alm.files.words import YES_OR_NO
from alm.settings.sources import Wanted

_MOST_COMPARED = 200  # distinct cells


def holds(cells: pd.Series, wanted: Wanted) -> Bools:
    """Text is compared without case or accents. A date, a number and a truth value match in any spelling."""
    codes, distinct = pd.factorize(cells)
    text = pd.Series(distinct, dtype="str").str.strip()
    if isinstance(wanted, bool):
        found = text.map(lambda cell: YES_OR_NO.get(folded(cell), cell)) == str(int(wanted))
    else:
        found = text.map(folded) == folded(str(wanted))
        if not isinstance(wanted, str):
            found |= values.numbers(text, values.shows_decimal_commas([text]) or None) == wanted
        if pd.notna(day := values.dates(pd.Series([str(wanted)])).iloc[0]):
            found |= values.dates(text) == day
    return found.to_numpy(bool)[codes]


class Condition(NamedTuple):
    label: str
    position: int
    wanted: Sequence[Wanted]  # any one of them


def picked_rows(findings: Findings, name: str, pieces: Iterator[Cells], conditions: list[Condition]) -> Iterator[Cells]:
    """The rows that meet all the conditions. A value that no row holds may be misspelt, and is reported."""
    unmet = {(c.label, value): c.position for c in conditions for value in c.wanted}
    count = 0
    for cells in pieces:
        rows = cells.rows
        meets, may_meet = np.ones((2, len(rows)), bool)
        for label, position, wanted in conditions:
            found = {value: holds(rows[position], value) for value in wanted}
            unmet = {key: at for key, at in unmet.items() if not (key[0] == label and found[key[1]].any())}
            meets &= (is_met := np.any(list(found.values()), axis=0))
            may_meet &= is_met | (rows[position].str.strip() == "").to_numpy()
            _warn_of_near_misses(findings, f"{name}, {label}", rows[position][~is_met], wanted)
        if (blank := may_meet & ~meets).any():
            findings.warn(f"{name}, {named_rows(rows.index[blank])}: left out, for an empty cell that `where` tests.")
        count += meets.sum()
        yield cells._replace(rows=rows[meets]) if conditions else cells
    reasons = [
        f"{name}, where: no row has '{value}' in {label}. It holds: {', '.join(rows[at].drop_duplicates().head(10))}."
        for (label, value), at in unmet.items()
    ]
    if conditions and not count:
        raise InputError(*reasons or [f"{name}, where: no row meets all the conditions at once."])
    for reason in reasons:
        findings.warn(reason)


def _warn_of_near_misses(findings: Findings, place: str, left_out: pd.Series, wanted: Sequence[Wanted]) -> None:
    """Such as `Actions` beside `Action`. Codes and dates differ little by nature, so only words are compared."""
    words = [folded(value) for value in wanted if isinstance(value, str) and not any(map(str.isdigit, value))]
    for row, cell in left_out.drop_duplicates().head(_MOST_COMPARED).items() if words else ():
        if close := difflib.get_close_matches(folded(cell), words, n=1, cutoff=0.9):
            findings.warn(f"{place}: '{cell}', first in row {row}, is left out, though it nearly spells '{close[0]}'.")
