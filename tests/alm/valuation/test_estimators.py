import numpy as np
from pytest import approx
from scipy import stats

from alm.valuation.estimators import Estimator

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
