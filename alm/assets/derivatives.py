"""Derivatives that are held to their term: what they pay on a path, and what the scenarios say they are worth.

A rate is fixed at the start of each year and paid at its end. A line's `spot` is the equity price index, over the
level at which its strike was given.
"""

from typing import NamedTuple, Self

import numpy as np
import pandas as pd

from alm.arrays import Bools, Floats, Ints
from alm.scenarios.set import ScenarioSet, ScenarioSource

ON_RATES, ON_EQUITIES = ("cap", "floor", "payer_swap", "receiver_swap"), ("put", "call")


def swap_rates(zero_price: Floats, tenor: int) -> Floats:
    """(1 - P(n)) / (P(1) + ... + P(n)), from prices whose last axis is the maturity."""
    return (1 - zero_price[..., tenor - 1]) / zero_price[..., :tenor].sum(axis=-1)


class Contracts(NamedTuple):
    """On (line,)."""

    notional: Floats
    strike: Floats
    last_year: Ints  # its maturity, or the horizon if that comes first
    tenor: Ints  # 0 for an option on equities
    spot: Floats
    direction: Floats  # 1 if it gains from a rise, or else -1
    is_option: Bools
    dividend_yield: float

    @classmethod
    def of(cls, lines: pd.DataFrame, horizon: int, dividend_yield: float) -> Self:
        kind = lines["kind"].to_numpy(str)
        return cls(
            lines["notional"].to_numpy(float),
            lines["strike"].to_numpy(float),
            np.minimum(lines["maturity"].to_numpy(np.int64), horizon),
            lines["tenor"].to_numpy(np.int64) * np.isin(kind, ON_RATES),
            lines["spot"].to_numpy(float),
            np.where(np.isin(kind, ("cap", "payer_swap", "call")), 1.0, -1.0),
            ~np.char.endswith(kind, "swap"),
            dividend_yield,
        )

    def payoff(self, line: int, paths: ScenarioSet, rates: dict[int, Floats]) -> Floats:
        """On (scenario, year from 1 to its last). `rates` keeps the swap rates for the next line."""
        last, tenor = self.last_year[line], self.tenor[line]
        if tenor:
            if tenor not in rates:
                rates[tenor] = swap_rates(paths.zero_price[:, : self.last_year.max()], tenor)
            level = rates[tenor][:, :last]
        else:
            level = np.full((len(paths), last), self.strike[line])
            level[:, -1] = self.spot[line] * paths.equity[:, last] * (1 - self.dividend_yield) ** last
        gain = self.direction[line] * (level - self.strike[line])
        return self.notional[line] * (np.maximum(gain, 0) if self.is_option[line] else gain)

    def prices(self, source: ScenarioSource) -> Floats:
        """Today's value of each year's payoff, on (line, year from 0).

        A swap on the one-year rate needs no model, and takes its price from the curve.
        """
        prices = np.zeros((len(self.notional), self.last_year.max(initial=0) + 1))
        plain = ~self.is_option & (self.tenor == 1)
        for lines in filter(np.any, (plain, ~plain)):
            years, maturities, rates = prices.shape[1] - 1, max(self.tenor.max(), 1), dict[int, Floats]()
            paths = source.certainty_equivalent() if lines is plain else source.for_pricing(years, maturities)
            for line in np.flatnonzero(lines).tolist():
                paid = slice(1, self.last_year[line] + 1)
                prices[line, paid] = (self.payoff(line, paths, rates) * paths.deflator[:, paid]).mean(axis=0)
        return prices

    def running(self, years: int) -> Floats:
        """1 in each year of a line's life, on (line, year from 0)."""
        return (np.arange(years + 1) <= self.last_year[:, None]) * np.sign(np.arange(years + 1.0))


class Hedges(NamedTuple):
    """Each line pays its payoff, and each year the `level` amount with which that is worth its market value.

    Scaling the payoff instead would scale the hedge: a put quoted at twice the model's price is not two puts.
    """

    contracts: Contracts
    level: Floats  # (line,)
    expected: Floats  # (year from 0,) what all pay, as forward values: the curve gives their market value

    @classmethod
    def of(cls, lines: pd.DataFrame, source: ScenarioSource, horizon: int, dividend_yield: float) -> Self:
        contracts, value = Contracts.of(lines, horizon, dividend_yield), lines["market_value"].to_numpy(float)
        if lines.empty:
            return cls(contracts, value, np.zeros(horizon + 1))
        by_year, discount = contracts.prices(source), source.certainty_equivalent().deflator[0]
        running = contracts.running(horizon)
        level = (value - by_year.sum(axis=1)) / (running @ discount)
        expected = np.pad(by_year.sum(axis=0), (0, horizon + 1 - by_year.shape[1])) / discount + level @ running
        return cls(contracts, level, expected)

    def flows(self, paths: ScenarioSet) -> Floats:
        """On (scenario, year from 0). On the certainty-equivalent path they earn the forward rates, like all assets."""
        if paths.earns_forwards:
            return np.tile(self.expected, (len(paths), 1))
        flows, rates = np.zeros(paths.deflator.shape), dict[int, Floats]()
        for line, last in enumerate(self.contracts.last_year):
            flows[:, 1 : last + 1] += self.contracts.payoff(line, paths, rates) + self.level[line]
        return flows

    def worth(self, contracts: Contracts, source: ScenarioSource) -> Floats:
        """The market value of each line, once its terms or the scenarios have changed to these."""
        discount = source.certainty_equivalent().deflator[0]
        annuities = contracts.running(len(discount) - 1) @ discount
        return contracts.prices(source).sum(axis=1) + self.level * annuities

    def book_values(self, opening: Floats, years: int) -> Floats:
        """Each is written off in equal parts over the line's life. On (line, year from 0)."""
        return opening[:, None] * np.maximum(1 - np.arange(years + 1) / self.contracts.last_year[:, None], 0)
