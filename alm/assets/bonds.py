"""What bond lines promise, and what that is worth.

A line's `maturity` and `call` are in years, counted in its own coupon periods. Its market and book values include
the accrued coupon.
"""

from collections.abc import Callable
from typing import NamedTuple, Self

import numpy as np
import pandas as pd

from alm.arrays import Bools, Floats, Ints
from alm.assets.flows import SAME_DAY, Flows
from alm.curves.curve import Curve


def is_linked(bonds: pd.DataFrame) -> Bools:
    return (bonds["indexation"] == "prices").to_numpy()


class Bonds(NamedTuple):
    """The numbers of a table of bonds, on (line,)."""

    nominal: Floats
    market_value: Floats
    coupon: Floats  # a year. That of a floater is the one now running, or 0 if it is not known
    margin: Floats
    frequency: Floats
    maturity: Floats
    call: Floats  # NaN without one
    call_price: Floats
    floating: Bools
    linked: Bools
    called: Bools  # taken to be redeemed at the call
    expected_index: Floats  # (year from 1,) of prices, for the linked lines

    @classmethod
    def of(cls, table: pd.DataFrame, expected_index: Floats) -> Self:
        numbers = (table[name].to_numpy(float) for name in cls._fields[: cls._fields.index("floating")])
        floating, called = table["floating"].to_numpy() == 1, np.zeros(len(table), bool)
        return cls._make([*numbers, floating, is_linked(table), called, expected_index])

    def where(self, rows: Bools) -> "Bonds":
        return Bonds._make([*(values[rows] for values in self[:-1]), self.expected_index])

    @property
    def end(self) -> Floats:
        return np.where(self.called, self.call, self.maturity)

    @property
    def coupons_left(self) -> Ints:
        return np.maximum(np.ceil(self.maturity * self.frequency - SAME_DAY), 1).astype(np.int64)

    def running_coupon(self, curve: Curve) -> Floats:
        """A floater that gives none is taken to have been fixed at today's rate for its period."""
        today = (1 / curve.price(1 / self.frequency) - 1) * self.frequency + self.margin
        return np.where(self.floating & (self.coupon == 0), today, self.coupon)

    def accrued(self, curve: Curve) -> Floats:
        """In euros: the running coupon times the share of its period that has passed."""
        return self.nominal * self.running_coupon(curve) * (self.coupons_left / self.frequency - self.maturity).clip(0)

    def prices(self, time: Floats | Ints) -> Floats:
        """Expected prices, which rise evenly within a year."""
        logs = np.log(np.r_[1.0, self.expected_index])
        return np.exp(np.interp(time, np.arange(len(logs)), logs))

    def promised(self, curve: Curve) -> Flows:
        """In euros. A floating coupon that is not yet fixed is the forward rate of its period plus the margin."""
        count, period, end = self.coupons_left, 1 / self.frequency, self.end
        line = np.repeat(np.arange(len(count)), count)
        due = self.maturity[line] - (np.repeat(count.cumsum(), count) - 1 - np.arange(len(line))) * period[line]
        start = due - period[line]
        kept = (start < end[line] - SAME_DAY) | (start < SAME_DAY)
        line, start, time = line[kept], start[kept], np.minimum(due, end[line])[kept]
        amount = self.running_coupon(curve)[line] * (time - start)
        if (open_ := self.floating[line] & (start > SAME_DAY)).any():
            first, last = start[open_], time[open_]
            amount[open_] = curve.price(first) / curve.price(last) - 1 + self.margin[line[open_]] * (last - first)
        amount[np.diff(line, append=len(count)) > 0] += np.where(self.called, self.call_price, 1.0)
        if (indexed := self.linked[line]).any():
            amount[indexed] *= self.prices(time[indexed])
        return Flows(line, time, amount * self.nominal[line], len(count))

    def spreads(self, curve: Curve) -> Floats:
        """The continuous rate over the curve at which each line's flows give its market value."""
        return self.promised(curve).discounted(curve).force(self.market_value)

    def value(self, curve: Curve, spreads: Floats) -> Floats:
        return self.promised(curve).discounted(curve).at(spreads).total()

    def to_worst(self, curve: Curve) -> "Bonds":
        """A callable line is redeemed at its call or at its maturity, whichever leaves the holder the lower spread."""
        called, callable_ = np.zeros_like(self.called), ~np.isnan(self.call)
        if callable_.any():
            early, late = (self.where(callable_).redeemed(choice).spreads(curve) for choice in (True, False))
            called[callable_] = early < late
        return self._replace(called=called)

    def redeemed(self, at_the_call: bool) -> "Bonds":
        return self._replace(called=np.full(len(self.called), at_the_call))

    def revalued(self, curve: Curve, move: "Move") -> Floats:
        """Market values after a move of the markets from `curve`. The issuer then chooses again when to redeem."""
        worst, callable_ = self.to_worst(curve), ~np.isnan(self.call)
        values = move(worst, np.ones(len(callable_), bool))
        if callable_.any():
            chosen = worst.where(callable_)
            other = chosen._replace(called=~chosen.called)
            other = other._replace(market_value=other.value(curve, chosen.spreads(curve)))
            values[callable_] = np.minimum(values[callable_], move(other, callable_))
        return values


def plain_flows(coupon: Floats, maturity: Ints) -> Flows:
    """What bonds with fixed annual coupons and whole maturities promise, for one euro of nominal."""
    one, no = np.ones(len(coupon)), np.zeros(len(coupon), bool)
    bonds = Bonds(one, one, coupon, 0 * one, one, one * maturity, np.nan * one, one, no, no, no, np.zeros(0))
    return bonds.promised(Curve(np.zeros(1)))


Move = Callable[[Bonds, Bools], Floats]
"""The new market values of some lines, which are given with the rows of the table that they are."""


def to_curve(old: Curve, new: Curve) -> Move:
    """Each line keeps the ratio of its market value to the risk-free value of its flows."""

    def move(bonds: Bonds, _: Bools) -> Floats:
        return bonds.promised(old).share_paid(bonds.market_value, old) * bonds.promised(new).value(new)

    return move
