"""The monthly projection against closed forms, and flexing against the direct run."""

import numpy as np
import pytest
from pytest import approx

import alm
from alm.fund.projection import Projection
from alm.studies.closing.stages import central_valuation
from alm.valuation.flexing import flexed, monthly_projection
from alm.valuation.supplier import pool_book
from tests.support.cases import central_path, small_case
from tests.support.random_cases import random_case
from tests.support.runs import closing_of, sound

FLEXING = {"outputs.flexing": True}
RISKY = {"scenarios.count": 64, "scenarios.control_variates": False, "scenarios.rates.volatility": 0.01}


def by_month(case):
    found = monthly_projection(Projection.prepare(case, pool_book(case)), case.scenarios.certainty_equivalent(), None)
    return {name.removeprefix("savings_"): values.to_numpy() for name, values in found.items()}


def test_months_follow_constant_forces_of_death_and_lapse(tmp_path):
    saver = {"reserve": 1000, "count": 10, "guaranteed_rate": 0.02, "profit_share": 0, "term": 2, "death_capital": 300}
    given = FLEXING | {"assumptions.lapse.structural": 0.1, "assumptions.expenses.per_policy": 12}
    found = by_month(small_case(tmp_path, {"savings": [saver]}, given, death_rate=0.05))
    time, of_deaths = np.arange(25) / 12, np.log(0.95) / np.log(0.95 * 0.9)
    there = (0.95 * 0.9) ** time
    paid = 1000 * -np.diff(there) * 1.02 ** (time[1:] - 1 / 24)
    assert found["deaths"][:24] == approx(of_deaths * (paid + 300 * -np.diff(there)))
    assert found["lapses"][:24] == approx((1 - of_deaths) * paid)
    assert found["reserve"][:23] == approx((1000 * there * 1.02**time)[1:24])
    assert found["policies"][:23] == approx(10 * there[1:24])
    assert found["expenses"][:24] == approx(10 * (there[1:] + there[:-1]) / 2)
    assert found["maturities"][23] == found["maturities"].sum() == approx(1000 * (0.95 * 0.9 * 1.02) ** 2)


def test_monthly_premiums_accumulate_as_an_annuity_certain(tmp_path):
    saver = {
        "reserve": 1,
        "premium": 120,
        "premium_loading": 0.05,
        "guaranteed_rate": 0.02,
        "profit_share": 0,
        "term": 3,
    }
    found = by_month(small_case(tmp_path, {"savings": [saver]}, FLEXING))
    assert found["premiums"][:37] == approx([10] * 36 + [0])
    assert found["maturities"][35] == approx(1.02**3 + 9.5 * (1.02**3 - 1) / (1.02 ** (1 / 24) - 1.02 ** (-1 / 24)))


def test_without_premiums_each_december_is_the_annual_projections(tmp_path):
    savers = [
        {"reserve": 400, "guaranteed_rate": rate, "profit_share": 0.9, "term": term}
        for rate, term in ((0, 4), (0.035, 20))
    ]
    lapse = {"structural": 0.05, "partial": 0.02, "dynamic": "acpr_upper", "expected_rate": 0.04}
    given = FLEXING | {"assumptions.lapse": lapse, "fund.social_levy_rate": 0.172}
    case = small_case(tmp_path, {"savings": savers}, given, death_rate=0.02)
    found, annual = by_month(case), central_path(case)[1:]
    for name, field in {
        "reserve": "savings_reserve",
        "maturities": "maturities",
        "social_levies": "social_levies",
    }.items():
        assert found[name][11::12] == approx(annual[field])


def test_flexing_gives_back_the_monthly_flows_on_their_own_path(tmp_path):
    """With no interest, so that the month of a payment does not move its amount."""
    savers = [
        {"reserve": 500, "count": 5, "premium": 0, "term": 3, "death_capital": 200, "profit_share": 0},
        {"reserve": 300, "count": 9, "premium": 0, "term": 8, "death_capital": 0, "profit_share": 0},
    ]
    given = FLEXING | {"assumptions.lapse": {"structural": 0.1, "partial": 0.03}, "assumptions.expenses.per_policy": 2}
    case = small_case(tmp_path, {"savings": savers}, given, death_rate=0.04)
    path = case.scenarios.certainty_equivalent()
    accounts = flexed(Projection.prepare(case, pool_book(case)), path, None).accounts(path)[0, 1:]
    for name, months in by_month(case).items():
        if name in ("deaths", "lapses", "maturities", "expenses"):
            assert accounts[name] == approx(months.reshape(-1, 12).sum(axis=1), abs=1e-9), name


def test_a_pocket_of_two_guarantees_loses_the_cost_of_the_higher_and_one_for_each_does_not(tmp_path):
    """The direct run is then the mean of two options, and flexing is the option on the mean guarantee."""

    def valued(rates, pockets):
        savers = [{"reserve": 500, "guaranteed_rate": rate, "profit_share": 1, "term": 8} for rate in rates]
        return alm.value(small_case(tmp_path, {"savings": savers}, RISKY | {"outputs.flexing.pockets": pockets}))

    apart, together, mean = valued((0, 0.04), ["guaranteed_rate"]), valued((0, 0.04), []), valued((0.02, 0.02), [])
    assert apart["flexing.error"] == approx(0, abs=1e-8)
    assert together["flexing"] == approx(mean["best_estimate"])
    assert together["flexing.error"] == approx(mean["best_estimate"] - apart["best_estimate"])
    assert together["flexing.error"] < -10
    assert together["flexing.tvog_error"] == approx(mean["tvog"] - apart["tvog"])


def test_flexing_is_nearly_exact_on_premiums_and_the_annuities_that_they_buy(tmp_path):
    """Nobody leaves. All that differs is the interest on twelve premiums, against that on one at mid-year."""
    saver = {"reserve": 400, "guaranteed_rate": 0.01, "profit_share": 0.9, "premium_loading": 0.03}
    savers = [
        saver | {"premium": 50, "premium_term": 2, "term": 6, "annuitisation": 0.5},
        saver | {"premium": 20, "premium_term": 5, "term": 9, "annuitisation": 0},
    ]
    results = alm.value(small_case(tmp_path, {"savings": savers}, RISKY | FLEXING))
    assert abs(results["flexing.error"]) < 1e-4 * results["best_estimate"]


@pytest.mark.parametrize("seed", [2, 4, 5])
def test_any_book_is_flexed_with_no_leak_and_close_to_its_direct_value(tmp_path, seed):
    every_term = {"outputs.flexing.pockets": ["guaranteed_rate", "profit_share", "fee"]}
    figures, controls = central_valuation(random_case(tmp_path, seed, every_term))
    assert {control.name: control.passed for control in controls}["flexing"]
    assert 0 < abs(figures["flexing.error"].value) < 0.005 * figures["best_estimate"].value


def test_a_closing_keeps_the_months(tmp_path):
    small_case(tmp_path, {"savings": [{"reserve": 600, "profit_share": 0}]})
    assert sound(closing_of(tmp_path, FLEXING | {"outputs.parts": []}), tmp_path / "run")["flexing.error"][
        "value"
    ] == approx(0)
    assert alm.open_run(tmp_path / "run")["expected_flows"]["savings_reserve"].to_numpy() == approx([600] * 120)
