"""Options of the fund against hand calculations, on a flat 3% curve."""

import numpy as np
import pytest
from pytest import approx

import alm
from alm.fund.projection import Projection
from alm.valuation.supplier import pool_book
from tests.support.cases import central_path, small_case

ACCOUNT = {"savings": [{"reserve": 1000}]}


def bond(maturity, market_value, **more):
    return {
        "nominal": 1000,
        "coupon": 0,
        "maturity": maturity,
        "market_value": market_value,
        "book_value": market_value,
    } | more


@pytest.mark.parametrize(("sales", "gain"), [("fifo", 515 - 100), ("pro_rata", (1030 - 550) / 2)])
def test_lots_are_sold_oldest_first_or_pro_rata(tmp_path, sales, gain):
    lots = [{"market_value": 500, "book_value": 100}, {"market_value": 500, "book_value": 450}]
    settings = {"assets.cash": 0, "fund.equity_sales": sales, "fund.allocation": {"equities": 0.5, "cash": 0.5}}
    assert central_path(small_case(tmp_path, ACCOUNT | {"equities": lots}, settings))["realised_gains"][1] == approx(
        gain
    )


def test_a_share_of_gains_is_realised_each_year(tmp_path):
    tables = ACCOUNT | {"equities": [{"market_value": 1000, "book_value": 930}]}
    assert central_path(small_case(tmp_path, tables, {"assets.cash": 0, "fund.automatic_gains": 0.1}))[
        "realised_gains"
    ][1] == approx(10)


def test_the_spread_of_new_corporate_bonds_creates_no_value(tmp_path):
    tables = ACCOUNT | {"bonds": [bond(1, 1000 / 1.03 / 1.02)]}
    case = small_case(
        tmp_path, tables, {"assets.cash": 0, "fund.keep_rating_mix": True, "fund.reinvestment_maturity": 2}
    )
    fund, path = Projection.prepare(case, pool_book(case)).funds[""], case.scenarios.certainty_equivalent()
    flows, bought = fund.field(fund.states(path)[0, 1], "bond_flows")[0], 1000 / 1.02
    coupon = 1.03 * 1.02 - 1  # the risk-free rate and the spread, paid by those who have not defaulted
    assert flows[2:4] / bought == approx([coupon / 1.02, (1 + coupon) / 1.02**2])
    assert central_path(case)["rate_surprise"] == approx(0, abs=1e-9)


def test_reinvestment_keeps_the_duration(tmp_path):
    case = small_case(
        tmp_path, ACCOUNT | {"bonds": [bond(1, 900), bond(9, 700)]}, {"assets.cash": 0, "fund.keep_duration": True}
    )
    fund = Projection.prepare(case, pool_book(case)).funds[""]
    flows = fund.field(fund.states(case.scenarios.certainty_equivalent())[0, 1], "bond_flows")[0, 2:]
    years = np.arange(1, len(flows) + 1)
    assert np.average(years, weights=flows / 1.03**years) == approx((900 + 9 * 700) / 1600)


def test_an_inflation_linked_bond_follows_prices(tmp_path):
    linked = bond(3, 1000 * (1.02 / 1.03) ** 3, indexation="prices")
    case = small_case(tmp_path, ACCOUNT | {"bonds": [linked]}, {"assets.cash": 0})
    path = case.scenarios.certainty_equivalent()
    path.inflation[:, 1:] *= 1.1  # a surprise of 10% in the first year
    year = Projection.prepare(case, pool_book(case)).accounts(path)[0, 1]
    assert year["bonds"] == approx(1.1 * 1000 * 1.02**3 / 1.03**2)


def test_the_four_case_rule_recovers_its_debit(tmp_path):
    # The legal share is 85% of 30, and a target of 2.8% needs 28: the margin gives 2.5, owed back next year.
    settings = {
        "fund.crediting": {"rule": "four_case", "recover_debit": True},
        "fund.legal_minimum": True,
        "fund.target_rate": 0.028,
    }
    path = central_path(small_case(tmp_path, ACCOUNT, settings))
    assert path["margin_given_up"][1:3] == approx([2.5, 2.5 * 1.028 + 2.5])


def test_the_years_own_share_can_be_spent_before_old_ppe(tmp_path):
    """The legal share of year 1 is 85% of 3% of 1,030, and the target needs 20. The old vintage expires in year 2."""
    settings = {
        "fund.legal_minimum": True,
        "fund.target_rate": 0.02,
        "fund.ppe": [0, 30, *[0] * 6],
        "assets.cash": 1030,
    }
    renewed, spent = (
        central_path(small_case(tmp_path, ACCOUNT, settings | {"fund.crediting.own_share_first": first}))
        for first in (False, True)
    )
    assert (renewed["ppe_released"][1], renewed["ppe_added"][1], renewed["ppe"][2]) == approx(
        (20, 26.265, 42.8), abs=0.005
    )
    assert (*spent["ppe_released"][1:3], spent["ppe_added"][1], spent["ppe"][2]) == approx(
        (0, 30, 6.265, 33.2), abs=0.005
    )


def test_the_target_is_served_at_a_loss_only_once(tmp_path):
    path = central_path(small_case(tmp_path, ACCOUNT, {"fund.crediting": "first_time_loss", "fund.target_rate": 0.05}))
    assert path["served_rate"][1:3] == approx([0.05, 0])


def test_losses_are_carried_forward_within_their_limit(tmp_path):
    settings = {"fund.tax_rate": 0.25, "fund.tax_losses": {"opening": 25, "threshold": 10}}
    assert central_path(small_case(tmp_path, ACCOUNT, settings))["tax"][1:4] == approx([2.5, 6.25, 7.5])


def test_a_mutual_keeps_its_results(tmp_path):
    path = central_path(small_case(tmp_path, ACCOUNT, {"fund.mutual": True}))
    assert path["shareholder_flow"][1:] == approx([0] * 9 + [1000 * 1.03**10 - 1000])


def test_paths_where_assets_run_out_are_counted(tmp_path):
    settings = {"assets.cash": 100, "assumptions.lapse.structural": 0.5}
    assert alm.value(small_case(tmp_path, ACCOUNT, settings))["paths_out_of_assets"] == 2


def test_ring_fenced_funds_do_not_share_their_profits(tmp_path):
    rows = [{"reserve": 1000, "profit_share": 1, "term": 1, "fund": name} for name in ("a", "b")]
    settings = {"assets.cash": 0, "funds": {"a": {"cash": 1000}, "b": {"cash": 500, "tax_rate": 0.5}}}
    results = alm.value(small_case(tmp_path, {"savings": rows}, settings))
    assert (results["fund.a.best_estimate"], results["fund.b.best_estimate"]) == approx((1000, 1015 / 1.03))
    assert results["best_estimate"] == approx(1000 + 1015 / 1.03)
