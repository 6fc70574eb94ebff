"""The savings thesis's projection as its chapter 6 describes it, with a switch for each error. No part of the product.

Where the text is silent: the opening bonds are new, each line of bonds is booked at one yield, and benefits go on
being paid when the assets have run out.
"""

from typing import NamedTuple

import numpy as np

from alm.liabilities.lapses import dynamic_lapse

COUPONS, TERMS, WEIGHTS = np.array([0.04, 0.03, 0.035]), np.array([30, 20, 10]), np.array([0.6, 0.2, 0.2])
RESERVE, PPE, CAPITALISATION_RESERVE, ASSETS, IN_EQUITIES = 435_869_036, 4_058_806, 2_926_709, 850e6, 0.15
GUARANTEE, PROFIT_SHARE, LOADING, LAPSES, EXPENSES, INFLATION = 0.02, 0.9, 0.0004, 0.04, 0.0017, 0.02
DIVIDENDS, SOLD_EACH_YEAR, TARGET_SPREAD, AGE = 0.02, 0.1, -0.001, 60


class Errors(NamedTuple):
    surplus_to_ppe: bool = True  # all spare cash goes to the PPE, which is also spent as cash
    cost_lost: bool = True  # shares sold for their gain bring in that gain alone
    reserve_charged_again: bool = True  # a negative capitalisation reserve is a charge in every year
    foresight: bool = True  # a path's curves are made of its own later short rates
    one_curve: bool = True  # every path is discounted on today's curve
    nothing_at_the_end: bool = True


class _Bonds:
    """Three lines, on (path, line). One that is redeemed is bought again."""

    def __init__(self, prices):
        self.left = TERMS.copy()
        self.book = np.tile(ASSETS * (1 - IN_EQUITIES) * WEIGHTS, (len(prices), 1))
        self.nominal = self.book / self.price(prices)

    def flows(self):
        years = np.arange(1, TERMS.max() + 1)[:, None]
        return COUPONS * (years <= self.left) + (years == self.left)

    def price(self, prices):
        return prices[:, : TERMS.max()] @ self.flows()

    def trade(self, amount, prices):
        """Buys by weight, or sells the newest line first. Returns the gain."""
        price, bought = self.price(prices), np.maximum(amount, 0)[:, None] * WEIGHTS
        self.nominal, self.book = self.nominal + bought / price, self.book + bought
        order = np.lexsort((TERMS, TERMS - self.left))
        sold = _in_turn((self.nominal * price)[:, order], -amount)[:, np.argsort(order)]
        gain = (sold * (self.nominal * price - self.book)).sum(axis=1)
        self.nominal, self.book = self.nominal * (1 - sold), self.book * (1 - sold)
        return gain

    def age(self, prices):
        """The coupons, and the amortisation."""
        unit = np.where(self.nominal > 0, self.book / np.maximum(self.nominal, 1e-300), 1)
        rate, years = np.zeros(unit.shape), np.arange(1, TERMS.max() + 1)[:, None]
        for _ in range(6):
            values = self.flows() * np.exp(-rate[:, None] * years)
            rate += np.log(values.sum(axis=1) / unit) * values.sum(axis=1) / (values * years).sum(axis=1)
        coupons = self.nominal * COUPONS
        amortised = self.book * np.expm1(rate) - coupons
        self.book, due = self.book + amortised, self.left == 1
        self.left = np.where(due, TERMS, self.left - 1)
        self.nominal = np.where(due, self.book / self.price(prices), self.nominal)
        return coupons.sum(axis=1), amortised.sum(axis=1)


class _Shares:
    """Values and costs on (path, lot)."""

    def __init__(self, paths):
        self.value, self.cost = np.full((2, paths, 1), ASSETS * IN_EQUITIES)

    def trade(self, amount):
        """Buys a lot, or sells the newest first. Returns the gain."""
        sold, bought = _in_turn(self.value[:, ::-1], -amount)[:, ::-1], np.maximum(amount, 0)
        gain = (sold * (self.value - self.cost)).sum(axis=1)
        self.value, self.cost = np.c_[self.value * (1 - sold), bought], np.c_[self.cost * (1 - sold), bought]
        return gain

    def gains(self):
        return np.maximum(self.value - self.cost, 0)

    def realise(self, share, cost_lost):
        """Sells that share of each lot that has a gain. Returns the gain; the cost buys shares again, or is lost."""
        sold = share * (self.gains() > 0)
        gain, cost = (sold * self.gains()).sum(axis=1), (sold * self.cost).sum(axis=1)
        self.value, self.cost = self.value * (1 - sold), self.cost * (1 - sold)
        for amounts in (self.value, self.cost):
            amounts[:, -1] += 0 if cost_lost else cost
        return gain


