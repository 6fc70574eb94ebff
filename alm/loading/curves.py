"""The risk-free curve, from whichever source the case names."""

import pandas as pd

from alm.case import layouts
from alm.curves import smith_wilson
from alm.curves.curve import Curve
from alm.errors import InputError
from alm.files.cells import is_workbook
from alm.files.folder import CaseFolder
from alm.files.tables import read_table, row_problems
from alm.loading.eiopa import is_term_structures, read_spot_curve, unrounded
from alm.settings.sources import CurveSource, SwapCurve


def read_curve(folder: CaseFolder, source: CurveSource) -> Curve:
    if source.file is None:
        assert source.swaps is not None
        return _from_swaps(folder, source.swaps, source.va)
    name = str(source.file)
    path = folder.locate(source.file if isinstance(source.file, str) else source.file.file)
    if is_workbook(path) and is_term_structures(path, name):
        published = read_spot_curve(path, name, source.country, source.va)
        if folder.valuation_date and published.reference_date not in (None, folder.valuation_date):
            folder.warn(
                f"{name}: the curve is of {published.reference_date}, but valuation_date is {folder.valuation_date}."
            )
        return unrounded(published, folder.locate(source.qb), source.qb, source.va) if source.qb else published.curve
    if source.va:
        raise InputError(f"curve.va: {source.file} holds one curve only. Give rates with the VA, and leave `va` out.")
    table = _sorted(source.file, read_table(folder, source.file, layouts.CURVE), "maturity")
    if table["maturity"].max() < 1:
        raise InputError(f"{source.file}: the curve needs a maturity of a year or more.")
    return Curve.interpolated(table["maturity"].to_numpy(), table["rate"].to_numpy())


def _from_swaps(folder: CaseFolder, swaps: SwapCurve, va: bool) -> Curve:
    table = _sorted(swaps.file, read_table(folder, swaps.file, layouts.SWAPS), "tenor")
    liquid = table[table["tenor"] <= swaps.last_liquid_point]
    if liquid["tenor"].max() != swaps.last_liquid_point:
        raise InputError(f"{swaps.file}: no swap at the last liquid point, {swaps.last_liquid_point} years.")
    if len(liquid) < len(table):
        folder.warn(f"{swaps.file}: swaps beyond the last liquid point, {swaps.last_liquid_point} years, are not used.")
    point = swaps.last_liquid_point + swaps.convergence_period
    rates = liquid["rate"].to_numpy() - swaps.credit_risk_adjustment
    fitted = smith_wilson.fit_swaps(liquid["tenor"].to_numpy(), rates, swaps.ufr, point, swaps.alpha)
    if va:
        if not swaps.volatility_adjustment:
            folder.warn("curve.va is true, but curve.swaps.volatility_adjustment is 0.")
        fitted = smith_wilson.with_volatility_adjustment(fitted, swaps.volatility_adjustment, point, swaps.alpha)
    return fitted.curve()


def _sorted(name: object, table: pd.DataFrame, column: str) -> pd.DataFrame:
    if problems := row_problems(name, column, table[column], table[column].duplicated(), "{:g} appears twice."):
        raise InputError(*problems)
    return table.sort_values(column)
