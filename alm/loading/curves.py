"""The risk-free curve, from whichever source the case names."""

from pathlib import Path

import numpy as np
import pandas as pd

from alm.case import layouts
from alm.curves import smith_wilson
from alm.curves.curve import Curve
from alm.errors import InputError
from alm.files import as_of
from alm.files.columns import Layout
from alm.files.folder import CaseFolder
from alm.files.tables import RawTable, row_problems
from alm.files.values import years_of
from alm.files.workbooks import is_workbook
from alm.loading.eiopa import is_term_structures, read_spot_curve, unrounded
from alm.settings.root import Settings
from alm.settings.sources import CurveSource, SwapCurve, TableSource

_TERMS = r"(maturit(e|y)|tenor|term|terme|duree|echeance)s?(_(en_|in_)?(annees?|ans|years?))?"
_SPELLINGS = {"maturity": _TERMS, "tenor": _TERMS, "rate": r"(zero|spot|swap)_rate|taux_(zero_coupon|zero|spot|swap)"}


def read_curve(folder: CaseFolder, source: CurveSource) -> Curve:
    if source.file is None:
        assert source.swaps is not None
        return _from_swaps(folder, source.swaps, source.va)
    name = str(source.file)
    path = folder.locate(source.file if isinstance(source.file, str) else source.file.file)
    if is_workbook(path) and is_term_structures(path, name):
        if source.compounding != "annual":
            raise InputError(f"curve.compounding: {name} is EIOPA's, whose rates are annually compounded. Remove it.")
        published = read_spot_curve(path, name, source.country, source.va)
        if folder.valuation_date and published.reference_date not in (None, folder.valuation_date):
            folder.warn(
                f"{name}: the curve is of {published.reference_date}, but valuation_date is {folder.valuation_date}."
            )
        return unrounded(published, folder.locate(source.qb), source.qb, source.va) if source.qb else published.curve
    if source.va:
        raise InputError(
            f"curve.va: {source.file} holds one curve only, and the VA needs the basic curve beside it. "
            "Give an EIOPA workbook, or `curve.swaps` with its `volatility_adjustment`."
        )
    table = _rates(folder, source.file, layouts.CURVE)
    if table["maturity"].max() < 1:
        raise InputError(f"{source.file}: the curve needs a maturity of a year or more.")
    rates = table["rate"].to_numpy()
    return Curve.interpolated(
        table["maturity"].to_numpy(), rates if source.compounding == "annual" else np.expm1(rates)
    )


def _from_swaps(folder: CaseFolder, swaps: SwapCurve, va: bool) -> Curve:
    table = _rates(folder, swaps.file, layouts.SWAPS)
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


def _rates(folder: CaseFolder, source: TableSource, layout: Layout) -> pd.DataFrame:
    """By rising term, which is the first column. A row at the term 0 says nothing, and is left out."""
    term = layout[0].name
    raw = RawTable(folder, source, [column.name for column in layout], spellings=_SPELLINGS)
    for position in raw.positions(term)[:1]:
        raw.keep(years_of(raw.cells.rows[position]) != 0, position)
    table = raw.checked(layout)
    if problems := row_problems(source, term, table[term], table[term].duplicated(), "{:g} appears twice."):
        raise InputError(*problems)
    _check_date(folder, raw)
    return table.sort_values(term)


def _check_date(folder: CaseFolder, raw: RawTable) -> None:
    """Against the first place that gives one: a column, the titles and headers, or the name of the file."""
    texts = (
        [cell for i, header in enumerate(raw.headers) if header == "date" for cell in raw.cells.rows[i].unique()[:1]],
        [*(cell for row in raw.cells.header.titles for cell in row), *raw.cells.headers],
        [] if raw.source.where else [Path(raw.source.file).name, raw.source.sheet or ""],
    )
    for place, found in zip(("its column of dates", "its heading", "its name"), map(as_of.days_in, texts), strict=True):
        if len(found):
            as_of.warn_if_other(folder, f"{raw.name}: {place}", found)
            return


def with_ifrs_premiums(folder: CaseFolder, settings: Settings, basic: Curve) -> Settings:
    """A curve for IFRS 17 becomes its gap to the basic curve, so that it follows that curve under a stress."""
    if not settings.ifrs.curve or not (own := folder.attempt(read_curve, folder, settings.ifrs.curve)):
        return settings
    if own.last_maturity < settings.horizon:
        folder.problems.append(f"ifrs.curve: it ends at {own.last_maturity} years, before the horizon.")
    maturities = np.arange(1, basic.last_maturity + 1)
    gaps = dict(zip(maturities.tolist(), (own.rate(maturities) - basic.rates).tolist(), strict=True))
    ifrs = settings.ifrs.model_copy(update={"curve": None, "liquidity_premium": gaps})
    return settings.model_copy(update={"ifrs": ifrs})
