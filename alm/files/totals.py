"""Telling the rows that add up other rows from the rows of data.

A row that calls itself a total is left out, and must be right. Any other is left out only if it is the sum, in each
column of amounts, of a run of rows just above or just below it, and if that is no likely coincidence.
"""

import re
from typing import NamedTuple

import numpy as np
import pandas as pd

from alm.arrays import Bools, Floats
from alm.errors import Findings, InputError
from alm.files import values
from alm.files.columns import Column
from alm.files.headers import plain
from alm.files.problems import named_rows
from alm.files.words import TOTAL

AMOUNTS = ("count", "reserve", "annuity", "nominal", "market_value", "book_value", "death_capital", "salary", "amount")
_BARE = re.compile("total|somme|sum")  # a company may be called so
_CERTAIN = re.compile(
    r"(.*_)?((sous|sub|ss|grand)_?tota(l|ls|ux)|totaux)(_.*)?|total(_(general|global|des?|du|la|l|of|actions|obligations"
    r"|immobilier|actifs?|passif|placements|portefeuille|contrats|lignes|equities|bonds|property|assets|portfolio))+"
)
_MOST_GUESSES = 5_000  # rows with no label that are tried one by one
_CURE = "Add the rows that are missing, or remove this one."


class _Signs(NamedTuple):
    """On (row,)."""

    labelled: Bools  # it holds a word such as `total`
    bare: Bools  # that word alone
    declared: Bools  # it can be nothing but a total
    incomplete: Bools  # it lacks a cell that a row of data must have


