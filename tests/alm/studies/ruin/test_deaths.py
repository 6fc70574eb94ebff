import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import stats

from alm.loading.life_tables import regulatory_table
from alm.studies.ruin.deaths import tile_flows
from alm.studies.ruin.study import case_book
from tests.support.cases import CASES, expected
from tests.support.ruin import DEATH_RATE, LAST_AGE, RATE, errors_from, paths_of, results_of, ruin_case

P, V = 1 - DEATH_RATE, 1 / (1 + RATE)
FRENCH = {"assumptions.annuitant_mortality": {"male": "TGH05", "female": "TGF05"}}
MIXED = [
    {"id": "a", "age": 65, "count": 3, "reversion": 0.6, "spouse_age": 61, "indexation": "prices"},
    {"id": "b", "age": 80, "sex": "F", "frequency": 12, "timing": "advance", "increase": 0.01},
    {"id": "c", "age": 72, "count": 2.5, "reserved_capital": 9000, "frequency": 4},
    {"id": "d", "age": 90, "reversion": 1, "spouse_age": 70, "spouse_sex": "M", "increase": 0.02},
    {"id": "e", "count": 0, "annuity": 0},
]


def lifetimes(age):
    """The chance of each curtate lifetime from 0."""
    alive = np.r_[P ** np.arange(LAST_AGE - age + 1), 0]
    return -np.diff(alive)


def certain(years):
    return (1 - V**years) / RATE


def test_mean_liability_is_the_closing_s_best_estimate_from_closed_formulas(tmp_path):
    source = CASES / "annuities"
    settings = {
        "curve.file": source / "curve.csv",
        "liabilities.annuities": source / "annuities.csv",
        "assumptions.annuitant_mortality": {"male": str(source / "male.csv"), "female": str(source / "female.csv")},
        "scenarios.count": 4000,
    }
    case, exact = ruin_case(tmp_path, [{}], settings), expected("annuities")["best_estimate_ce"]
    assert errors_from(exact, results_of(case).figures["pv_liabilities"]) < 4
    assert paths_of(case).pv_given_markets == approx(exact, rel=1e-9)


def test_every_kind_of_annuity_costs_its_reserve_at_the_technical_rate(tmp_path):
    case = ruin_case(
        tmp_path, MIXED, FRENCH | {"scenarios.count": 8000, "scenarios.inflation": {"model": "constant", "rate": 0}}
    )
    assert paths_of(case).pv_given_markets == approx(case.reserves, rel=1e-12)
    assert errors_from(case.reserves, results_of(case).figures["pv_liabilities"]) < 4


def test_variance_under_fixed_rates_is_that_of_the_lives_added_up(tmp_path):
    """Var(a_K) = (2A - A^2) / d^2, and a row of n lives has 1/n of the variance of one life with its whole annuity."""
    rows = [{"age": 60, "annuity": 5000}, {"age": 75, "annuity": 8000, "count": 4}, {"age": 95, "annuity": 9000}]
    variance = 0
    for row in rows:
        chances = lifetimes(row["age"])
        insurance, doubled = (chances @ V ** (n * np.arange(1, len(chances) + 1)) for n in (1, 2))
        variance += row["annuity"] ** 2 / row.get("count", 1) * (doubled - insurance**2) / (1 - V) ** 2
    results = results_of(ruin_case(tmp_path, rows, {"scenarios.count": 10_000}))
    assert errors_from(variance**0.5, results.figures["pv_liabilities.deviation"]) < 4
    assert results.figures["pv_liabilities.deviation"].standard_error < 0.01 * variance**0.5
    assert results["variance_share.lives"] == approx(1)


def test_a_couple_s_liability_has_the_law_of_two_independent_deaths(tmp_path):
    own, spouse = lifetimes(94), lifetimes(92)
    k, j = np.meshgrid(np.arange(len(own)), np.arange(len(spouse)), indexing="ij")
    values = 1000 * (certain(k) + 0.6 * (certain(np.maximum(k, j)) - certain(k)))
    law = pd.Series(np.outer(own, spouse).ravel()).groupby(values.ravel().round(4)).sum()
    row = {"age": 94, "reversion": 0.6, "spouse_age": 92}
    drawn = pd.Series(paths_of(ruin_case(tmp_path, [row], {"scenarios.count": 10_000})).pv_liabilities.round(4))
    counts = drawn.value_counts().reindex(law.index, fill_value=0)
    assert counts.sum() == 10_000
    assert stats.chisquare(counts, 10_000 * law).pvalue > 1e-3


def test_deaths_are_independent_across_lives_and_scenarios(tmp_path):
    """With one year left to live, the number of survivors is binomial, with no memory from one scenario to the next."""
    rows = [{"id": n, "age": LAST_AGE - 1, "annuity": 5, "count": 5} for n in range(200)]
    case = ruin_case(tmp_path, rows)
    survivors = tile_flows(case_book(case, case.annuities), case.trend, range(20_000))[0, :, 0, 0, 1]
    scores = (survivors - 1000 * P) / np.sqrt(1000 * P * DEATH_RATE)
    for moment, error in ((scores, 1), (scores**2 - 1, 2**0.5), (scores[1:] * scores[:-1], 1)):
        assert abs(moment.mean()) < 4 * error / np.sqrt(20_000)


