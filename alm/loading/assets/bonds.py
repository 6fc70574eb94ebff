"""From the columns of a table of bonds to the terms of its lines."""

import numpy as np
import pandas as pd

from alm.assets.bonds import Bonds, is_linked
from alm.assets.coupon_dates import years_until
from alm.assets.lines import new_lines
from alm.curves.curve import Curve
from alm.files.folder import CaseFolder
from alm.loading.assets.source import Source

LONGEST, PERPETUAL = 100, 50  # years
_PER_HUNDRED_FROM = 3.0  # a call price above this is for 100 of nominal


def check_terms(folder: CaseFolder, source: Source) -> None:
    """What the columns of the user's own table cannot mean together."""
    lines, today = source.lines, pd.Timestamp(folder.valuation_date)
    floats, zero_coupon, maturity = lines["floating"] == 1, lines["frequency"] == 0, lines["maturity_date"]
    price = lines["call_price"]
    for column, bad, why in (
        ("maturity", lines["maturity"].isna() & maturity.isna(), "give it, or the maturity_date."),
        ("maturity_date", maturity <= today, "{:%Y-%m-%d} has passed. Put a bond that is redeemed with the cash."),
        ("frequency", 12 % lines["frequency"].clip(lower=1) > 0, "{:g} coupons a year: write 0, 1, 2, 3, 4, 6 or 12."),
        ("coupon", lines["coupon"].isna() & ~floats & ~zero_coupon, "the cell is empty. Write 0 for no coupon."),
        ("frequency", zero_coupon & (floats | (lines["coupon"] > 0)), "0 is for a bond that pays no coupon."),
        ("margin", (lines["margin"].fillna(0) != 0) & ~floats, "{:g} needs a 1 under `floating`."),
        ("floating", floats & is_linked(lines), "a bond follows either the one-year rate or prices, not both."),
        ("call_price", price.notna() & lines["call_date"].isna(), "{:g} needs a call_date."),
        ("call_price", price.between(2, 50, "neither"), "{:g} is neither a share of the nominal nor a price for 100."),
        ("accrued_coupon", lines["accrued_coupon"].abs() > 0.25 * lines["nominal"], "{:,g} is over a year's coupon."),
    ):
        source.refuse(folder, column, bad, why)
    given = (maturity - today).dt.days / 365.25 - lines["maturity"]
    source.warn(folder, given.abs() > 1, "maturity and maturity_date are over a year apart. The date is used.")


def bond_lines(folder: CaseFolder, source: Source, curve: Curve) -> pd.DataFrame:
    """Years take the place of dates, and the accrued coupon joins both values.

    French accounts hold a bond without its accrued coupon (Code des assurances, R343-9), and carry that beside it.
    """
    given = source.lines
    lines = new_lines("bonds", given.assign(**_schedule(folder, source)))
    accrued = Bonds.of(lines, np.zeros(0)).accrued(curve)
    stated, in_book = given["accrued_coupon"], given["accrued_coupon"].fillna(pd.Series(accrued, given.index))
    if (total := in_book[stated.isna() & (lines["held_in"] == "")].sum()) > 0:
        folder.warn(
            f"{source.name}: {total:,.0f} of accrued coupons are taken to be in the market values and not in the book "
            "values, as French accounts have it. With a column accrued_coupon, they are in neither."
        )
    market, book = lines["market_value"] + stated.fillna(0), lines["book_value"] + in_book
    source.refuse(folder, "accrued_coupon", (stated < 0) & (np.minimum(market, book) <= 0), "{:,g} leaves no value.")
    return lines.assign(market_value=market, book_value=book)


def _schedule(folder: CaseFolder, source: Source) -> dict[str, object]:
    lines, today = source.lines, pd.Timestamp(folder.valuation_date)
    frequency, dates, calls = lines["frequency"].fillna(1).clip(lower=1), lines["maturity_date"], lines["call_date"]
    years = lines["maturity"].where(dates.isna())
    if dates.isna().all() and calls.isna().all():
        return {"maturity": years, "frequency": frequency}
    perpetual = dates > today + pd.DateOffset(years=LONGEST)
    source.warn(folder, perpetual, f"it is perpetual, and taken to be redeemed in {PERPETUAL} years, unless called.")
    years = years.mask(perpetual, PERPETUAL)
    whole = {n: today + pd.DateOffset(years=int(n)) for n in years.dropna().unique()}
    dates = dates.mask(years.notna(), pd.to_datetime(years.map(whole)))
    maturity, call = (years_until(days, today, dates, frequency.to_numpy(np.int64)) for days in (dates, calls))
    maturity = years.fillna(pd.Series(maturity, lines.index))
    source.refuse(folder, "call_date", (calls > dates) & ~perpetual, "{:%Y-%m-%d} is after the maturity.")
    source.warn(
        folder, calls <= today, "the call_date has passed, so the bond runs to its maturity. Give the next one."
    )
    price = lines["call_price"]
    return {
        "maturity": maturity,
        "frequency": frequency,
        "call": pd.Series(call, lines.index).where((calls > today) & (calls < dates)),
        "call_price": price.mask(price > _PER_HUNDRED_FROM, price / 100),
    }
