"""From calendar dates to years counted in coupon periods (actual/actual, as ICMA has it)."""

from datetime import date

import numpy as np
import pandas as pd

from alm.arrays import Floats, Ints

Days = np.ndarray  # of datetime64[D]


def years_until(days: pd.Series, today: date, maturity: pd.Series, frequency: Ints) -> Floats:
    """A whole period counts 1 / frequency, and a part of one counts by its days. NaN where a date is missing."""
    known, years = (days.notna() & maturity.notna()).to_numpy(), np.full(len(days), np.nan)
    then, last = (each[known].to_numpy().astype("datetime64[D]") for each in (days, maturity))
    now, months = np.full(len(then), today, "datetime64[D]"), 12 // frequency[known]
    years[known] = (_periods_before(now, last, months) - _periods_before(then, last, months)) / frequency[known]
    return years


def _periods_before(day: Days, maturity: Days, months: Ints) -> Floats:
    whole = (_month(maturity) - _month(day)).astype(np.int64) // months
    whole -= _coupon_date(maturity, whole * months) < day
    following, previous = _coupon_date(maturity, whole * months), _coupon_date(maturity, (whole + 1) * months)
    return whole + (following - day) / (following - previous)


def _coupon_date(maturity: Days, months_before: Ints) -> Days:
    """On the maturity's day of the month. A maturity at a month's end has its coupons at months' ends."""
    month = _month(maturity) - months_before
    first, last = month.astype("datetime64[D]"), (month + 1).astype("datetime64[D]") - 1
    same_day = np.minimum(first + (maturity - _month(maturity)), last)
    return np.where(_month(maturity + 1) > _month(maturity), last, same_day)


def _month(days: Days) -> np.ndarray:
    return days.astype("datetime64[M]")