def _in_turn(amounts, wanted):
    """The share of each column that is taken, from the first on, to make up `wanted`."""
    before = amounts.cumsum(axis=1) - amounts
    return np.clip(wanted[:, None] - before, 0, amounts) / np.maximum(amounts, 1e-300)


def _curves(paths, foresight):
    if not foresight:
        return paths.zero_price
    deflator = np.c_[paths.deflator, paths.deflator[:, -1:] * paths.zero_price[:, -1]]
    later = np.lib.stride_tricks.sliding_window_view(deflator[:, 1:], paths.zero_price.shape[2], axis=1)
    return later / paths.deflator[:, :, None]


def best_estimates(case, paths, errors):
    """On (path,). `case` gives the curve, the life table and the law of dynamic lapses."""
    curves, count, horizon = _curves(paths, errors.foresight), len(paths), case.settings.horizon
    discount = case.curve.price(np.arange(horizon + 1))[None] if errors.one_curve else paths.deflator
    deaths = case.basis.mortality.death_rates(np.array([False]), np.array([AGE]), horizon)[0]
    bonds, shares, ppe = _Bonds(curves[:, 0]), _Shares(count), np.tile([PPE] + [0.0] * 7, (count, 1))
    reserve, buffer = np.full(count, float(RESERVE)), np.full(count, float(CAPITALISATION_RESERVE))
    value, cash, dynamic = np.zeros((3, count))
    has_lost, book = np.zeros(count, bool), ASSETS
    for t in range(1, horizon + 1):
        short, long = 1 / curves[:, t - 1, 0] - 1, curves[:, t, 9] ** -0.1 - 1
        in_bonds, in_shares = (bonds.nominal * bonds.price(curves[:, t - 1])).sum(axis=1), shares.value.sum(axis=1)
        held = in_bonds + in_shares + cash
        buffer += bonds.trade((1 - IN_EQUITIES) * np.maximum(held, 0) - in_bonds, curves[:, t - 1])
        on_trades = shares.trade(IN_EQUITIES * np.maximum(held, 0) - in_shares) * (1 + short)

        coupons, amortised = bonds.age(curves[:, t])
        shares.value *= (paths.equity[:, t] / paths.equity[:, t - 1])[:, None]
        received = coupons + DIVIDENDS * shares.value.sum(axis=1)
        shares.value *= 1 - DIVIDENDS
        received += shares.realise(SOLD_EACH_YEAR, errors.cost_lost)
        leaving = reserve * (1 - (1 - deaths[t - 1]) * (1 - LAPSES) * (1 - dynamic)).clip(deaths[t - 1], 1)
        outgo = leaving * np.sqrt(1 + short) + EXPENSES * (1 + INFLATION) ** (t - 1) * reserve
        value += outgo * discount[:, t]

        cash, expiring = np.minimum(held, 0) * (1 + short) + received - outgo, ppe[:, 0]
        later = np.c_[ppe[:, 1:], np.zeros(count)]
        if errors.surplus_to_ppe:
            cash += on_trades + short * ppe.sum(axis=1) + expiring
            drawn = later * _in_turn(later, -cash)
            later, cash = later - drawn, cash + drawn.sum(axis=1)
            later[:, -1], cash = np.maximum(cash, 0), np.minimum(cash, 0)
        ppe, income = later, received + on_trades + amortised + np.minimum(buffer, 0)
        buffer = buffer if errors.reserve_charged_again else np.maximum(buffer, 0)
        mean_book = np.maximum((book + bonds.book.sum(axis=1) + shares.cost.sum(axis=1) + cash) / 2, 1)

        served = np.maximum(GUARANTEE, PROFIT_SHARE * income / np.maximum(mean_book, reserve))
        missing = np.maximum(long + TARGET_SPREAD - served, 0) * reserve
        gains = shares.realise(_in_turn(shares.gains(), missing), errors.cost_lost)
        at_a_loss = (missing - gains > 1) & ~has_lost
        served += np.where(at_a_loss, missing, gains) / np.maximum(reserve, 1e-300)
        has_lost, dynamic = has_lost | at_a_loss, dynamic_lapse(served - long, case.settings.assumptions.lapse.dynamic)
        reserve = np.maximum(reserve * (1 + served) - leaving * np.sqrt(1 + served) + expiring, 0) * (1 - LOADING)
        book = bonds.book.sum(axis=1) + shares.cost.sum(axis=1) + (cash := cash + gains)
        if not errors.surplus_to_ppe:  # the shareholders take the result, or make good the loss
            result = book - reserve - buffer - (ASSETS - RESERVE - PPE - CAPITALISATION_RESERVE)
            cash, book = cash - result, book - result
    return value + (not errors.nothing_at_the_end) * (reserve + ppe.sum(axis=1)) * discount[:, -1]
