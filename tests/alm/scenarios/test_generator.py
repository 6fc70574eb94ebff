import numpy as np
import pytest
from pytest import approx

import alm
from alm.scenarios.hull_white import HullWhite
from alm.scenarios.sampling import principal_components
from tests.support.cases import EURO_FUND, NO_VOLATILITY


def source(**changes):
    return alm.load_case(EURO_FUND, {f"scenarios.{key}": value for key, value in changes.items()}).scenarios


@pytest.mark.parametrize("mean_reversion", [0, 0.05, 0.8])
def test_hull_white_reprices_the_curve_with_no_discretisation_bias(mean_reversion):
    """Gauss-Hermite quadrature over three years stands for infinitely many paths."""
    curve = alm.load_case(EURO_FUND).curve
    nodes, weights = np.polynomial.hermite_e.hermegauss(14)
    normals = np.stack(np.meshgrid(nodes, nodes, nodes), axis=-1).reshape(-1, 3)
    mass = np.einsum("i,j,k->ijk", weights, weights, weights).ravel() / weights.sum() ** 3
    prices = HullWhite(mean_reversion, 0.02).zero_prices(curve.forward_prices(3, 30), normals)
    deflator = prices[:, :3, 0].prod(axis=1)
    assert (mass * deflator) @ prices[:, 3] == approx(curve.price(np.arange(4, 34)), rel=1e-12)


def test_a_scenario_is_the_same_in_any_block():
    whole, part = source().block(0, 20), source(count=9).block(5, 8)
    assert np.array_equal(whole.equity[5:8], part.equity)
    assert np.array_equal(whole.zero_price[5:8], part.zero_price)


def test_indices_have_their_volatilities_and_correlations():
    paths = source(sampling="pseudo_random").block(0, 4000)
    returns = [np.log(paths.deflator[:, 1] * index[:, 1]) for index in (paths.equity, paths.property)]
    correlations = np.corrcoef([-np.log(paths.zero_price[:, 1, 0]), *returns])
    assert np.std(returns, axis=1) == approx([0.18, 0.1], rel=4 / np.sqrt(2 * 4000))
    assert correlations[[0, 0, 1], [1, 2, 2]] == approx([0.2, 0.1, 0.5], abs=4 / np.sqrt(4000))


def test_without_volatility_every_path_is_the_certainty_equivalent():
    case = alm.load_case(EURO_FUND, NO_VOLATILITY)
    path, forwards = case.scenarios.block(3, 4), case.scenarios.certainty_equivalent()
    assert forwards.deflator[0] == approx(np.r_[1, (1 + case.curve.rates[:50]) ** -np.arange(1, 51)])
    assert path.zero_price == approx(forwards.zero_price)
    assert path.equity == approx(1 / forwards.deflator)


def test_wilkie_inflation_returns_to_its_mean():
    wilkie = {"model": "wilkie", "mean": 0.02, "persistence": 0.5, "volatility": 0, "initial": 0.06}
    changes = np.diff(np.log(source(inflation=wilkie).certainty_equivalent().inflation[0]))
    assert changes[:3] == approx([0.04, 0.03, 0.025])


def test_deflated_indexed_bonds_are_martingales():
    wilkie = {"model": "wilkie", "mean": 0.02, "persistence": 0.7, "volatility": 0.03, "initial": 0.06}
    paths = source(inflation=wilkie, indexed_bonds=True, sampling="pseudo_random").block(0, 4000)
    for year, left in ((5, 10), (14, 1)):
        later = paths.deflator[:, year] * paths.inflation[:, year] * paths.indexed_zero_price[:, year, left - 1]
        assert abs(later.mean() - paths.indexed_zero_price[0, 0, 14]) < 4 * later.std() / np.sqrt(4000)


def test_principal_components_are_those_of_a_random_walk():
    walk = np.cumsum(principal_components(7), axis=0)
    covariance = np.minimum.outer(np.arange(1, 8), np.arange(1, 8))
    assert walk @ walk.T == approx(covariance)
    assert walk.T @ walk == approx(np.diag(np.linalg.eigvalsh(covariance)[::-1]), abs=1e-12)
