"""From a block of scenarios to what the book's two investments earn."""

import numpy as np

from alm.arrays import Floats
from alm.scenarios.indices import compounded
from alm.scenarios.set import ScenarioSet
from alm.studies.ruin.inputs.case import RuinCase
from alm.studies.ruin.paths import Markets

_AT_ONCE = 256  # scenarios whose whole curves are in memory


def simulate_markets(case: RuinCase, block: range) -> Markets:
    parts = [_simulate(case, start, min(start + _AT_ONCE, block.stop)) for start in block[::_AT_ONCE]]
    return Markets(*map(np.concatenate, zip(*parts, strict=True)))


def yearly_growth(index: Floats) -> Floats:
    return index[:, 1:] / index[:, :-1]


def _simulate(case: RuinCase, start: int, stop: int) -> tuple[Floats, ...]:
    """A bond's coupons buy more of it, and its redemption is rolled in one-year bonds. So is an empty basket."""
    scenarios = case.scenarios.block(start, stop)
    cash = 1 / yearly_growth(scenarios.deflator)
    bonds, bond_flows = np.zeros((2, *scenarios.deflator.shape))
    for bond in case.bonds.values():
        prices, flows, growth = bond.prices(scenarios), bond.flows(scenarios.inflation), cash.copy()
        growth[:, : bond.maturity] = (
            np.pad(prices[:, 1:], ((0, 0), (0, 1))) + flows[:, 1 : bond.maturity + 1]
        ) / prices
        bonds += bond.weight * compounded(growth)
        bond_flows += bond.weight * flows / prices[:, :1]
    indices = scenarios.every_index()
    held = [weight * yearly_growth(indices[name]) for name, weight in case.settings.ruin.basket.items()]
    deflator = _deflator(scenarios, case.settings.ruin.numeraire_maturity or 1)
    basket = compounded(np.sum(held or [cash], axis=0))
    return deflator, 1 / scenarios.deflator, scenarios.inflation, basket, bonds, bond_flows


def _deflator(scenarios: ScenarioSet, maturity: int) -> Floats:
    """P(0,T) / P(t,T) until the bond of maturity T is redeemed. It is then rolled in one-year bonds."""
    cash, years = scenarios.deflator, np.arange(min(maturity, scenarios.deflator.shape[1]))
    prices = scenarios.zero_price[:, years, maturity - 1 - years]
    later = cash[:, maturity:] / cash[:, maturity : maturity + 1]
    return prices[:, :1] * np.hstack([1 / prices, later])
