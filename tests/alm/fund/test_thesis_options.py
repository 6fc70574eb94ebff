"""The rules that the theses add, each against a calculation by hand. Cash earns 3%."""

import numpy as np
import pytest
from pytest import approx

import alm
from alm.errors import InputError
from alm.rolling.paths import YearEnd
from alm.rolling.roll import rolled
from alm.valuation.supplier import pool_book
from tests.support.cases import central_path, small_case

SAVER = {"reserve": 1000, "profit_share": 0.9, "guaranteed_rate": 0}


def path(folder, settings, saver=(), **tables):
    return central_path(small_case(folder, {"savings": [SAVER | dict(saver)]} | tables, settings))


def test_the_contractual_share_above_the_target_waits_eight_years_in_the_ppe(tmp_path):
    years = path(tmp_path, {"fund.target_rate": 0.01, "fund.contractual_share": "through_ppe"})
    assert years["served_rate"][1:9] == approx(0.01)
    assert (years["ppe_added"][1], years["result"][1]) == approx((27 - 10, 3))
    assert years["ppe_released"][9] == approx(17)


def test_the_guarantee_never_passes_through_the_ppe(tmp_path):
    years = path(
        tmp_path, {"fund.target_rate": 0.01, "fund.contractual_share": "through_ppe"}, {"guaranteed_rate": 0.02}
    )
    assert (years["served_rate"][1], years["ppe_added"][1]) == approx((0.02, 7))


@pytest.mark.parametrize(("last", "first_year"), [(0.05, 0.05), (0.0, 0.01), (None, 0.01)])
def test_leavers_get_half_a_year_of_the_last_rate_served_or_of_their_guarantee(tmp_path, last, first_year):
    given = {"fund.leavers_rate": "last_served", "assumptions.lapse.structural": 0.1}
    years = path(tmp_path, given, {"guaranteed_rate": 0.01, "last_served_rate": last})
    assert years["lapses"][1] == approx(100 * np.sqrt(1 + first_year))
    assert years["lapses"][2] == approx(0.1 * years["savings_reserve"][1] * np.sqrt(1 + years["served_rate"][1]))


def test_what_leavers_get_beyond_their_guarantee_is_discretionary(tmp_path):
    tables, given = (
        {"savings": [SAVER | {"profit_share": 0, "last_served_rate": 0.05}]},
        {"assumptions.lapse.structural": 0.1},
    )
    results = alm.value(small_case(tmp_path, tables, given | {"fund.leavers_rate": "last_served"}))
    assert results["discretionary_benefits"] == approx(100 * (np.sqrt(1.05) - 1) / np.sqrt(1.03))


def test_the_share_of_the_excess_yield(tmp_path):
    saver = {"guaranteed_rate": 0.02, "guarantee_basis": "gross", "fee": 0.004}
    years = path(tmp_path, {"fund.profit_share_of": "excess_yield"}, saver)
    assert years["served_rate"][1] == approx(0.02 + 0.9 * (0.03 - 0.02) - 0.004)


def test_the_expiring_vintage_on_top_of_the_target(tmp_path):
    given = {"fund.target_rate": 0.029, "fund.ppe": [5, 0, 0, 0, 0, 0, 0, 0], "assets.cash": 1005}
    assert path(tmp_path, given)["served_rate"][1] == approx(0.027 + 0.005)
    assert path(tmp_path, given | {"fund.crediting.expiring_on_top": True})["served_rate"][1] == approx(0.029 + 0.005)


def test_four_cases_give_up_no_more_than_a_share_of_the_margin(tmp_path):
    given = {"fund.target_rate": 0.05, "fund.crediting": {"rule": "four_case", "margin_share": 0.25}}
    assert path(tmp_path, given)["served_rate"][1] == approx(0.027 + 0.25 * 0.003)


@pytest.mark.parametrize(("shared", "base"), [(False, 1000), (True, 1100)])
def test_the_legal_account_with_the_income_of_the_capitalisation_reserve(tmp_path, shared, base):
    given = {"assets.cash": 1300, "fund.capitalisation_reserve": 100, "fund.legal_minimum": True}
    years = path(tmp_path, given | {"fund.share_reserve_income": shared}, {"profit_share": 0})
    assert (years["legal_account"][1], years["ppe_added"][1]) == approx((0.85 * 0.03 * base,) * 2)


@pytest.mark.parametrize(("order", "cost"), [("fifo", 60 + 0.5 * 90), ("lifo", 90 + 0.5 * 60)])
def test_lots_of_equities_are_sold_from_either_end(tmp_path, order, cost):
    lots = [{"market_value": 100, "book_value": 60}, {"market_value": 100, "book_value": 90}]
    given = {"fund.equity_sales": order, "assets.cash": 800, "fund.allocation": {"equities": 0.05, "cash": 0.95}}
    assert path(tmp_path, given, equities=lots)["realised_gains"][1] == approx(150 * 1.03 - cost)


def test_the_bonds_last_bought_are_sold_first_and_bear_no_gain(tmp_path):
    bond = {"nominal": 500, "coupon": 0.06, "maturity": 20, "market_value": 700, "book_value": 500}
    mixes = {"fund.allocation": {"bonds": 1}, "fund.allocation_from_year": {2: {"bonds": 0.8, "cash": 0.2}}}
    reserves = {
        order: path(tmp_path, mixes | {"fund.bond_sales": order, "assets.cash": 500}, bonds=[bond])[
            "capitalisation_reserve"
        ][2]
        for order in ("lifo", "pro_rata")
    }
    assert reserves["lifo"] == approx(0, abs=1e-9)
    assert reserves["pro_rata"] > 20


def test_new_bonds_pay_the_spread_of_their_rating_and_maturity(tmp_path):
    mix = {"BBB": {"share": 1, "spreads": {1: 0.01, 3: 0.02}}}
    given = {"fund.new_bonds": mix, "fund.reinvestment_maturity": 2, "fund.allocation": {"bonds": 1}}
    case = small_case(tmp_path, {"savings": [SAVER]}, given)
    [line] = rolled(case, pool_book(case), YearEnd.expected(case)).case.assets.bonds.itertuples()
    first, second = 1 / (1.03 * 1.01), 1 / (1.03 * 1.015) ** 2
    assert (line.rating, line.coupon) == ("BBB", approx((1 - second) / (first + second)))


def test_an_inflated_cost_on_reserves(tmp_path):
    costs = {"on_reserve": 0.002, "on_reserve_inflation": 0.1}
    assert path(tmp_path, {"assumptions.expenses": costs}, {"profit_share": 0})["expenses"][1:4] == approx(
        [2, 2.2, 2.42]
    )


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"share_reserve_income": True}, "needs legal_minimum"),
        ({"new_bonds": {"A": {"share": 0.5}}}, "add up to 0.5"),
        ({"new_bonds": {"A": {"share": 1, "spreads": {1: 0.03, 2: 0.01}}}}, "must not fall"),
        ({"new_bonds": {"A": {"share": 1}}, "keep_rating_mix": True}, "not both"),
    ],
)
def test_options_that_cannot_act_are_refused(tmp_path, given, message):
    with pytest.raises(InputError, match=message):
        path(tmp_path, {f"fund.{key}": value for key, value in given.items()})
