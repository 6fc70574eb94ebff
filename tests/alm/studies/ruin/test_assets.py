from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from alm.curves.curve import Curve
from alm.scenarios.inflation import Wilkie
from alm.studies.ruin.bonds import Bond
from alm.studies.ruin.markets import simulate_markets
from alm.studies.ruin.study import study
from tests.support.ruin import EQUITIES, RATE, VASICEK, WILKIE, errors_from, paths_of, results_of, ruin_case

FLAT = Curve(np.array([RATE]))
LINKED = {"maturity": 10, "coupon": 0.01, "indexation": "prices"}
RANDOM = {"scenarios.rates": VASICEK, "scenarios.inflation": WILKIE, "curve": "none"}


def test_a_par_bond_on_a_flat_curve():
    bond = Bond(1, 25, RATE)
    assert (bond.price(FLAT), bond.par_coupon(FLAT)) == approx((1, RATE))
    assert bond.duration(FLAT) == approx((1 + RATE) / RATE * (1 - (1 + RATE) ** -25))


def test_under_deflation_coupons_fall_and_the_redemption_does_not():
    bond = Bond(1, 2, 0.03, Wilkie(np.log(0.9), 0.0, 0.0, 0.0))
    assert bond.flows(np.array([[1, 0.9, 0.81, 0.7]]))[0] == approx([0, 0.027, 1.0243, 0])
    assert bond.price(FLAT) == approx(0.027 / 1.03 + 1.0243 / 1.03**2)


def test_an_indexed_bond_costs_what_it_pays_floor_included(tmp_path):
    case = ruin_case(tmp_path, [{"age": 95}], RANDOM | {"ruin.bonds.oat": LINKED, "scenarios.count": 10_000})
    scenarios, bond = case.scenarios.block(0, 10_000), case.bonds["oat"]
    index, deflator = scenarios.inflation[:, 1:11], scenarios.deflator[:, 1:11]
    floor = deflator[:, -1] * np.maximum(1 - index[:, -1], 0)
    paid = 0.01 * (deflator * index).sum(axis=1) + deflator[:, -1] * index[:, -1] + floor
    error = paid.std() / 100
    assert abs(bond.price(case.scenarios.curve) - paid.mean()) < 4 * error < floor.mean() / 2
    assert bond.prices(scenarios)[:, 0] == approx(bond.price(case.scenarios.curve))


@pytest.mark.parametrize(
    "models",
    [
        {},
        {"scenarios.inflation": WILKIE | {"model": "wilkie_garch", "arch": 0.13, "garch": 0.8}},
        {"scenarios.rates": VASICEK | {"model": "cir", "volatility": 0.08}, "scenarios.sampling": "mixed_torus"},
        {"scenarios.rates": {"volatility": 0.01}, "curve": {"file": "curve.csv"}},
    ],
)
def test_bonds_bought_at_model_prices_are_worth_what_they_cost(tmp_path, models):
    bonds = {"oat": {"maturity": 15, "coupon": 0.08, "weight": 0.4}, "oati": LINKED | {"weight": 0.6}}
    case = ruin_case(tmp_path, [{"age": 90}], RANDOM | {"ruin.bonds": bonds, "scenarios.count": 2000} | models)
    assert errors_from(case.assets, results_of(case).figures["pv_assets"]) < 4


def test_a_mispriced_bond_fails_its_control(tmp_path):
    case = ruin_case(tmp_path, [{}], RANDOM | {"ruin.bonds.oat": LINKED})
    bond = case.bonds["oat"]
    wrong = replace(case, bonds={"oat": replace(bond, inflation=replace(bond.inflation, mean=0.02))})
    assert [control.name for control in study(wrong).valuation.controls if not control.passed] == ["bond_prices"]


def test_the_basket_returns_to_its_weights_each_year(tmp_path):
    indices = {"fast": {"drift": np.log(1.2)}, "slow": {"drift": 0}}
    settings = {"scenarios.indices": indices, "ruin.basket": {"fast": 0.25, "slow": 0.75}, "ruin.equity_horizon": 8}
    assert paths_of(ruin_case(tmp_path, [{}], settings)).pv_basket == approx((1.05 / 1.03) ** 8)


