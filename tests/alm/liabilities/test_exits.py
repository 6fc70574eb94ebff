"""Partial surrenders, the lapses of covers and deferred annuities, and the contract boundary."""

import numpy as np
import pytest
from pytest import approx

import alm
from tests.support.cases import central_path, small_case

TERM = {"death_capital": 1e6, "premium": 5000, "term": 8}


@pytest.mark.parametrize("product", ["savings", "unit_linked"])
def test_partial_surrenders_fall_on_those_who_stay(tmp_path, product):
    """SimBEL pays 20,000 and 8,000 on the same account."""
    rates = {"assumptions.lapse.structural": 0.2, "assumptions.lapse.partial": 0.1, "horizon": 1}
    results = alm.value(small_case(tmp_path, {product: [{"reserve": 100_000}]}, rates, rate=0))
    assert (results["best_estimate.lapses"], results["best_estimate.terminal_payout"]) == approx((28_000, 72_000))


@pytest.mark.parametrize(
    ("limit", "years"), [({"boundary": 1}, 1), ({"boundary": 0}, 0), ({"end_age": 53}, 3), ({"scheduled": False}, 0)]
)
def test_article_18_a_cover_with_no_reserve_ends_with_its_last_premium(tmp_path, limit, years):
    settings = {"assumptions.premiums": limit, "assumptions.expenses.per_policy": 10}
    case = small_case(tmp_path, {"covers": [TERM]}, settings, rate=0.02, death_rate=0.002)
    in_force = ((0.998 / 1.02) ** np.arange(years)).sum()
    assert alm.value(case)["best_estimate"] == approx((2000 / 1.02 - 5000 + 10 / 1.02**0.5) * in_force, abs=1e-9)


def test_article_18_an_endowment_keeps_the_capital_that_its_reserve_has_paid_for(tmp_path):
    endowment = {"death_capital": 0, "survival_capital": 1000, "premium": 100, "term": 5}
    path = central_path(small_case(tmp_path, {"covers": [endowment]}, {"assumptions.premiums.boundary": 2}))
    assert path["cover_premiums"].sum() == approx(200)
    assert (path["annuity_reserve"][0], path["maturities"][5]) == approx((500, 700))


def test_l132_23_a_term_cover_lapses_for_nothing_while_it_has_premiums_to_pay(tmp_path):
    settings = {"assumptions.lapse.covers": 0.1}
    paying = central_path(small_case(tmp_path, {"covers": [TERM]}, settings, death_rate=0.002))
    assert paying["cover_premiums"][1:4] == approx(5000 * (0.998 * 0.9) ** np.arange(3))
    assert not paying["annuity_lapses"].any()
    paid = central_path(small_case(tmp_path, {"covers": [TERM | {"premium": 0}]}, settings, death_rate=0.002))
    assert paid["death_claims"][1:4] == approx(2000 * 0.998 ** np.arange(3))


@pytest.mark.parametrize(("share", "paid"), [(None, 100), (0.95, 95), (0, 0)])
def test_l132_23_an_endowment_is_surrendered_for_a_share_of_its_reserve(tmp_path, share, paid):
    endowment = {"death_capital": 1000, "survival_capital": 1000, "term": 3, "surrender_share": share}
    path = central_path(small_case(tmp_path, {"covers": [endowment]}, {"assumptions.lapse.covers": 0.1}))
    assert path["annuity_lapses"][1:4] == approx([paid, 0.9 * paid, 0])
    assert path["maturities"][3] == approx(810 if paid else 1000)


def test_l132_23_retirement_rights_are_transferred_until_retirement_and_not_after(tmp_path):
    tables = {"deferred_annuities": [{"annuity": 10, "retirement_age": 53}]}
    path = central_path(small_case(tmp_path, tables, {"assumptions.lapse.deferred_annuities": 0.1}))
    assert path["annuity_lapses"][1:5] == approx([67, 0.9 * 67, 0, 0])  # 67 payments, up to age 120
    assert path["annuities"][4:6] == approx([8.1, 8.1])
