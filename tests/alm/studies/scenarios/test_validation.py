from dataclasses import replace

import numpy as np
import pytest
from pytest import approx
from scipy.special import ndtri

from alm.curves.curve import Curve
from alm.errors import InputError
from alm.scenarios.generator import ScenarioGenerator
from alm.scenarios.hull_white import HullWhite
from alm.scenarios.martingale import MartingaleTest
from alm.scenarios.sampling import sampler_of
from alm.settings.scenarios import ScenarioSettings
from alm.studies.scenarios.validation import validate
from alm.valuation.convergence import convergence
from alm.valuation.estimators import Estimator

CURVE = Curve(np.linspace(0.01, 0.03, 100))
G2 = {"model": "g2", "mean_reversion": 0.5, "volatility": 0.012, "correlation": -0.7}
G2 |= {"second_mean_reversion": 0.04, "second_volatility": 0.009}
CIR = {"model": "cir_plus_plus", "mean_reversion": 0.1, "mean": 0.03, "volatility": 0.06, "initial": 0.02}
USUAL = {
    "rates": {"volatility": 0.008},
    "equity": {"volatility": 0.18},
    "property": {"volatility": 0.1},
    "correlations": {"rates_equity": 0.3, "rates_property": -0.2, "equity_property": 0.5},
}


def generator(horizon=20, **changes):
    return ScenarioGenerator.from_settings(ScenarioSettings(**USUAL | changes), CURVE, horizon, 30, for_valuation=False)


def validated(source, paths=None):
    return validate(source, CURVE, [(paths or source).block(0, source.count)])


def martingale_passes(source, paths):
    test = MartingaleTest(CURVE, source.batches())
    test.add(paths, 0)
    return test.control().passed


@pytest.mark.parametrize("rates", [USUAL["rates"], G2, CIR])
def test_paths_reprice_options_within_noise_and_show_their_correlations(rates):
    tables, _, controls = validated(generator(rates=rates))
    assert [control.passed for control in controls] == [True] * 3
    options = tables.dropna("option", subset=["option_formula"])
    assert options.sizes["option"] == (16 if rates is CIR else 24)
    assert (abs(options["option_price"] - options["option_formula"]) < 5 * options["option_standard_error"]).all()
    assert tables["correlation"].to_numpy() == approx(tables["correlation_given"].to_numpy(), abs=0.04)
    assert tables["volatility"].sel(driver="equity") == approx(0.18, rel=0.02)
    later = tables.sel(year=slice(1, 10))
    assert (abs(later["deflated_price"] - 1) < 6 * later["deflated_price_standard_error"] + 1e-12).all()


def test_fans_are_the_quantiles_of_a_lognormal_index():
    equity = {"volatility": 0.2, "drift": 0.06}
    tables, figures, controls = validated(generator(measure="real_world", equity=equity, count=4096))
    expected = np.exp(0.04 * 9 + 0.2 * 3 * ndtri(np.array([0.05, 0.5, 0.95])))
    assert tables["fan"].sel(series="equity", year=9, quantile=[0.05, 0.5, 0.95]).to_numpy() == approx(
        expected, rel=0.06
    )
    assert [control.name for control in controls] == ["finite"] and figures == {"scenario_count": 4096}


def test_blocks_change_nothing():
    source = generator(count=150)
    parts = validate(source, CURVE, [source.block(0, 37), source.block(37, 150)]).dataset
    for name, whole in validated(source).dataset.items():
        assert parts[name].to_numpy() == approx(whole.to_numpy(), nan_ok=True, abs=1e-5), name


@pytest.mark.parametrize(("count", "horizon"), [(1, 1), (2, 3), (17, 1)])
def test_any_count_and_horizon_is_described_though_not_tested(count, horizon):
    assert [control.passed for control in validated(generator(horizon, count=count)).controls] == [True, None, None]


def test_a_set_with_no_volatility_passes():
    assert all(control.passed for control in validated(generator(rates={}, equity={}, property={})).controls)


def test_a_wrong_volatility_fails_the_option_prices():
    source = generator()
    controls = validated(source, replace(source, rates=HullWhite(0.05, 0.01))).controls
    assert [control.passed for control in controls] == [True, True, False]


