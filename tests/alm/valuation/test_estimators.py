import numpy as np
import pytest
from pytest import approx
from scipy import stats

import alm
from alm.valuation.estimators import Estimator
from tests.support.cases import small_case
from tests.support.runs import closing_of, sound

RANDOM = np.random.default_rng(1)
CONTROL, NOISE = RANDOM.normal(size=(2, 400))
VALUES, EACH_ALONE = 5 + 3 * CONTROL + NOISE, np.arange(400)


def test_a_plain_mean_has_the_textbook_standard_error():
    estimate = Estimator.plain(EACH_ALONE)(VALUES)
    assert (estimate.value, estimate.standard_error) == approx((VALUES.mean(), stats.sem(VALUES)))


def test_dependent_scenarios_count_as_one_batch():
    estimate = Estimator.plain(EACH_ALONE // 2)(VALUES)
    assert estimate.standard_error == approx(stats.sem(VALUES.reshape(-1, 2).mean(axis=1)))


def test_a_controlled_mean_is_the_intercept_of_the_regression():
    estimate = Estimator.controlled(EACH_ALONE, np.c_[CONTROL, 1e-15 * NOISE], scale=1)(VALUES)
    line = stats.linregress(CONTROL, VALUES)
    assert estimate.value == approx(line.intercept)
    assert estimate.standard_error == approx(line.intercept_stderr, rel=0.02)


def test_a_difference_on_the_same_scenarios_has_a_paired_error():
    mean = Estimator.plain(EACH_ALONE)
    assert (mean(VALUES) - mean(3 * CONTROL)).standard_error == approx(stats.sem(NOISE))


def test_a_closing_shows_the_pvfp_and_the_cost_of_capital_converging_to_their_figures(tmp_path):
    small_case(tmp_path, {"savings": [{"reserve": 800, "guaranteed_rate": 0.02, "profit_share": 0.9}]})
    given = {"scenarios.count": 64, "scenarios.rates.volatility": 0.01, "outputs.parts": ["embedded_value"]}
    figures = sound(
        closing_of(tmp_path, given | {"embedded_value.frictional_cost": "cost_of_capital"}), tmp_path / "run"
    )
    running = alm.open_run(tmp_path / "run")["convergence"]
    for name in ("pvfp", "fcrc"):
        lower, mean, upper = (running[f"running_{each}_{name}"][-1].item() for each in ("lower", "mean", "upper"))
        assert lower < mean < upper
        assert mean == pytest.approx(figures[name]["value"], rel=1e-10)
    assert "Convergence of the PVFP" in (tmp_path / "run" / "report.html").read_text()
