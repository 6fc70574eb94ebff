import numpy as np
import pytest
from pytest import approx
from scipy.stats import ncx2

import alm
from alm.curves.curve import Curve
from alm.errors import InputError
from alm.scenarios.generator import ScenarioGenerator
from alm.scenarios.indices import BlackScholes, Cev
from alm.scenarios.martingale import MartingaleTest
from alm.scenarios.set import ScenarioSet
from alm.settings.scenarios import ScenarioSettings
from alm.store.blocks import BlockStore
from alm.store.folder import RunFolder
from tests.support.cases import EURO_FUND

CURVE, PATHS = Curve(np.full(60, 0.03)), 8000
MERTON = {"model": "merton", "volatility": 0.1, "jump_intensity": 0.5, "jump_mean": -0.1, "jump_volatility": 0.1}
BASKET = {
    "count": PATHS,
    "rates": {"volatility": 0.01},
    "equity": {"volatility": 0.24},
    "indices": {"world": {"volatility": 0.13}, "europe": {"volatility": 0.15}, "jumpy": MERTON},
    "correlations": {"indices": {"europe": {"equity": 0.8, "world": 0.6}, "world": {"equity": 0.5, "rates": -0.3}}},
}


def generator(horizon=3, **settings):
    return ScenarioGenerator.from_settings(ScenarioSettings(**settings), CURVE, horizon, 30, for_valuation=False)


def test_further_indices_have_their_volatilities_and_correlations():
    paths = generator(**BASKET).block(0, PATHS)
    returns = np.log([index[:, 1] for index in (paths.equity, paths.indices["europe"], paths.indices["world"])])
    correlations = np.corrcoef([*returns, -np.log(paths.zero_price[:, 1, 0])])
    assert returns.std(axis=1) == approx([0.24, 0.15, 0.13], rel=4 / np.sqrt(2 * PATHS))
    assert correlations[[0, 0, 1, 2, 1], [1, 2, 2, 3, 3]] == approx([0.8, 0.5, 0.6, -0.3, 0], abs=4 / np.sqrt(PATHS))


def test_further_indices_are_martingales_and_are_tested_as_such():
    source = generator(**BASKET)
    test = MartingaleTest(CURVE, source.batches())
    test.add(source.block(0, PATHS), 0)
    assert test.control().passed
    assert {"europe", "jumpy", "world"} < set(test.table()["strategy"].to_numpy())


def test_a_drift_holds_whatever_cash_earns_and_a_premium_is_over_cash():
    indices = {"a": {"drift": 0.08}, "b": {"risk_premium": 0.04}}
    paths = generator(measure="real_world", rates={"volatility": 0.02}, indices=indices).block(0, 8)
    assert paths.indices["a"][:, 3] == approx(np.exp(0.24))
    assert (paths.indices["b"] * paths.deflator)[:, 3] == approx(np.exp(0.12))


def test_further_indices_come_back_from_the_store(tmp_path):
    source, store = generator(**BASKET), BlockStore(RunFolder.at(str(tmp_path)), "s.zarr", "key", 6, 4)
    store.prepare(source.certainty_equivalent().to_dataset())
    for block in store.blocks:
        store.write(block, source.block(block.start, block.stop).to_dataset(block.start))
    world = source.block(0, 6).indices["world"]
    assert np.array_equal(store.open()["indices"].sel(index="world"), world)
    assert np.array_equal(ScenarioSet.from_dataset(store.open()).indices["world"], world)


def test_the_additive_model_has_the_moments_of_its_recursion():
    """P' = (1 + g) P + s Z has the mean (1 + g)^t and the variance s^2 (1 + (1 + g)^2 + ...)."""
    given = {"model": "additive", "volatility": 0.2, "drift": np.log(1.1)}
    index = generator(measure="real_world", property=given).block(0, PATHS).property
    assert index.min() > 0
    assert index[:, 3].mean() == approx(1.1**3, abs=4 * 0.4 / np.sqrt(PATHS))
    assert index[:, 3].var() == approx(0.04 * (1 + 1.1**2 + 1.1**4), rel=4 * np.sqrt(2 / PATHS))


@pytest.mark.parametrize(
    ("sets", "message"),
    [
        (["correlations.indices.wrld.equity=0.5"], "Did you mean 'world'"),
        (["correlations.indices.world.equty=0.5"], "Did you mean 'equity'"),
        (["indices.b={}", "correlations.indices={b: {world: 0.5}, world: {b: 0.4}}"], "two values"),
        (["correlations.indices.world={equity: 0.9, property: -0.9}"], "not positive definite"),
        (["indices.equity={}"], "name is taken"),
        (["indices.world.drift=0"], "world: a risk-neutral set has no"),
        (["indices.world.dividend_yield=0.02"], "total return"),
    ],
)
def test_indices_that_make_no_sense_are_refused(sets, message):
    with pytest.raises(InputError, match=message):
        alm.load_case(EURO_FUND, [f"scenarios.{text}" for text in ("indices.world.volatility=0.1", *sets)])


def test_monthly_steps_give_the_skew_of_cev_that_one_annual_step_lacks():
    """Schroder's (1989) price of a one-year put at 70%."""
    spot, strike = np.array([1, 0.7]) ** 1.4 / (0.7 * 0.3) ** 2
    exact = 0.7 * ncx2.sf(spot, 1 / 0.7, strike) - ncx2.cdf(strike, 1 / 0.7 + 2, spot)

    def put(steps):
        equity = {"model": "cev", "volatility": 0.3, "elasticity": 0.3, "steps_per_year": steps}
        paths = generator(1, equity=equity).block(0, 2**14)
        return np.maximum(0.7 - (paths.equity * paths.deflator)[:, 1], 0).mean()

    assert put(12) == approx(exact, rel=0.05)
    assert put(1) < 0.75 * exact


def test_the_steps_of_a_year_add_up_to_its_correlated_move():
    normals = np.random.default_rng(1).standard_normal((12, 5, 3))
    assert Cev(0.2, 1, 12).deflated(*normals) == approx(BlackScholes(np.full(3, 0.2)).deflated(normals[0]))