def test_a_nan_fails_every_control():
    source = generator(count=128)
    paths = source.block(0, 128)
    paths.equity[5, 10] = np.nan
    assert [control.passed for control in validate(source, CURVE, [paths]).controls] == [False] * 3


@pytest.mark.parametrize("drift", [0.002, -0.002])
@pytest.mark.parametrize("name", ["equity", "property", "deflator"])
def test_a_drift_of_20_bp_fails_the_martingale_test(name, drift):
    source = generator(50)
    paths = source.block(0, source.count)
    drifting = replace(paths, **{name: getattr(paths, name) * np.exp(drift * np.arange(51))})
    assert martingale_passes(source, paths) and martingale_passes(source, drifting) is False


def test_a_set_too_noisy_to_show_such_a_drift_says_so():
    assert not validated(generator(50)).warnings
    assert "could miss a drift" in validated(generator(sampling="pseudo_random")).warnings[0]


def test_heavy_tailed_deflators_raise_no_false_alarm():
    """Student's limit alone fails one such set in twenty."""
    source = generator(60, rates={"mean_reversion": 0.005, "volatility": 0.008}, count=32, sampling="pseudo_random")
    assert all(martingale_passes(source, source.block(32 * n, 32 * n + 32)) for n in range(150))


@pytest.mark.parametrize("rates", [{"volatility": 0.012}, G2])
def test_calls_come_back_at_the_implied_volatilities_given(rates):
    equity = {"implied_volatilities": {1: 0.2, 5: 0.17, 20: 0.19}}
    tables = validated(generator(rates=rates, equity=equity, count=4096)).dataset
    calls = tables.sel(option=[f"equity call {year}y" for year in (1, 5, 20)])
    assert calls["option_formula_volatility"].to_numpy() == approx([0.2, 0.17, 0.19])
    assert (abs(calls["option_price"] - calls["option_formula"]) < 4 * calls["option_standard_error"]).all()


def test_under_fixed_rates_forward_volatilities_add_up_to_the_implied_ones():
    equity = generator(4, rates={}, equity={"implied_volatilities": {3: 0.3, 1: 0.1}}).indices[0]
    assert equity.model.volatilities**2 == approx([0.01, 0.13, 0.13, 0.13])


def test_an_implied_volatility_below_that_of_rates_is_refused():
    with pytest.raises(InputError, match=r"equity.implied_volatilities: rates and the earlier years alone give 6\."):
        generator(equity={"implied_volatilities": {20: 0.05}})


@pytest.mark.parametrize("sampling", ["sobol", "antithetic", "pseudo_random"])
def test_the_bootstrap_interval_covers_95_percent_however_the_paths_were_drawn(sampling):
    """One that drew single paths would be far too wide on Sobol points and on pairs, and would always cover."""
    trials, scenarios, covered = 120, np.arange(64), 0
    for seed in range(trials):
        sampler = sampler_of(ScenarioSettings(sampling=sampling), seed)
        normals = sampler.normals(scenarios, 1, 2)[:, 0]
        values = normals[:, 0] + np.sin(normals[:, 1] + 1) - np.sin(1) / np.sqrt(np.e)
        last = convergence(values, Estimator.plain(sampler.batches(scenarios))).isel(paths=-1)
        covered += bool(last["running_lower"] < 0 < last["running_upper"])
    assert 0.95 - 3 * np.sqrt(0.95 * 0.05 / trials) < covered / trials < 1


def test_the_running_mean_ends_on_the_reported_figure():
    controls, noise = np.random.default_rng(0).standard_normal((2, 1000, 1))
    values, batches = (5 + 3 * controls + noise)[:, 0], np.arange(1000)
    plain = convergence(values, Estimator.plain(batches))
    assert plain["running_mean"].sel(paths=[48, 1000]).to_numpy() == approx([values[:48].mean(), values.mean()])
    estimator = Estimator.controlled(batches, controls, 1)
    last = convergence(values, estimator).sel(paths=1000)
    assert last["running_mean"] == approx(estimator(values).value)
    assert last["running_upper"] - last["running_lower"] == approx(2 * 1.96 / np.sqrt(1000), rel=0.2)
