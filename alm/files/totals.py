"""Telling a totals row from a row of data."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from alm.errors import Findings, InputError
from alm.files.columns import Column
from alm.files.headers import plain
from alm.files.values import numbers

_LABELS = ("total", "totaux", "somme", "sum", "total_general", "grand_total")
_AMOUNTS = ("count", "reserve", "annuity", "nominal", "market_value", "book_value", "death_capital", "salary")


def without_totals(
    findings: Findings, name: str, texts: dict[Column, pd.Series], commas: bool | None, earlier: Mapping[str, float]
) -> pd.Index:
    """The rows, less the last one if it holds the totals of the others. A wrong total means that rows are missing.

    `earlier` holds the sums over the pieces of the file that came before.
    """
    rows = next(iter(texts.values())).index
    if len(rows) < 2:
        return rows
    last = {column: text.iloc[-1] for column, text in texts.items()}
    labelled = any(plain(cell) in _LABELS for column, cell in last.items() if column.name != "issuer")
    nameless = any(column.name == "id" and not cell and texts[column].iloc[0] for column, cell in last.items())
    incomplete = any(not cell and not column.may_be_empty for column, cell in last.items())
    if not (labelled or nameless or incomplete):
        return rows
    amounts = {
        c.name: numbers(texts[c], commas)
        for c in texts
        if c.name in _AMOUNTS and last[c] and plain(last[c]) not in _LABELS
    }
    slack = 1 if labelled else 0.01  # an unlabelled row may be a policy of one euro, or one head
    sums = {n: x.iloc[:-1].sum() + earlier.get(n, 0) for n, x in amounts.items()}
    wrong = [n for n, x in amounts.items() if not np.isclose(sums[n], x.iloc[-1], rtol=1e-6, atol=slack)]
    if not wrong and (amounts or labelled):
        findings.warn(f"{name}, row {rows[-1]}: a totals row, left out.")
        return rows[:-1]
    if labelled:
        stated, found = amounts[wrong[0]].iloc[-1], sums[wrong[0]]
        raise InputError(
            f"{name}, row {rows[-1]}, {wrong[0]}: the total is {stated:,.2f}, but the rows add up to {found:,.2f}."
        )
    return rows
