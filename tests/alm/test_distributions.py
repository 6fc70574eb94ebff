import numpy as np
from pytest import approx
from scipy.stats import binom

from alm.distributions import batch_error, bounding_ranks, low_tail_mean, quantile


def test_a_quantile_between_two_whole_ranks_is_their_mean():
    values = np.arange(1.0, 1001)
    assert quantile(values, [0, 0.005, 0.5, 1]) == approx([1, 5.5, 500.5, 1000])
    assert low_tail_mean(values, 0.005) == approx(3)


def test_the_ranks_around_a_quantile_are_binomial():
    low, high = binom.ppf([0.025, 0.975], 4000, 0.01)
    assert bounding_ranks(4000, 0.01) == (low, high + 1)


def test_batches_of_one_give_the_usual_standard_error():
    values = np.array([1.0, 4, 2, 9])
    assert batch_error((values - 4) / 4) == approx(np.sqrt(38 / 3 / 4))
