"""One variable of a scenario set, from a table in any layout whose axes show in its labels or in its base."""

import re
from math import inf, prod

import numpy as np
import pandas as pd
import xarray as xr

from alm.arrays import Floats
from alm.errors import InputError
from alm.files import values
from alm.files.columns import Column
from alm.files.folder import CaseFolder
from alm.files.headers import plain
from alm.files.problems import named_rows
from alm.files.tables import RawTable, row_problems
from alm.settings.sources import TableSource

_AXES = {
    "scenario": r"((n|no|num|numero|id)_(de_)?)?(scenarios?|scen|sc|simulations?|simu?|trajectoires?|paths?|trials?)"
    r"(_(id|no|number))?",
    "year": r"years?|annees?|an|t|time|temps|periode?|horizon|pas|date|(projection_year|annee_(de_)?projection)",
    "maturity": r"maturit(y|e|ies|es)|mat|tenor|term|terme|zc",
}
_VARIABLES = {
    "equity": r"equity|equities|actions?|stocks?",
    "property": r"property|immobilier|immo|real_estate",
    "inflation": r"inflation|cpi|ipc",
    "deflator": r"deflators?|deflateurs?|discount_factor",
    "zero_price": r"zero_price|zcb?|zero_coupon|curve|courbe|yield_curve",
}
_VALUE = r"values?|valeurs?|index|indice|level|niveau|rate|taux|price|prix"
_INITIALS = {"s": "scenario", "y": "year", "a": "year"}  # before a number
_STATISTIC = r"(?i)\s*(?:mean|average|moyenne|total|m[ée]diane?|min|max|[ée]cart.type|std)\s*"
_LONGEST = 150  # years


def read_array(
    folder: CaseFolder, source: TableSource, variable: str, axes: list[str], most: float = inf
) -> xr.DataArray:
    """On scenario and `axes`. Each of them has a column, but for one at most, whose labels run across.

    No value is further than `most` from 0.
    """
    keys = ["scenario", *axes]
    spellings = {key: _AXES[key] for key in keys} | {variable: _VARIABLES[variable], "value": _VALUE}
    raw = RawTable(folder, source, [*keys, "value"], numbered=True, spellings=spellings)
    _pick_variable(raw, variable)
    value = _value_column(raw, variable, keys)
    is_long = value and all(map(raw.has, axes))
    table = (_long if is_long else _wide)(
        raw, keys, Column(value if value and is_long else "value", "rate", -most, most)
    )
    why = "{:g} appears twice. If the file holds several variables, pick the rows of one with `where`."
    if problems := row_problems(source, "scenario", table["scenario"], table.duplicated(keys), why):
        raise InputError(*problems)
    if prod(table[key].nunique() for key in keys) > 10 * len(table) + 10_000:
        raise InputError(f"{source}: most values are missing. Give every {' and '.join(axes)} of every scenario.")
    if "maturity" in axes and (table := table[table["maturity"] > 0]).empty:
        raise InputError(f"{source}: no maturity is above 0.")
    return table.set_index(keys)["value"].sort_index().to_xarray().rename(str(source))


def _pick_variable(raw: RawTable, variable: str) -> None:
    """Where a column names the variable of each row."""
    for position, cells in raw.cells.rows.items():
        if len(cells) and not values.is_figure(cells.iloc[0]) and len(words := cells.unique()) <= 100:
            for pattern in (_VARIABLES[variable], rf"(.*_)?({_VARIABLES[variable]})(_.*)?"):
                if own := [word for word in words if re.fullmatch(pattern, plain(word))]:
                    raw.keep(cells.isin(own), position)
                    return