class Totals:
    """Of one table, which may come in pieces."""

    def __init__(self, findings: Findings, name: str) -> None:
        self._findings, self._name = findings, name
        self._cuts: list[Floats] = []  # the sums of the data, and its number of rows, before each total so far
        self._sums: Floats | float = 0.0
        self._stated: list[tuple[int, Floats, int]] = []  # each declared total: its row, its amounts and its cut

    def left_out(self, cells: pd.DataFrame, columns: dict[int, Column], amounts: pd.DataFrame, is_last: bool) -> Bools:
        """`columns` are those that are read, by position. `amounts` holds the numbers of those that add up."""
        x, is_whole = amounts.to_numpy(float), is_last and not self._cuts
        if is_whole and len(cells) < 2:
            return np.zeros(len(cells), bool)
        signs = _signs(cells, columns, x, is_last)
        found = signs.declared.copy()
        if x.shape[1]:
            self._cuts = self._cuts or [np.zeros(x.shape[1] + 1)]
            found |= self._proved(x, signs, amounts.columns != "count", is_last)
            if is_whole and not (found.any() and self._covers_all(x, found)):
                found |= self._unlabelled(cells, columns, x, signs, found)
            self._note(cells.index, x, found, signs.declared)
            if is_last:
                self._check_stated(amounts.columns)
            if is_whole:
                self._doubt(amounts, signs, found)
        if found.any():
            headings = _group_headings(cells, found, x)
            self._warn(cells.index[found], "a totals row, left out.", "totals rows, left out.")
            self._warn(cells.index[headings], "the heading of a group, left out.", "headings of groups, left out.")
            found |= headings
        return found

    def _warn(self, rows: pd.Index, one: str, several: str) -> None:
        if len(rows):
            self._findings.warn(f"{self._name}, {named_rows(rows)}: {one if len(rows) == 1 else several}")

    def _running(self, x: Floats, totals: Bools, counted: Bools) -> Floats:
        """On (row from 0 to the end, amount): what comes before, with the number of `counted` rows last."""
        data = np.c_[np.nan_to_num(x) * ~totals[:, None], counted]
        return self._sums + np.r_[np.zeros((1, data.shape[1])), data.cumsum(axis=0)]

    def _proved(self, x: Floats, signs: _Signs, is_money: Bools, is_last: bool) -> Bools:
        """Among the rows that have a label or lack a cell, those that are the sum of the rows up to another such."""
        tried = signs.labelled | (signs.incomplete & (signs.incomplete.sum() <= _MOST_GUESSES))
        tried &= ~signs.declared & (x[:, is_money] > 0).any(axis=1)
        found, marked = np.zeros(len(x), bool), np.flatnonzero(tried | signs.declared)
        if not tried.any():
            return found
        edges = np.r_[0, np.c_[marked, marked + 1].ravel(), [len(x)] * is_last].astype(int)
        cuts = np.r_[self._cuts, self._running(x, signs.declared, ~tried & ~signs.declared)[edges]]
        rows = [(row, len(self._cuts) + 1 + 2 * i) for i, row in enumerate(marked) if tried[row]]
        fewest = 1 if signs.declared.any() or signs.labelled[-1] or len(x) == 2 else 2
        for row, cut in (*rows, *rows[::-1], *rows):  # a total of totals shows once the others are known
            runs = np.r_[cuts[cut] - cuts[:cut], cuts[cut + 2 :] - cuts[cut + 1]]
            if not found[row] and (_equal(x[row], runs[:, :-1], runs[:, -1:]) & (runs[:, -1] >= fewest)).any():
                found[row], fewest = True, 1
                cuts[cut + 1 :, :-1] -= np.nan_to_num(x[row])
        return found

    def _covers_all(self, x: Floats, found: Bools) -> bool:
        sums = np.nansum(x[~found], axis=0)
        return bool(_equal(x[found], sums, len(x)).any() or _equal(x[found].sum(axis=0), sums, len(x)))

    def _unlabelled(
        self, cells: pd.DataFrame, columns: dict[int, Column], x: Floats, signs: _Signs, found: Bools
    ) -> Bools:
        """Complete rows under any name. They must be the first or last row, or divide the whole table into groups."""
        rest, more = np.flatnonzero(~found), np.zeros(len(x), bool)
        amounts = np.nan_to_num(x[rest])
        more[rest[_sums_of_groups(amounts)] if len(rest) > 2 else []] = True
        if not more.any() and len(rest) > 2:
            more[rest[::-1][_sums_of_groups(amounts[::-1])]] = True
        if not more.any():
            return more
        data = ~found & ~more
        verdict = signs.labelled[more].all() or _is_no_coincidence(cells[more], cells[data], columns, x[data])
        if verdict is None:
            why = "the sum of other rows, but counted as data. Remove a total, or call it one."
            self._warn(cells.index[more], f"it is {why}", f"each is {why}")
        return more & bool(verdict)

    def _note(self, rows: pd.Index, x: Floats, found: Bools, declared: Bools) -> None:
        if found.any():
            running = self._running(x, found, ~found)
            for row in np.flatnonzero(found):
                self._stated += [(rows[row], x[row], len(self._cuts))] * int(declared[row])
                self._cuts.append(running[row])
        self._sums = self._sums + np.r_[np.nansum(x[~found], axis=0), (~found).sum()]

    def _check_stated(self, names: pd.Index) -> None:
        cuts = np.array([*self._cuts, self._sums])
        for row, stated, cut in self._stated:
            for others in (cuts[[cut - 1, cut + 1]], cuts):  # nearly always a neighbour
                runs = np.abs(cuts[cut] - others)
                if _equal(stated, runs[:, :-1], runs[:, -1:], share=np.inf).any():
                    break
            else:
                nearest = runs[np.argmin(np.nansum(np.abs(runs[:, :-1] - stated), axis=1) + 1e300 * (runs[:, -1] == 0))]
                raise self._wrong(row, pd.Series(stated, names), nearest[:-1], _CURE)

    def _doubt(self, amounts: pd.DataFrame, signs: _Signs, found: Bools) -> None:
        """A first or last row with a label, that is about as large as all the others."""
        for row in {0, len(amounts) - 1} if (~found).sum() > 2 else ():
            if signs.labelled[row] and not found[row]:
                stated = amounts.iloc[row]
                others = (amounts[~found].sum() - stated).to_numpy()
                if (stated >= 0.9 * others).all() and signs.bare[row] and row:
                    raise self._wrong(amounts.index[row], stated, others, f"{_CURE} If it is no total, rename it.")
                if stated.between(0.9 * others, 2 * others).all():
                    self._findings.warn(
                        f"{self._name}, row {amounts.index[row]}: it looks like a total, but the other rows do not add "
                        "up to it, so it is counted as data."
                    )

    def _wrong(self, row: int, stated: pd.Series, sums: Floats, cure: str) -> InputError:
        worst = int(np.argmax(np.nan_to_num(np.abs(stated.to_numpy() - sums))))
        return InputError(
            f"{self._name}, row {row}, {stated.index[worst]}: the total is {stated.iloc[worst]:,.2f}, but the rows add "
            f"up to {sums[worst]:,.2f}. {cure}"
        )


def _equal(stated: Floats, sums: Floats, rows: Floats | int, share: float = 1e-4) -> Bools:
    """In every amount that is stated. Each row may have been rounded to the euro, up to that share of the sum."""
    rounding = np.minimum(np.sqrt(rows), share * (np.abs(sums) + 1e-9))
    return np.asarray(~(np.abs(stated - sums) > 0.01 + 1e-6 * np.abs(sums) + rounding).any(axis=-1))