@pytest.mark.parametrize("volatility", [0, 0.03])
def test_neither_tiling_nor_the_order_of_rows_changes_anything(tmp_path, volatility):
    settings = FRENCH | {"scenarios.count": 60, "ruin.longevity.volatility": volatility}
    whole = results_of(ruin_case(tmp_path, MIXED, settings))
    cut = results_of(
        ruin_case(tmp_path, MIXED[::-1], settings | {"execution": {"scenario_block": 7, "model_point_block": 1}})
    )
    assert {name: cut[name] for name in cut.figures} == approx(
        {name: whole[name] for name in whole.figures}, rel=1e-9, abs=1e-9
    )


def test_rows_with_no_id_die_apart_and_the_seed_moves_them(tmp_path):
    both = [paths_of(ruin_case(tmp_path, [{}, {}], {"scenarios.seed": seed})).payments for seed in (1, 2)]
    assert set(both[0].ravel()) == {0, 1000, 2000}
    assert abs(np.corrcoef(*(payments.sum(axis=1) for payments in both))[0, 1]) < 4 / np.sqrt(1000)


def test_a_lighter_table_never_shortens_a_life_on_the_same_seed(tmp_path):
    base, light = (paths_of(ruin_case(tmp_path, [{}], {"stress.mortality_multiplier": m})) for m in (1, 0.8))
    assert (light.payments >= base.payments).all() and (light.payments > base.payments).any()


def test_expenses_follow_the_lives_that_are_left(tmp_path):
    expenses = {"per_policy": 30, "inflation": 0.01, "on_reserve": 0.004, "discount_spread": 0.003}
    row = {"age": 90, "reversion": 0.5, "spouse_age": 85}
    paths = paths_of(ruin_case(tmp_path, [row], {"assumptions.expenses": expenses}))
    t = np.arange(paths.payments.shape[1])

    def factor(age, survival):
        return np.array([((survival * V) ** np.arange(1, LAST_AGE - age - u + 1)).sum() for u in t])

    widow = (paths.payments == 500)[:, 1:]
    assert widow.any()
    cost = 30 * 1.01**t + 0.004 * 500 * factor(85, P) + 500 * np.expm1(0.003 * t)
    assert paths.expenses[:, 1:][widow] == approx(np.broadcast_to(cost[1:], widow.shape)[widow])
    reserve = 1000 * factor(90, P)[0] + 500 * (factor(85, P)[0] - factor(90, P * P)[0])
    assert paths.expenses[:, 0] == approx(30 + 0.004 * reserve)
    assert paths.expenses[:, 1:][paths.payments[:, 1:] == 0] == approx(0, abs=1e-9)


def test_an_indexed_annuity_is_paid_at_the_index_of_its_date(tmp_path):
    plain, indexed = (paths_of(ruin_case(tmp_path, [{"indexation": word}])).payments for word in ("none", "prices"))
    assert indexed == approx(plain * 1.02 ** np.arange(plain.shape[1]))


def test_a_shared_trend_does_not_diversify(tmp_path):
    """One year ahead, the share who survive is 1 - q m with m lognormal, plus binomial noise."""
    volatility, lives = 0.1, 1000
    row = {"age": LAST_AGE - 1, "count": lives, "annuity": 1e6}
    trend = {"volatility": volatility, "improvement": 0.05}
    results = results_of(ruin_case(tmp_path, [row], {"ruin.longevity": trend, "scenarios.count": 8000}))
    q = DEATH_RATE * 0.95
    shared, own = q**2 * np.expm1(volatility**2), (q - q**2 * np.exp(volatility**2)) / lives
    assert errors_from(1e6 * V * (1 - q), results.figures["pv_liabilities"]) < 4
    assert errors_from(1e6 * V * np.sqrt(shared + own), results.figures["margin.deviation"]) < 4
    assert errors_from(shared / (shared + own), results.figures["variance_share.trend"]) < 4
    assert results["variance_share.markets"] == approx(0, abs=1e-12)


def test_a_shifted_generation_is_the_table_at_another_age(tmp_path):
    (tmp_path / "shifts.csv").write_text("born_from,born_to,shift\n1940,1954,2\n1955,1970,-1\n")
    table = {"male": "TPRV93", "female": "TPRV93", "generation_shifts": "shifts.csv"}
    case = ruin_case(tmp_path, [{"age": 71}, {"age": 70}], {"assumptions.annuitant_mortality": table})
    q = regulatory_table("TPRV93").rates[0]
    factors = [np.nansum(np.cumprod((1 - q[age:]) * V)) for age in (73, 69)]
    assert case.annuities["reserve"].tolist() == approx([1000 * factor for factor in factors])
    assert not case.warnings
