"""The measures of service (B119)."""

import pytest
from pytest import approx

from tests.support.cases import small_case
from tests.support.ifrs import CERTAIN, by_group, closed, warned


def units_of(ifrs, group):
    return ifrs.stores["groups"]["coverage_units"].sel(group=group).values[1:]


@pytest.mark.parametrize("measure", [None, "benefits", "reserves", "average_account"])
def test_b119_a_level_cover_releases_its_csm_evenly_whatever_its_premiums(tmp_path, measure):
    covers = [{"death_capital": 10_000, "term": 5, "premium": 50}]
    given = CERTAIN | {"ifrs.opening_csm": 100, "ifrs.coverage_units": measure}
    ifrs = closed(small_case(tmp_path, {"covers": covers}, given, rate=0.0))[1]
    assert ifrs.stores["groups"]["csm_release"].values[0, 1:7] == approx([20] * 5 + [0])


def test_b119_covers_count_by_their_capital_and_annuities_by_what_is_due(tmp_path):
    tables = {
        "covers": [
            {"death_capital": 9000, "survival_capital": 0, "term": 1, "count": 1},
            {"death_capital": 0, "survival_capital": 1000, "term": 3, "count": 50},
        ],
        "annuities": [{"annuity": 10}],
    }
    ifrs = closed(small_case(tmp_path, tables, CERTAIN | {"assumptions.expenses.per_policy": 2}, death_rate=0.1))[1]
    assert units_of(ifrs, "covers")[:4] == approx([10_000, 900, 810, 0])
    assert units_of(ifrs, "annuities")[:3] == approx([9, 8.1, 7.29])


def test_b119_benefits_are_gross_of_premiums_and_are_chosen_by_portfolio(tmp_path):
    """A tenth of the account is surrendered each year, and those who stay pay in 50 a head."""
    row = {"reserve": 100, "term": 3}
    tables = {"savings": [row | {"premium": 50, "premium_commission": 0.1}], "unit_linked": [row]}
    given = CERTAIN | {"assumptions.lapse.structural": 0.1, "ifrs.portfolios.euro.coverage_units": "benefits"}
    ifrs = closed(small_case(tmp_path, tables, given, rate=0.0))[1]
    assert by_group(ifrs, "measure") == {"euro": "benefits", "unit_linked": "reserves"}
    assert units_of(ifrs, "euro")[:3] == approx([10, 13.5, 162 + 50 * 0.9**3])
    assert units_of(ifrs, "unit_linked")[:3] == approx([95, 85.5, 40.5])


def test_future_profits_are_reported_as_outside_the_standard_and_give_way_where_there_are_none(tmp_path):
    given = CERTAIN | {"ifrs.coverage_units": "future_profits", "ifrs.opening_csm": 30}
    case = small_case(tmp_path, {"savings": [{"reserve": 100, "guaranteed_rate": 0.1, "term": 2}]}, given, rate=0.0)
    assert "future_profits are no quantity of benefits" in warned(case)
    assert units_of(closed(case)[1], "euro")[:3] == approx([105, 55, 0])
