"""Markets and deaths put together: each scenario's margin, and its year-by-year projection."""

import numpy as np

from alm.arrays import Floats
from alm.scenarios.indices import compounded
from alm.studies.ruin.book import EXPENSES, PAYMENTS
from alm.studies.ruin.inputs.case import RuinCase
from alm.studies.ruin.markets import yearly_growth
from alm.studies.ruin.paths import BOND_SHARES, Markets, Paths


def project(case: RuinCase, markets: Markets, flows: Floats, mean_flows: Floats) -> Paths:
    """`flows` are the sum of the tiles of these scenarios over the whole book."""
    ruin, deflator = case.settings.ruin, markets.deflator
    payments, expenses = _in_euros(case, flows[0], markets.inflation)
    outgo = payments + expenses
    kept = (1 - case.settings.assumptions.expenses.on_assets) ** np.arange(deflator.shape[1])

    def present_value(expected: Floats) -> Floats:
        return (deflator * np.add(*_in_euros(case, expected, markets.inflation))).sum(axis=1)

    pv_bonds = (deflator * markets.bond_flows) @ kept
    pv_basket = (deflator * markets.basket) @ (kept * _basket_sales(case, mean_flows))
    pv_assets = case.assets * mixed(ruin.bond_share, pv_bonds, pv_basket)
    pv_liabilities = (deflator * outgo).sum(axis=1)

    # Sales and reinvestments are pro rata, so the assets are units of one fund, and each payment uses some up.
    unit_value = _unit_value(markets, ruin.bond_share, ruin.rebalancing) * kept
    need = np.maximum.accumulate(np.cumsum(outgo / unit_value, axis=1), axis=1) - case.reserves
    short = need > ruin.own_funds
    return Paths(
        payments=payments,
        expenses=expenses,
        discounted_outgo=deflator * outgo,
        assets=np.maximum(ruin.own_funds - need, 0) * unit_value,
        pv_assets=pv_assets,
        pv_liabilities=pv_liabilities,
        margin=pv_assets - pv_liabilities,
        pv_bonds=pv_bonds,
        pv_basket=pv_basket,
        pv_given_trend=present_value(flows[1]),
        pv_given_markets=present_value(mean_flows),
        projected_need=need[:, -1],
        projected_need_by_share=_cost_by_share(markets, outgo / kept, ruin.rebalancing) - case.reserves,
        ruin_year=short[:, -1] * np.maximum(short.argmax(axis=1), 1.0),
        first_year_loss=case.assets * (1 - mixed(ruin.bond_share, markets.bonds[:, 1], markets.basket[:, 1])),
        bond_surprise=(yearly_growth(markets.bonds / markets.cash) - 1).sum(axis=1),
    )


def mixed(bond_share: Floats | float, bonds: Floats, basket: Floats) -> Floats:
    """Of the book's own coupon bonds and its basket, where the mix of a unit-linked fund is of fixed classes."""
    return bond_share * bonds + (1 - bond_share) * basket


def expected_outgo(case: RuinCase, mean_flows: Floats) -> Floats:
    """Payments and expenses on (year from 0), under the expected price index."""
    return np.add(*_in_euros(case, mean_flows, case.scenarios.certainty_equivalent().inflation[0]))


def _in_euros(case: RuinCase, flows: Floats, index: Floats) -> tuple[Floats, Floats]:
    """Payments, then expenses."""
    payments, expenses = (flows[..., kind, 0, :] + flows[..., kind, 1, :] * index for kind in (PAYMENTS, EXPENSES))
    loading = np.expm1(case.settings.assumptions.expenses.discount_spread * np.arange(flows.shape[-1]))
    return payments, expenses + loading * payments


def _basket_sales(case: RuinCase, mean_flows: Floats) -> Floats:
    """The share of the basket that the margin counts as sold in each year from 0."""
    years, horizon = np.arange(mean_flows.shape[-1]), case.settings.ruin.equity_horizon
    if horizon is not None:
        return (years == horizon).astype(float)
    values = expected_outgo(case, mean_flows) * case.scenarios.curve.price(years)
    return values / values.sum() if values.any() else (years == 0).astype(float)


def _unit_value(markets: Markets, bond_share: float, rebalancing: bool) -> Floats:
    if rebalancing:
        return compounded(mixed(bond_share, yearly_growth(markets.bonds), yearly_growth(markets.basket)))
    return mixed(bond_share, markets.bonds, markets.basket)


def _cost_by_share(markets: Markets, outgo: Floats, rebalancing: bool) -> Floats:
    """The opening assets that `outgo` uses up, on (scenario, bond share): the sum of outgo over unit value."""
    indices = markets.bonds, markets.basket
    bonds, basket = map(yearly_growth, indices) if rebalancing else (index[:, 1:] for index in indices)
    shares = BOND_SHARES[:, None]
    cost, unit_value = np.tile(outgo[:, 0], (len(shares), 1)), np.ones(1)
    for in_bonds, in_basket, paid in zip(*map(np.ascontiguousarray, (bonds.T, basket.T, outgo.T[1:])), strict=True):
        unit_value = mixed(shares, in_bonds, in_basket) * (unit_value if rebalancing else 1)
        cost += paid / unit_value
    return cost.T
