"""Correlations between the moves of several histories."""

from collections.abc import Sequence
from itertools import combinations
from math import lcm
from typing import Any

import numpy as np
import pandas as pd

from alm.errors import InputError
from alm.settings.scenarios import DRIVERS
from alm.studies.calibration.fit import Fit
from alm.studies.calibration.history import MIN_MOVES, History


def common_moves(histories: Sequence[History], months: int | None) -> tuple[pd.DataFrame, int]:
    """Changes in rates and log returns of the others, on the dates that all share, and their step in months.

    The step is a month at least: markets close at different hours, which weakens daily correlations.
    """
    months = lcm(months or 1, *(history.months or 1 for history in histories))
    ending = max(histories, key=lambda history: history.months).every(months).dates[-1]
    columns = {}
    for history in (history.every(months, ending) for history in histories):
        levels = history.values if history.name == "rates" else history.values.map(np.log)
        columns[history.name] = levels.diff().iloc[1:][history.regular()]
    moves = pd.concat(columns, axis=1, join="inner")
    if len(moves) < MIN_MOVES:
        raise InputError(f"--history: the series share {len(moves)} moves. Correlations need {MIN_MOVES} or more.")
    return moves, months


def fit_correlations(histories: Sequence[History], months: int | None, window: int | None) -> Fit:
    """`window` is in years. Inflation is shown, but the generator draws its shocks on their own."""
    moves, months = common_moves(histories, months)
    order = [*DRIVERS, *sorted(set(moves) - set(DRIVERS))]
    pairs = list(combinations([name for name in order if name in moves], 2))
    found = pd.Series({f"{a}/{b}": moves[a].corr(moves[b]) for a, b in pairs}, name="correlation")
    table = found.to_frame().assign(standard_error=(1 - found**2) / np.sqrt(len(moves) - 1))
    span = f"{len(moves)} moves of {months} month{'s' * (months > 1)}, to {moves.index[-1]:%Y-%m-%d}"
    tables = {}
    if window:
        if not MIN_MOVES <= (size := 12 * window // months) <= len(moves):
            raise InputError(f"--window {window}: that is {size} moves. Give from {MIN_MOVES} to {len(moves)}.")
        rolling = pd.DataFrame({f"{a}/{b}": moves[a].rolling(size).corr(moves[b]) for a, b in pairs}).iloc[size - 1 :]
        table = table.assign(rolling_lowest=rolling.min(), rolling_highest=rolling.max())
        dates = pd.Index([f"{day:%Y-%m-%d}" for day in rolling.index], name="date")
        tables[f"Correlations over the last {window} years"] = rolling.set_axis(dates).reset_index()
    tables[f"Correlations of {span}"] = table.rename_axis("pair").reset_index()
    keys: dict[str, Any] = {}
    for (a, b), value in zip(pairs, found, strict=True):
        if b in DRIVERS:
            keys[f"{a}_{b}"] = value
        elif "inflation" not in (a, b):
            keys.setdefault("indices", {}).setdefault(b, {})[a] = value
    return Fit({"correlations": keys} if keys else {}, tables=tables)