def _value_column(raw: RawTable, variable: str, keys: list[str]) -> str | None:
    """Of a long table: it has the name of the variable, or is called `value`, or mentions the variable."""
    mapped = [name for name in (variable, "value") if name in raw.source.columns and raw.positions(name)]
    if found := [*mapped, *(name for name in (variable, "value") if raw.positions(name))]:
        return found[0]
    mentions = [h for h in raw.headers if re.fullmatch(rf"(\D*_)?({_VARIABLES[variable]})(_\D*)?", h)]
    if len(mentions) == 1 and all(map(raw.has, keys)):
        raw.headers[raw.headers.index(mentions[0])] = "value"
        return "value"
    return None


def _long(raw: RawTable, keys: list[str], value: Column) -> pd.DataFrame:
    table = raw.checked((*(Column(key, "text") for key in keys), value))
    return pd.DataFrame({key: _axis(raw, key, table[key]) for key in keys} | {"value": table[value.name]})


def _wide(raw: RawTable, keys: list[str], value: Column) -> pd.DataFrame:
    _name_bare_columns(raw, keys)
    down = [key for key in keys if raw.has(key) and not _is_a_remark(raw, key, keys)]
    taken = {position for key in down for position in raw.positions(key)[:1]}
    labels = pd.Series({i: text.strip() for i, text in enumerate(raw.cells.headers) if i not in taken}, dtype="str")
    labels = labels[labels.str.fullmatch(r"\D{0,16}\d.*")]
    if len(figures := [i for i, label in labels.items() if values.is_figure(label)]) > 1:
        labels = labels[figures]
    if labels.empty or len(down) == len(keys) or (len(keys) > 2 and len(down) < 2):
        raise InputError(
            f"{raw.name}: expected a header of rising {keys[-1]} numbers, or columns {', '.join(keys)}, value."
        )
    _leave_statistics_out(raw)
    grid = raw.grid(labels.index.tolist(), value)
    across = _axis_across(raw, [key for key in keys if key not in down], labels, grid.to_numpy())
    rest = [key for key in keys if key not in (*down, across)]
    if rest == ["year"] and labels.index[0]:  # the years are on the left, whatever the corner says
        raw.headers[labels.index[0] - 1], down, rest = "year", ["year"], []
    table = raw.checked(tuple(Column(key, "text") for key in down))
    rows = {key: _axis(raw, key, table[key]) for key in down}
    rows |= {key: pd.Series(np.arange(len(table)) + float(key == "scenario"), table.index) for key in rest}
    points = _axis(raw, across, labels, in_header=True)
    if points.duplicated().any() or not (across == "scenario" or points.is_monotonic_increasing):
        raise InputError(
            f"{raw.name}: expected a header of rising {across} numbers, or columns {', '.join(keys)}, value."
        )
    long = pd.DataFrame(rows).loc[table.index.repeat(len(points))]
    return long.assign(**{across: np.tile(points, len(table)), "value": grid.loc[table.index].to_numpy().ravel()})


def _is_a_remark(raw: RawTable, key: str, keys: list[str]) -> bool:
    """Such as the date or the name of the run, the same on every row."""
    cells = [raw.cells.rows[position] for position in raw.positions(key)[:1] if raw.headers[position] != "scenario"]
    return len(keys) == 2 and any(len(column) > 1 and column.nunique() == 1 for column in cells)


def _name_bare_columns(raw: RawTable, keys: list[str]) -> None:
    """An index with no header. Its base, the same in every scenario, shows where the year 0 is."""
    first, rows = [cell.strip() for cell in raw.cells.headers], raw.cells.rows
    if keys != ["scenario", "year"] or len(first) < 2 or rows.empty or not all(map(values.is_figure, first)):
        return
    top = values.years_of(pd.Series(first)).to_numpy()
    if len(top) > 2 and (np.diff(top) == 1).all():
        return
    left = [np.r_[top[i], values.years_of(rows[i])] for i in (0, 1)]
    is_counted = np.array_equal(left[0] - left[0][0], np.arange(len(left[0]))) and left[0][0] in (0, 1)
    years, scenarios = [str(n) for n in range(len(first))], [f"scenario {n}" for n in range(1, len(first) + 1)]
    if _is_base(left[0]):
        raw.take_header_as_data(years)
    elif is_counted and _is_base(left[1]) and len(top) > 2:
        raw.take_header_as_data(["scenario", *years[:-1]])
    elif _is_base(top):
        raw.take_header_as_data(scenarios)
    elif is_counted and _is_base(top[1:]) and len(top) > 2:
        raw.take_header_as_data(["year", *scenarios[:-1]])


