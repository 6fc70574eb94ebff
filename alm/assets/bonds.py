"""Bond lines: their flows, prices and amortised cost, and the ladders that stand for all of them in the fund."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from alm.arrays import Floats, Ints
from alm.curves.curve import Curve


def bond_flows(coupon: Floats, maturity: Ints) -> Floats:
    """Annual coupons and the redemption of one euro of nominal, on (line, year from 1)."""
    year = np.arange(1, maturity.max(initial=0) + 1)
    return coupon[:, None] * (year <= maturity[:, None]) + (year == maturity[:, None])


def present_value(flows: Floats, curve: Curve) -> Floats:
    """Of flows on (line, year from 1)."""
    return flows @ curve.price(np.arange(1, flows.shape[1] + 1))


def risk_neutral_flows(bonds: pd.DataFrame, curve: Curve) -> Floats:
    """Each line's flows, scaled so that the curve gives its market value: the spread pays for defaults."""
    flows = bond_flows(bonds["coupon"].to_numpy(), bonds["maturity"].to_numpy())
    return flows * (bonds["market_value"].to_numpy() / present_value(flows, curve))[:, None]


def effective_yield(flows: Floats, value: Floats) -> Floats:
    """The flat rate at which each line's flows are worth `value`.

    Newton's method on the log of the price, which is convex and nearly straight in the continuous rate.
    """
    year, force = np.arange(1, flows.shape[1] + 1), np.zeros(len(flows))
    for _ in range(100):
        discounted = flows * np.exp(-force[:, None] * year)
        price = discounted.sum(axis=1)
        change = np.log(price / value) * price / (discounted @ year)
        force += change
        if np.abs(change).max(initial=0) < 1e-14:
            return np.expm1(force)
    raise ArithmeticError("The effective yield of a bond did not converge.")


def amortised_cost(flows: Floats, book_value: Floats) -> Floats:
    """Book values on (line, year from 0): the flows still to come, at the line's effective yield."""
    discount = 1 / (1 + effective_yield(flows, book_value))
    book = np.zeros((len(flows), flows.shape[1] + 1))
    for year in reversed(range(flows.shape[1])):
        book[:, year] = (book[:, year + 1] + flows[:, year]) * discount
    return book


class Ladder(NamedTuple):
    """All lines together, on (year from 0). Sales are pro rata, so the lines need never be told apart."""

    flows: Floats
    book: Floats


def bond_ladder(bonds: pd.DataFrame, curve: Curve) -> Ladder:
    flows = risk_neutral_flows(bonds, curve)
    return Ladder(np.r_[0.0, flows.sum(axis=0)], amortised_cost(flows, bonds["book_value"].to_numpy()).sum(axis=0))