def _signs(cells: pd.DataFrame, columns: dict[int, Column], x: Floats, is_last: bool) -> _Signs:
    labelled, bare, certain, incomplete, in_use = np.zeros((5, len(cells)), bool)
    for position, text in cells.items():
        column = columns.get(position)
        if column and not column.may_be_empty:
            incomplete |= (text == "").to_numpy()
        if (column and column.name == "issuer") or not values.has_letters(text):
            continue
        if (rows := text.str.contains(TOTAL).to_numpy()).any():
            names = text[rows].map(plain)
            labelled |= rows
            bare[rows] |= names.str.fullmatch(_BARE.pattern).to_numpy()
            certain[rows] |= names.str.fullmatch(_CERTAIN.pattern).to_numpy()
            in_use |= rows & bool(column)
            incomplete |= rows & bool(column and column.kind != "text")
    if _are_lives(columns) or not x.shape[1]:  # a column that is not read may well say `total` of a kind of surrender
        labelled &= in_use | incomplete
    has_amounts = ~np.isnan(x).all(axis=1)
    declared = labelled & (certain | (incomplete & (bare | has_amounts | (not x.shape[1]))))
    if is_last and len(cells):
        declared[-1] |= bare[-1] and in_use[-1]
        ids = [cells[position] for position, column in columns.items() if column.name == "id"]
        incomplete[-1] |= any(text.iloc[0] and not text.iloc[-1] for text in ids)
    return _Signs(labelled, bare, declared, incomplete)


def _are_lives(columns: dict[int, Column]) -> bool:
    return any(column.kind == "sex" for column in columns.values())


def _sums_of_groups(x: Floats) -> list[int]:
    """Their places, if the rows are groups that each end with their sum, and perhaps the sum of all after them."""
    if x[-1].any() and _equal(x[-1], x[:-1].sum(axis=0), len(x)):
        return [len(x) - 1]
    for fewest in (2, 1) if len(x) <= _MOST_GUESSES else ():
        found, start = [], 0
        while True:
            is_sum = _equal(x[start + 1 :], x[start:-1].cumsum(axis=0), len(x)) & x[start + 1 :].any(axis=1)
            if not is_sum[fewest - 1 :].any():
                break
            found.append(start + fewest + int(is_sum[fewest - 1 :].argmax()))
            start = found[-1] + 1
        is_closed = start == len(x) or (start == len(x) - 1 and _equal(x[-1], x[found].sum(axis=0), len(x)))
        if is_closed and 2 * len(found) < start:
            return [*found, *range(start, len(x))]
    return []


def _is_no_coincidence(sums: pd.DataFrame, data: pd.DataFrame, columns: dict[int, Column], x: Floats) -> bool | None:
    """Whether rows that equal the sums of others are totals. None when it is worth a warning, and no more."""
    if any((sums[position] == "").all() and (data[position] != "").all() for position in sums):
        return True
    distinct, in_two_ways = len(np.unique(x, axis=0)), bool((x != x[:, :1]).any())
    is_striking = distinct >= 5 and in_two_ways
    names = [position for position in sums if not sums[position].map(values.is_figure).any()]
    describes = any(c.default is None and c.name not in AMOUNTS for c in columns.values())
    if _are_lives(columns) or (describes and not names):
        return None if is_striking else False
    codes = [p for p in sums if p in names or (p in columns and columns[p].name == "id")]
    if codes and all(_shapes(sums[p]) <= _shapes(data[p]) and sums[p].str.contains(r"\d").all() for p in codes):
        return is_striking or None
    return distinct >= 3 or (distinct == 2 and in_two_ways) or None


def _shapes(text: pd.Series) -> set[str]:
    """E1 and E12 have one shape, and so do two ISIN codes."""
    return set(text.str.replace(r"\d+", "9", regex=True).str.replace(r"[A-Z][A-Z9]*9", "A9", regex=True))


def _group_headings(cells: pd.DataFrame, totals: Bools, x: Floats) -> Bools:
    """Rows of one cell that open the table or follow a total. The totals show that they hold no amount."""
    opens = np.r_[True, totals[:-1]] & ~totals & np.isnan(x).all(axis=1) & bool(x.shape[1])
    opens &= np.logical_or.accumulate(totals[::-1])[::-1]
    opens[opens] = (cells[opens] != "").sum(axis=1) == 1
    return opens