def _is_base(cells: Floats) -> bool:
    return bool(len(cells) > 1 and cells[0] > 0 and (cells == cells[0]).all())


def _leave_statistics_out(raw: RawTable) -> None:
    found = raw.cells.rows[0].str.fullmatch(_STATISTIC)
    if found.any():
        raw.folder.warn(f"{raw.name}, {named_rows(found.index[found])}: a statistic and no scenario, left out.")
        raw.keep(~found, 0)


def _axis_across(raw: RawTable, free: list[str], labels: pd.Series, grid: Floats) -> str:
    """Among the axes that have no column: the one that the labels or the corner name, or else the base shows."""
    if len(free) == 1:
        return free[0]
    before = raw.cells.headers[labels.index[0] - 1] if labels.index[0] else ""
    corner = [plain(part) for part in re.split(r"[\\/|]", before)]
    banner = raw.cells.header.headings[labels.index[0]].path[:-1]
    for word in (plain(re.sub(r"\d.*", "", labels.iloc[0])), *map(plain, banner), *corner[1:]):
        if named := [key for key in free if re.fullmatch(_AXES[key], word) or key == _INITIALS.get(word)]:
            return named[0]
    is_turned = free[1] == "year" and len(grid) > 1 and _is_base(grid[0]) and not _is_base(grid[:, 0])
    return free[0] if is_turned else free[1]


def _axis(raw: RawTable, key: str, labels: pd.Series, in_header: bool = False) -> pd.Series:
    """Numbers, from labels such as 3, `scenario_3`, `18M`, or for years a calendar year or a date."""
    codes, distinct = pd.factorize(labels)
    text = pd.Series(distinct, dtype="str")
    prefixes = text.str.replace(r"\d.*", "", regex=True)
    if prefixes.nunique() == 1 and re.search(r"[^\W\d_]", prefixes.iloc[0]):
        text = text.str.slice(len(prefixes.iloc[0]))
    numbers = values.years_of(text) * (raw.scale(key) or 1)
    if key == "scenario" and numbers.isna().all() and (text != "").all():  # names, in the order in which they come
        numbers = pd.Series(np.arange(1.0, len(text) + 1))
    if key == "year" and (today := raw.folder.valuation_date):
        days = (values.dates(text) - pd.Timestamp(today)).dt.days / 365.25
        numbers = days.round().where((days - days.round()).abs() < 0.05).fillna(numbers)
        numbers -= today.year * (numbers.min() >= today.year - 1)
    found = pd.Series(numbers.to_numpy()[codes], labels.index)
    why = f"'{{}}' is not a {key}, from 0 on."
    if (bad := ~(found >= 0)).any():
        place = [f"{raw.name}, header: {why.format(labels[bad].iloc[0])}"]
        raise InputError(*place if in_header else row_problems(raw.name, key, labels, bad, why))
    if key == "year" and "year" not in raw.source.columns and not in_header:
        _check_steps(raw, found)
    return found


def _check_steps(raw: RawTable, years: pd.Series) -> None:
    header = raw.headers[raw.positions("year")[0]]
    if re.fullmatch("time|temps|periode?|pas|t|horizon", header):
        if years.max() > _LONGEST:
            raise InputError(f"{raw.name}, {header}: {years.max():g} steps are too many to be years. Give yearly ones.")
        raw.folder.warn(f"{raw.name}: '{header}' is taken to count years.")
