"""Reading the central scenario, and extending it beyond its table."""

from math import nan

import numpy as np
import pandas as pd

from alm.arrays import Floats
from alm.curves.curve import Curve
from alm.errors import InputError
from alm.files.columns import Column
from alm.files.folder import CaseFolder
from alm.files.tables import empty_table, read_table, row_problems
from alm.studies.pricing.inputs.assumptions import CentralSettings
from alm.studies.pricing.inputs.case import Central
from alm.studies.pricing.inputs.settings import PricingSettings

YEARS = 151
LAYOUT = (
    Column("year", "whole", 0, 2400),
    *(Column(name, "rate", -0.1, 0.3, default=nan) for name in ("euro_return", "annuity_return", "inflation")),
    Column("unit_linked_return", "rate", -0.6, 0.6, default=nan),
    Column("reduction", "rate", 0, 1, default=nan),
    Column("discount_factor", "rate", 0, 1.5, default=nan, above_low=True),
)


def read_central(folder: CaseFolder, settings: PricingSettings, curve: Curve) -> Central:
    given = settings.central
    table = _table(folder, settings) if given.table else empty_table(LAYOUT)
    forwards, nil = curve.forwards(YEARS), np.zeros(YEARS)

    def series(name: str, fallback: Floats) -> Floats:
        known, rate = table[name].dropna().to_numpy(), getattr(given, name)
        if not len(known):
            return fallback if rate is None else np.full(YEARS, rate)
        years = np.r_[np.arange(len(known)), len(known) - 1 + max(given.convergence_years, 1)]
        return np.interp(np.arange(YEARS), years, np.r_[known, known[-1] if rate is None else rate])

    euro = series("euro_return", forwards)
    return Central(
        euro_return=euro,
        annuity_return=series("annuity_return", euro),
        unit_linked_return=series("unit_linked_return", forwards),
        inflation=np.r_[0, series("inflation", nil)[1:]],
        reduction=np.r_[0, series("reduction", nil)[1:]],
        discount=_discount(table["discount_factor"].dropna().to_numpy(), given, curve),
    )


def _discount(known: Floats, given: CentralSettings, curve: Curve) -> Floats:
    years, rate = np.arange(YEARS), given.discount_rate
    if rate is None:
        return (Curve.from_prices(known[1:]) if len(known) > 1 else curve).price(years)
    known = known[:YEARS] if len(known) else np.ones(1)
    later = years[len(known) :]
    if given.discount_rate_is == "spot":
        return np.r_[known, (1 + rate) ** -later.astype(float)]
    return np.r_[known, known[-1] * (1 + rate) ** (len(known) - 1.0 - later)]


def _table(folder: CaseFolder, settings: PricingSettings) -> pd.DataFrame:
    source = settings.central.table
    assert source is not None
    table = read_table(folder, source, LAYOUT).sort_values("year")
    years, first = table["year"], table.head(1)
    problems = row_problems(source, "year", years, years.diff().fillna(1) != 1, "{} does not follow the year before.")
    why = f"it starts in {{}}, and the plan in {settings.first_year}. Start there, or count the years from 0 or 1."
    problems += row_problems(source, "year", first["year"], ~first["year"].isin([0, 1, settings.first_year]), why)
    for name, column in table.items():
        problems += row_problems(
            source, str(name), column, column.isna() & column.bfill().notna(), "the cell is empty."
        )
    if table.drop(columns="year").isna().all(axis=None):
        problems.append(f"{source}: none of its columns is one of {', '.join(column.name for column in LAYOUT[1:])}.")
    opening = first["discount_factor"]
    why = "{:g} must be 1: each factor is that of the year's start."
    problems += row_problems(source, "discount_factor", opening, (opening - 1).abs() > 1e-12, why)
    if problems:
        raise InputError(*problems)
    if first["reduction"].item() > 0:
        folder.warn(f"{source}: the first year's reduction is not used, since the whole census pays in that year.")
    return table
