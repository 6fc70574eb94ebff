"""Select mortality: death rates by attained age and policy year."""

import re
from math import nan

import pandas as pd

from alm.errors import InputError
from alm.files.columns import Column
from alm.files.tables import RawTable, row_problems

_POLICY_YEAR = re.compile(r"(?:qx?_?)?(?:(?:policy_)?year|annee)_?(\d\d?)")
_ULTIMATE = re.compile(r"(?:qx?_?)?(?:ultimate|ultime)")


def select_rates(raw: RawTable, age: Column) -> pd.DataFrame | None:
    """On (age, policy year), the last year being the ultimate one. None for a table of another kind.

    An empty select rate is the ultimate one. Everybody dies in the year after the last age.
    """
    years = {int(found[1]): header for header in raw.headers if (found := _POLICY_YEAR.fullmatch(header))}
    if years:
        headers = [years[year] for year in sorted(years)] + list(filter(_ULTIMATE.fullmatch, raw.headers))
        table, keys = raw.checked((age, *(Column(name, "rate", 0, 1, default=nan) for name in headers))), ["age"]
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
