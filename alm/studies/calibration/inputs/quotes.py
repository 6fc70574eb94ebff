"""Quotes of swaptions, bonds and calls."""

from math import nan

import pandas as pd

from alm.errors import InputError
from alm.files.columns import Column
from alm.files.folder import CaseFolder
from alm.files.values import years_of
from alm.studies.calibration.inputs.axes import has_tenors_down, terms_of
from alm.studies.calibration.inputs.table import UNITS, MarketTable, open_table

EXPIRY = ("expiry", "expiry_years", "expiration", "echeance", "exercice")
TENOR = ("tenor", "tenor_years")
VOLATILITY = ("volatility", "vol", "volatilite", "implied_volatility", "normal_vol", "black_vol")
PRICE = ("price", "price_pct", "prix", "cours")
COUPON, MATURITY = ("coupon", "coupon_pct"), ("maturity", "maturity_years")
MAX_NORMAL_VOLATILITY, MAX_BLACK_VOLATILITY, USUAL_BLACK_VOLATILITY = 0.05, 10, 0.02
MAX_UNIT_PRICE = 5
SWAPTION_UNITS = f"For Black volatilities give --black-shift. {UNITS}"


def read_swaptions(folder: CaseFolder, file: str, is_black: bool, scale: float | None) -> pd.DataFrame:
    """`expiry`, `tenor` and `volatility`, from one row a quote, or from a grid either way round."""
    raw = open_table(folder, file, EXPIRY, TENOR, VOLATILITY, numbered=True)
    highest = MAX_BLACK_VOLATILITY if is_black else MAX_NORMAL_VOLATILITY
    across = years_of(terms_of(pd.Series(raw.cells.headers, dtype="str"))).dropna()
    if across.empty:
        expiry, tenor, volatility = map(raw.named, (EXPIRY, TENOR, VOLATILITY))
        layout = Column(expiry, "text"), Column(tenor, "text"), Column(volatility, "rate", 0, highest, above_low=True)
        quotes = raw.scaled(layout, [volatility], scale, SWAPTION_UNITS).set_axis(
            ["expiry", "tenor", "volatility"], axis=1
        )
    else:
        quotes = _from_grid(raw, across.index.tolist(), highest, scale)
    quotes["expiry"], tenors = raw.years(quotes["expiry"]), raw.years(quotes["tenor"])
    raw.refuse(quotes["tenor"], tenors % 1 > 0, "'{}' is not a whole number of years.")
    quotes["tenor"] = tenors.astype(int)
    raw.refuse(quotes["tenor"], quotes.duplicated(["expiry", "tenor"]), "{} is already quoted at this expiry.")
    if is_black and quotes["volatility"].median() < USUAL_BLACK_VOLATILITY:
        raise InputError(f"{file}: these look like normal volatilities. Leave --black-shift out.")
    return quotes.sort_values(["expiry", "tenor"], ignore_index=True)


def _from_grid(raw: MarketTable, positions: list[int], highest: float, scale: float | None) -> pd.DataFrame:
    if positions[0] == 0:
        raise InputError(f"{raw.name}: expected a column of expiries before the tenors.")
    corner, labels = positions[0] - 1, pd.Series(raw.cells.headers, dtype="str")[positions]
    headings, title = raw.cells.header.headings, [cell for row in raw.cells.header.titles[-1:] for cell in row]
    over = [text for position in positions for text in headings[position].path[:-1]] + title[corner + 1 :]
    said = headings[corner].path or title[: corner + 1] or [""]
    turned = has_tenors_down(raw.name, said[-1], over, raw.cells.rows[corner], labels)
    down, across = ("tenor", "expiry") if turned else ("expiry", "tenor")
    raw.headers[corner] = down
    terms = dict(zip((raw.headers[position] for position in positions), terms_of(labels), strict=True))
    layout = Column(down, "text"), *(Column(name, "rate", 0, highest, nan, True) for name in terms)
    grid = raw.scaled(layout, list(terms), scale, SWAPTION_UNITS).rename(columns=terms)
    grid[down] = terms_of(grid[down])
    quotes = grid.melt(down, var_name=across, value_name="volatility", ignore_index=False)
    if empty := quotes["volatility"].isna().sum():
        raw.folder.warn(f"{raw.name}: empty cells are left out: {empty}.")
    return quotes.dropna()[["expiry", "tenor", "volatility"]]


def read_bonds(folder: CaseFolder, file: str, scale: float | None) -> pd.DataFrame:
    """`price` for one euro of nominal, `coupon` and `maturity`. The file's prices may be for 100."""
    raw = open_table(folder, file, PRICE, COUPON, MATURITY)
    price, coupon, maturity = map(raw.named, (PRICE, COUPON, MATURITY))
    layout = (
        Column(price, "rate", 0, 100 * MAX_UNIT_PRICE, above_low=True),
        Column(coupon, "rate", 0, 0.2),
        Column(maturity, "whole", 1, 100),
    )
    bonds = raw.scaled(layout, [coupon], scale).set_axis(["price", "coupon", "maturity"], axis=1)
    prices = bonds["price"] / (100 if bonds["price"].median() > MAX_UNIT_PRICE else 1)
    raw.refuse(bonds["price"], ~prices.between(0.05, MAX_UNIT_PRICE), "{:g} is no price for 100 of nominal, or for 1.")
    return bonds.assign(price=prices)


def read_calls(folder: CaseFolder, file: str, scale: float | None) -> pd.DataFrame:
    """`expiry` in years; and `volatility`, or else `price`, `strike` and `spot`."""
    expiries = (*EXPIRY, "expiry_days", *MATURITY)
    raw = open_table(folder, file, expiries, VOLATILITY, PRICE, ("strike", "spot"))
    expiry, volatility, price = map(raw.named, (expiries, VOLATILITY, PRICE))
    columns = {"volatility": Column(volatility, "rate", 0, 1, above_low=True)}
    if raw.has(price) and not raw.has(volatility):
        names = {"price": price, "strike": "strike", "spot": "spot"}
        columns = {key: Column(name, "number", 0, above_low=True) for key, name in names.items()}
    in_days = expiry == "expiry_days"
    first = Column(expiry, "number", 1, 36_500) if in_days else Column(expiry, "text")
    calls = raw.scaled((first, *columns.values()), [volatility], scale).set_axis(["expiry", *columns], axis=1)
    calls["expiry"] = calls["expiry"] / 365 if in_days else raw.years(calls["expiry"])
    raw.refuse(calls["expiry"], calls["expiry"].duplicated(), "{:g} is already quoted. Keep the call at the money.")
    return calls
