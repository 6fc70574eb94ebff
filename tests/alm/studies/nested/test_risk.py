"""The estimators of a nested run, on values whose law is known."""

import numpy as np
import pytest
from pytest import approx
from scipy.stats import norm

import alm
from alm.studies.nested.paths import outer_values
from alm.studies.nested.proxy import fitted
from alm.studies.nested.risk import noise_bias, quantile_interval
from tests.support.random_cases import random_case


def test_the_interval_covers_the_true_quantile_95_times_in_100():
    random, true = np.random.default_rng(1), norm.ppf(0.005)
    covered = [
        low <= true <= high for low, high in (quantile_interval(random.normal(size=4000), 0.995) for _ in range(400))
    ]
    assert 0.95 - 3 * 0.011 < np.mean(covered) < 0.99


def test_too_few_paths_give_an_open_interval():
    assert quantile_interval(np.arange(100.0), 0.995)[0] == -np.inf


def test_the_bias_is_that_of_a_wider_normal_law():
    random, noise = np.random.default_rng(2), 0.3
    values = random.normal(size=100_000) + noise * random.normal(size=100_000)
    expected = norm.ppf(0.995) * (np.hypot(1, noise) - 1)
    assert noise_bias(values, np.full(len(values), noise), 0.995) == approx(expected, rel=0.25)


def test_the_proxy_finds_a_polynomial_and_reports_the_noise_as_its_error():
    random = np.random.default_rng(3)
    rate, equity = random.normal(0.03, 0.01, 4000), random.normal(0, 0.15, 4000)
    factors = {"rate": rate, "short_rate": (1 + rate) ** 1.2 - 1.01, "equity": equity, "inflation": np.full(4000, 0.02)}
    proxy = fitted(factors, 100 * equity - 3e4 * (rate - 0.03) ** 2 + random.normal(0, 2, 4000))
    assert list(proxy.factors) == ["rate", "equity"]
    assert proxy.error == approx(2, rel=0.1)
    assert proxy({"rate": 0.05, "equity": -0.2})[0] == approx(-32, abs=1)
    assert proxy.outside({"equity": -0.99}) == ["equity"]
    with pytest.raises(alm.InputError, match="Did you mean 'equity'"):
        proxy({"equities": 0})


@pytest.mark.parametrize("seed", [0, 1])
def test_without_volatility_next_years_value_is_todays_on_any_book(tmp_path, seed):
    still = {f"scenarios.{name}.volatility": 0 for name in ("rates", "equity", "property", "inflation")}
    case = random_case(tmp_path, seed, still | {"nested.inner": 2, "scenarios.count": 2})
    [later] = outer_values(case, [0])["discounted_value"]
    assert later == approx(alm.value(case)["shareholder_value"], abs=1e-11 * case.opening_assets)


def test_inner_paths_leak_nothing_on_any_book(tmp_path):
    case = random_case(tmp_path, 2, {"nested.inner": 16})
    assert max(outer_values(case, [0, 1])["identity_error"]) < 1e-12 * case.opening_assets
