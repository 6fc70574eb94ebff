"""Dated flows of many lines at once, and their value, yield and duration."""

from typing import NamedTuple

import numpy as np

from alm.arrays import Floats, Ints
from alm.curves.curve import Curve

SAME_DAY = 1e-9  # years
_LOWEST_YIELD = -0.1  # a line with days to run can show any yield, and must not get a long duration from it


class Flows(NamedTuple):
    """On (flow,). Each of the `lines` has at least one. Only a floater's coupons can be negative."""

    line: Ints
    time: Floats  # in years from today
    amount: Floats
    lines: int

    def times(self, factor: Floats | float) -> "Flows":
        """`factor` is on (flow,)."""
        return self._replace(amount=self.amount * factor)

    def total(self) -> Floats:
        return np.bincount(self.line, self.amount, self.lines).astype(float)

    def value(self, curve: Curve) -> Floats:
        return self.discounted(curve).total()

    def share_paid(self, value: Floats, curve: Curve) -> Floats:
        """The share of its flows with which each line is worth `value` on the curve: its spread pays for defaults."""
        return value / self.value(curve)

    def scaled_to(self, value: Floats, curve: Curve) -> "Flows":
        return self.times(self.share_paid(value, curve)[self.line])

    def discounted(self, curve: Curve) -> "Flows":
        return self.times(curve.price(self.time))

    def at(self, force: Floats) -> "Flows":
        """Discounted at a continuous rate for each line."""
        return self.times(np.exp(-force[self.line] * self.time))

    def force(self, value: Floats) -> Floats:
        """The continuous rate at which each line is worth `value`.

        Newton's method on the log of the price, which is convex and nearly straight in that rate. Negative flows
        are added to the value instead, so that the log always exists.
        """
        force, paid = np.zeros(self.lines), self.amount < 0
        received = self._replace(amount=np.maximum(self.amount, 0))
        owed = Flows(self.line[paid], self.time[paid], -self.amount[paid], self.lines)
        for _ in range(100):
            ins, outs = received.at(force), owed.at(force)
            price, cost = ins.total(), value + outs.total()
            gap = np.log(price / cost)
            force += gap / (ins.times(ins.time).total() / price - outs.times(outs.time).total() / cost)
            if np.abs(gap).max(initial=0) < 1e-9:  # the step just taken has squared it
                return force
        raise ArithmeticError("The effective yield of a bond did not converge.")

    def modified_duration(self, value: Floats) -> Floats:
        """-(dV/dy) / V, with y the annually compounded yield at which each line is worth `value`."""
        force = self.force(value)
        return self.at(force).times(self.time).total() / value * np.exp(-np.maximum(force, _LOWEST_YIELD))

    def at_a_wider_spread(self, value: Floats, rise: Floats) -> Floats:
        """Of flows that are discounted on a curve: each line's value when its annual spread has risen."""
        force = self.force(value)
        return self.at(force + np.log1p(rise * np.exp(-np.maximum(force, _LOWEST_YIELD)))).total()

    def split(self) -> Floats:
        """Of present values: each is shared between the two year ends around it, which keeps their mean date.

        On (line, year from 0). All of the first year goes to its end, since every path earns the same until then.
        """
        year = year_of(self.time)
        early, width = np.where(year > 1, np.maximum(year - self.time, 0), 0), year.max(initial=0) + 1
        places, parts = self.line * width + year, np.r_[1 - early, early] * np.tile(self.amount, 2)
        return np.bincount(np.r_[places, places - 1], parts, self.lines * width).astype(float).reshape(-1, width)


def year_of(time: Floats) -> Ints:
    """Year t runs from t-1, left out, to t."""
    return np.maximum(np.ceil(time - SAME_DAY), 1).astype(np.int64)
