"""Bond lines: their flows, prices and amortised cost, and the ladders that stand for all of them in the fund."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from alm.arrays import Bools, Floats, Ints
from alm.curves.curve import Curve


def bond_flows(coupon: Floats, maturity: Ints) -> Floats:
    """Annual coupons and the redemption of one euro of nominal, on (line, year from 1)."""
    year = np.arange(1, maturity.max(initial=0) + 1)
    return coupon[:, None] * (year <= maturity[:, None]) + (year == maturity[:, None])


def present_value(flows: Floats, curve: Curve) -> Floats:
    """Of flows on (line, year from 1)."""
    return flows @ curve.price(np.arange(1, flows.shape[1] + 1))


def is_linked(bonds: pd.DataFrame) -> Bools:
    return (bonds["indexation"] == "prices").to_numpy()


def contractual_flows(bonds: pd.DataFrame, expected_index: Floats) -> Floats:
    """For one euro of nominal, on (line, year from 1). Those of inflation-linked lines follow `expected_index`."""
    flows = bond_flows(bonds["coupon"].to_numpy(), bonds["maturity"].to_numpy())
    if is_linked(bonds).any():
        flows[is_linked(bonds)] *= expected_index[: flows.shape[1]]
    return flows


def risk_neutral_flows(bonds: pd.DataFrame, curve: Curve, expected_index: Floats) -> Floats:
    """Each line's flows, scaled so that the curve gives its market value: the spread pays for defaults."""
    flows = contractual_flows(bonds, expected_index)
    return flows * (bonds["market_value"].to_numpy() / present_value(flows, curve))[:, None]


def spreads(bonds: pd.DataFrame, curve: Curve, expected_index: Floats) -> Floats:
    """The s of each line for which its flows, discounted on the curve and by (1 + s)^-t, give its market value."""
    flows = contractual_flows(bonds, expected_index)
    discounted = flows * curve.price(np.arange(1, flows.shape[1] + 1))
    return effective_yield(discounted, (bonds["market_value"] / bonds["nominal"]).to_numpy())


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


def bond_ladder(flows: Floats, book_value: Floats, years: int) -> Ladder:
    """Of lines with `flows` on (line, year from 1), padded to `years` values."""
    totals = np.r_[0.0, flows.sum(axis=0)], amortised_cost(flows, book_value).sum(axis=0)
    return Ladder(*(np.pad(total, (0, years - len(total))) for total in totals))
