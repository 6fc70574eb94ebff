"""Each rule of the year against a hand calculation."""

import numpy as np
from pytest import approx

import alm
from tests.support.cases import central_path, small_case

ACCOUNT = {"savings": [{"reserve": 1000}]}
TARGET = {"fund.target_rate": {"maturity": 10, "spread": 0}}  # 3%


def test_an_account_earns_its_share_of_the_yield_less_the_fee(tmp_path):
    year = central_path(small_case(tmp_path, {"savings": [{"reserve": 1000, "profit_share": 0.9, "fee": 0.005}]}))[1]
    assert year["savings_reserve"] == approx(1000 * (1 + 0.9 * 0.03 - 0.005))
    assert year["shareholder_flow"] == approx(8)


def test_shareholders_make_good_the_guarantee_and_pay_no_tax_on_the_loss(tmp_path):
    case = small_case(
        tmp_path, {"savings": [{"reserve": 1000, "guaranteed_rate": 0.04, "fee": 0.01}]}, {"fund.tax_rate": 0.25}
    )
    year = central_path(case)[1]
    assert (year["savings_reserve"], year["shareholder_flow"], year["tax"]) == approx((1040, -10, 0))


def test_leavers_get_half_a_year_of_the_guarantee(tmp_path):
    tables = {"savings": [{"reserve": 1000, "guaranteed_rate": 0.0201}]}
    year = central_path(small_case(tmp_path, tables, {"assumptions.lapse.structural": 0.1}, death_rate=0.02))[1]
    assert (year["deaths"], year["lapses"]) == approx((20 * 1.01, 98 * 1.01))


def test_ppe_is_paid_out_within_eight_years(tmp_path):
    path = central_path(small_case(tmp_path, ACCOUNT, {"fund.ppe": [1, 2, 3, 4, 5, 6, 7, 8], "assets.cash": 1036}))
    assert path["ppe_released"][1:] == approx([1, 2, 3, 4, 5, 6, 7, 8, 0, 0])
    assert path["savings_reserve"][8] == approx(1036)


def test_a_new_ppe_vintage_waits_eight_years(tmp_path):
    path = central_path(small_case(tmp_path, ACCOUNT, {"fund.legal_minimum": True}))
    assert path["ppe_added"][1] == approx(0.85 * 30)
    assert path["ppe_released"][1:10] == approx([0] * 8 + [0.85 * 30])


def test_ppe_is_paid_in_cash_when_nobody_is_left_to_credit(tmp_path):
    case = small_case(tmp_path, {"savings": [{"reserve": 900, "term": 1}]}, {"fund.ppe": [0, 0, 100, 0, 0, 0, 0, 0]})
    assert central_path(case)["terminal_payout"][1:5] == approx([0, 0, 100, 0])


def test_the_legal_minimum_takes_nine_tenths_of_a_technical_profit_and_all_of_a_loss(tmp_path):
    tables = {"savings": [{"reserve": 1000, "fee": 0.01}]}
    for expenses, technical_share in ((4, 0.9 * 6), (14, -4)):
        settings = {"fund.legal_minimum": True, "assumptions.expenses.per_policy": expenses}
        financial = 30 - expenses * (1.03**0.5 - 1)
        assert central_path(small_case(tmp_path, tables, settings))["ppe_added"][1] == approx(
            0.85 * financial + technical_share - 10
        )


def test_the_target_is_met_from_the_ppe_then_from_gains_then_from_the_margin(tmp_path):
    # All is in equities that pay nothing: 1,000 grows to 1,030, on a cost of 1,022. The target needs 30.
    tables = ACCOUNT | {"equities": [{"market_value": 1000, "book_value": 1022}]}
    year = central_path(small_case(tmp_path, tables, TARGET | {"assets.cash": 0, "fund.ppe": [25]}))[1]
    assert (year["ppe_released"], year["realised_gains"], year["served_rate"]) == approx((25, 5, 0.03))
    year = central_path(small_case(tmp_path, tables, TARGET | {"assets.cash": 0, "fund.ppe": [12]}))[1]
    assert (year["ppe_released"], year["realised_gains"], year["served_rate"]) == approx((12, 8, 0.02))


def test_the_margin_is_given_up_for_the_target_but_not_the_income_on_own_funds(tmp_path):
    settings = {"fund.target_rate": {"maturity": 10, "spread": 0.02}, "assets.cash": 1200}
    year = central_path(small_case(tmp_path, ACCOUNT, settings))[1]
    assert (year["served_rate"], year["shareholder_flow"]) == approx((0.03, 6))


def test_a_missed_rate_raises_next_years_lapses(tmp_path):
    path = central_path(small_case(tmp_path, ACCOUNT, {"assumptions.lapse.dynamic": "acpr_midpoint"}))
    assert path["lapse_rate"][1:3] == approx([0, 0.15])  # 0% served for 3% expected: half-way from -1% to -5%


def test_bond_gains_feed_the_capitalisation_reserve_and_losses_beyond_it_hit_the_result(tmp_path):
    def sell_all(book_value):
        bond = {"nominal": 1000, "coupon": 0, "maturity": 2, "market_value": 1000 / 1.03**2, "book_value": book_value}
        settings = {"fund.allocation": {"cash": 1}, "fund.capitalisation_reserve": 10}
        return central_path(small_case(tmp_path, ACCOUNT | {"bonds": [bond]}, settings))[1]

    gain = sell_all(810)  # amortised to 900 after a year
    assert (gain["capitalisation_reserve"], gain["realised_gains"]) == approx((10 + 1000 / 1.03 - 900, 0))
    loss = sell_all(1000)
    assert (loss["capitalisation_reserve"], loss["realised_gains"]) == approx((0, 1000 / 1.03 - 1000 + 10))


def test_policyholders_get_their_share_of_the_gains_behind_their_reserves_at_the_horizon(tmp_path):
    tables = ACCOUNT | {"equities": [{"market_value": 2000, "book_value": 1250}]}
    case = small_case(tmp_path, tables, {"horizon": 1, "assets.cash": 0, "fund.terminal_gain_share": 0.85})
    assert central_path(case)["terminal_payout"][1] == approx(1000 + 0.85 * (2060 - 1250) * 1000 / 1250)


def test_annuities_are_revalued_by_the_yield_over_the_technical_rate(tmp_path):
    tables = {"annuities": [{"annuity": 10, "technical_rate": 0.01, "profit_share": 0.9}]}
    paid = central_path(small_case(tmp_path, tables))["annuities"][1:]
    assert paid == approx(10 * (1.027 / 1.01) ** np.arange(10))


def test_pvfp_leaves_out_what_own_funds_earn(tmp_path):
    tables = {"savings": [{"reserve": 1000, "guaranteed_rate": 0.02, "term": 1}]}
    results = alm.value(small_case(tmp_path, tables, {"assets.cash": 1500, "fund.tax_rate": 0.25}))
    assert results["pvfp"] == approx(0.75 * 10 / 1.03)