def test_by_default_the_basket_is_sold_in_step_with_the_payments(tmp_path):
    settings = {"scenarios.equity": {"risk_premium": np.log(1.05)}, "ruin.basket": {"equity": 1}}
    values = np.array([0.9 / 1.03, 0.81 / 1.03**2])
    expected = values @ [1.05, 1.05**2] / values.sum()
    assert paths_of(ruin_case(tmp_path, [{"age": 98}], settings)).pv_basket == approx(expected)


@pytest.mark.parametrize("rebalancing", [True, False])
def test_the_projection_is_that_of_a_fund_which_sells_to_pay(tmp_path, rebalancing):
    """Here with holdings, coupons and sales, year by year."""
    ruin = {
        "ruin.bond_share": 0.7,
        "ruin.own_funds": 500,
        "ruin.rebalancing": rebalancing,
        "ruin.bonds.oat.maturity": 12,
    }
    settings = RANDOM | EQUITIES | ruin | {"scenarios.count": 40, "assumptions.expenses.on_assets": 0.002}
    case = ruin_case(tmp_path, [{"count": 4, "annuity": 4000, "indexation": "prices"}], settings)
    paths, scenarios, coupon = paths_of(case), case.scenarios.block(0, 40), case.bonds["oat"].coupon

    for s in range(40):
        curves = scenarios.zero_price[s]
        price = [coupon * curves[t, : 12 - t].sum() + curves[t, 11 - t] for t in range(12)] + [1]
        bonds, equities, ruin_year = 0.7 * case.assets, 0.3 * case.assets, 0
        for t in range(1, paths.assets.shape[1]):
            bonds *= 0.998 * ((price[t] + coupon) / price[t - 1] if t <= 12 else 1 / curves[t - 1, 0])
            equities *= 0.998 * scenarios.equity[s, t] / scenarios.equity[s, t - 1]
            left = bonds + equities - paths.payments[s, t]
            if left < 0:
                ruin_year = t
                break
            share = 0.7 if rebalancing else bonds / (bonds + equities)
            bonds, equities = share * left, (1 - share) * left
            assert paths.assets[s, t] == approx(left)
        assert paths.ruin_year[s] == ruin_year
    assert 5 < np.count_nonzero(paths.ruin_year) < 35
    assert paths.projected_need_by_share[:, 28] == approx(paths.projected_need)


def test_a_scenario_is_the_same_in_any_block(tmp_path):
    case = ruin_case(tmp_path, [{"age": 90}], RANDOM | EQUITIES | {"ruin.bonds.oat": LINKED})
    whole, part = simulate_markets(case, range(300)), simulate_markets(case, range(250, 260))
    assert part.bonds == approx(whole.bonds[250:260], rel=1e-13)
    assert part.basket == approx(whole.basket[250:260], rel=1e-13)


@pytest.mark.parametrize("maturity", [20, 60])
def test_a_zero_coupon_bond_is_riskless_in_its_own_numeraire(tmp_path, maturity):
    settings = {"scenarios.rates": VASICEK, "scenarios.count": 50, "curve": "none"}
    settings |= {"ruin.bonds.oat": {"maturity": maturity, "coupon": 0}}
    in_cash = paths_of(ruin_case(tmp_path, [{}], settings))
    in_the_bond = paths_of(ruin_case(tmp_path, [{}], settings | {"ruin.numeraire_maturity": maturity}))
    assert in_the_bond.pv_bonds == approx(1) and in_cash.pv_bonds.std() > 0.05
    assert in_the_bond.projected_need == approx(in_cash.projected_need)
    assert in_the_bond.bond_surprise == approx(in_cash.bond_surprise)


@pytest.mark.parametrize("maturity", [5, 90])
def test_with_certain_rates_every_numeraire_gives_the_same_margin(tmp_path, maturity):
    plain, own = (paths_of(ruin_case(tmp_path, [{}], given)) for given in ({}, {"ruin.numeraire_maturity": maturity}))
    assert own.margin == approx(plain.margin)
