"""Premiums paid into units."""

import numpy as np
import pytest
from pytest import approx
from scipy.stats import norm

import alm
from alm.errors import InputError
from tests.support.cases import close, small_case

PAYER = {"reserve": 0, "premium": 100, "premium_loading": 0.04, "premium_commission": 0.01, "term": 6}
RATES_STAND_STILL = {"scenarios.rates.volatility": 0, "scenarios.equity.volatility": 0.2, "scenarios.count": 4096}


def test_a_premium_is_worth_its_loading_and_its_fees_less_its_commission(tmp_path):
    case = small_case(tmp_path, {"unit_linked": [PAYER | {"fee": 0.01}]}, {"assumptions.lapse.structural": 0.1})
    paid_in = 100 * 0.9 ** (year := np.arange(1, 7)) * 1.03 ** (0.5 - year)

    def given_back(years_left):
        return 1 if not years_left else 0.1 + 0.9 * 0.99 * given_back(years_left - 1)

    expected = paid_in @ (0.96 * np.array([given_back(6 - t) for t in year]) + 0.01 - 1)
    assert alm.value(case)["best_estimate_ce"] == approx(expected, rel=1e-12)


def test_a_floor_on_one_premium_is_a_put_that_starts_when_its_units_are_bought(tmp_path):
    row = PAYER | {"premium_term": 1, "maturity_floor": 1e-9, "premium_commission": 0}
    results = alm.value(small_case(tmp_path, {"unit_linked": [row]}, RATES_STAND_STILL))
    forward, spread = 96 * 1.03**5.5, 0.2 * 5**0.5
    d = np.log(forward / 96) / spread + spread / 2
    put = (96 * norm.cdf(spread - d) - forward * norm.cdf(-d)) / 1.03**6
    floors = results.figures["best_estimate.floors"]
    assert floors.value == approx(put, abs=4 * floors.standard_error) and floors.standard_error < put / 100


def test_a_multi_support_premium_is_split_as_in_two_rows(tmp_path):
    euros = PAYER | {"id": "a", "reserve": 500, "guaranteed_rate": 0.01, "fee": 0.005}
    one = euros | {"unit_linked_reserve": 0, "unit_linked_premium_share": 0.3}
    units = PAYER | {"id": "a", "premium": 30, "fee": 0.005, "count": 0}
    books = {"savings": [one]}, {"savings": [euros | {"premium": 70}], "unit_linked": [units]}
    together, apart = (close(small_case(tmp_path, book, {"outputs.parts": ["solvency"]})) for book in books)
    for name in ("best_estimate", "unit_linked_best_estimate", "scr.life.lapse", "scr"):
        assert together[name] == approx(apart[name], rel=1e-12)
    assert together["unit_linked_best_estimate"] < -1


def test_article_142_units_stop_paying_when_that_costs_more_than_their_surrender(tmp_path):
    """The premiums earn a loading, and the floor on today's units costs more than that."""
    row = PAYER | {"reserve": 500, "maturity_floor": 900, "premium_commission": 0}
    given = {"outputs.parts": ["solvency"], "scenarios.rates.volatility": 0, "scenarios.equity.volatility": 0}
    results = close(small_case(tmp_path, {"unit_linked": [row]}, given, rate=0.0))
    assert results["best_estimate"] == approx(900 - 6 * 4)
    assert results["scr.life.lapse"] == approx(0.4 * 6 * 4)


def test_a_share_in_units_needs_a_multi_support_contract(tmp_path):
    with pytest.raises(InputError, match=r"unit_linked_premium_share: 0\.3 needs a unit_linked_reserve"):
        small_case(tmp_path, {"savings": [PAYER | {"unit_linked_premium_share": 0.3}]})
