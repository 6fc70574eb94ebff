"""Select mortality: death rates by attained age and policy year."""

import re
from math import nan

import pandas as pd

from alm.errors import InputError
from alm.files.columns import Column
from alm.files.headers import plain
from alm.files.tables import RawTable, row_problems
from alm.files.values import is_figure

_POLICY_YEAR = re.compile(r"(?:qx?_?)?(?:(?:policy_)?year|annee)_?(\d\d?)")
_ULTIMATE = re.compile(
    r"(qx?_?|taux_)?(ult|ultimate|ultime)(_rates?)?|qx|annees_suivantes|(qx?_?)?(year|annee)_?\d\d?_(and_over|(et_)?plus)"
)
_AT_ENTRY = re.compile(r"age_(at|a_la|a_l|d|de)_(entry|issue|souscription|entree|adhesion)|(entry|issue)_age")


def select_rates(raw: RawTable, age: Column) -> pd.DataFrame | None:
    """On (age, policy year), the last year being the ultimate one. None for a table of another kind.

    An empty select rate is the ultimate one. Everybody dies in the year after the last age.
    """
    years = {int(match[1]): header for header in raw.headers if (match := _POLICY_YEAR.fullmatch(header))}
    _refuse_ages_at_entry(raw, bool(years) or raw.has("seniority"))
    if years:
        headers = [years[year] for year in sorted(years)] + _ultimate_column(raw, years)
        select = (Column(name, "rate", 0, 1, default=nan) for name in headers[:-1])
        table, keys = raw.checked((age, *select, Column(headers[-1], "rate", 0, 1))), ["age"]
        found = sorted(year - 1 for year in years)
    elif raw.has("seniority") and raw.has("qx"):
        table = raw.checked((age, Column("seniority", "whole", 0, 100), Column("qx", "rate", 0, 1)))
        keys, found = ["age", "seniority"], sorted(set(table["seniority"]))
    else:
        return None
    if problems := row_problems(raw.source, "age", table["age"], table.duplicated(keys), "{} appears twice."):
        raise InputError(*problems)
    if found != list(range(len(found))):
        raise InputError(f"{raw.source}: give every policy year from the first, which is year 1, or seniority 0.")
    rates = table.set_index("age") if years else table.pivot(index="age", columns="seniority", values="qx")
    rates = rates.apply(lambda column: column.fillna(rates.iloc[:, -1]))
    rates.loc[rates.index.max() + 1] = 1.0
    return rates


def _ultimate_column(raw: RawTable, years: dict[int, str]) -> list[str]:
    """Any other column of figures after the first year might be the ultimate rates, so it is refused."""
    found = list(filter(_ULTIMATE.fullmatch, raw.headers))[:1]
    for at in range(raw.headers.index(years[min(years)]), len(raw.headers)):
        is_known = raw.headers[at] in (*years.values(), *found) or at in raw.positions("age")
        if not is_known and any(map(is_figure, raw.cells.rows[at])):
            raise InputError(
                f"{raw.source}: what is '{raw.cells.headers[at]}'? Name the ultimate rates q_ultimate, or remove it."
            )
    if not found:
        raw.folder.warn(f"{raw.source}: no column q_ultimate. The rates of year {max(years)} hold from then on.")
    return found


def _refuse_ages_at_entry(raw: RawTable, is_select: bool) -> None:
    above = [*raw.cells.headers, *(cell for row in raw.cells.header.titles for cell in row)]
    in_brackets = sum("[x" in header.lower() for header in raw.cells.headers) > 1
    if in_brackets or (is_select and any(_AT_ENTRY.search(plain(cell)) for cell in above)):
        raise InputError(
            f"{raw.source}: this select table is by age at entry. Give it by attained age, as age, q_year_1, q_year_2 "
            "and so on, and q_ultimate: the rates of policy year n move down by n - 1 rows."
        )
