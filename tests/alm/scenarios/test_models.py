import numpy as np
import pytest
from pytest import approx
from scipy.special import ndtri

import alm
from alm.curves.curve import Curve
from alm.errors import InputError
from alm.scenarios.black_karasinski import BlackKarasinski
from alm.scenarios.cir import Cir
from alm.scenarios.g2 import G2
from alm.scenarios.indices import Merton
from alm.scenarios.inflation import Kaufmann, Wilkie, WilkieGarch
from alm.scenarios.models import own_curve
from alm.scenarios.moro import moro
from alm.settings.scenarios import VasicekSettings
from tests.support.cases import EURO_FUND
from tests.support.scenario_models import MODELS

NEGATIVE = Curve(np.linspace(-0.006, 0.02, 60))


def quadrature(dimensions, order):
    nodes, weights = np.polynomial.hermite_e.hermegauss(order)
    picks = np.indices([order] * dimensions).reshape(dimensions, -1).T
    return nodes[picks], (weights / weights.sum())[picks].prod(axis=1)


@pytest.mark.parametrize(
    ("model", "factors", "tolerance"),
    [
        (G2(0.5, 0.015, 0.03, 0.01, -0.7), 2, 1e-10),
        (G2(0.1, 0.01, 0.1, 0.01, 1), 2, 1e-10),
        (Cir(0.2, 0.035, 0.05, 0.02), 1, 1e-7),
        (BlackKarasinski(0.3, 0.2, 0.05, 0.1, 0.02), 2, 1e-4),
    ],
)
def test_rate_models_reprice_a_negative_curve(model, factors, tolerance):
    normals, mass = quadrature(2 * factors, 8)
    prices = model.zero_prices(NEGATIVE.forward_prices(2, 30), *np.split(normals, factors, axis=1))
    assert (mass * prices[:, :2, 0].prod(axis=1)) @ prices[:, 2] == approx(NEGATIVE.price(range(3, 33)), rel=tolerance)


def test_black_karasinski_says_why_it_cannot_fit_negative_rates():
    with pytest.raises(InputError, match=r"displacement above 0\.602%"):
        BlackKarasinski(0.3, 0.2, 0.05, 0.1, 0).check(NEGATIVE.forward_prices(2, 30))


def test_cir_price_is_the_solution_of_its_differential_equation():
    assert Cir(0.2, 0.035, 0.05, 0.02).price(0.02, np.array(10.0)) == approx(0.754217, abs=5e-7)


def test_vasicek_prices_match_quantlib():
    ql = pytest.importorskip("QuantLib")
    given = VasicekSettings(model="vasicek", mean_reversion=0.2, mean=0.04, volatility=0.01, initial=0.01)
    assert own_curve(given, 30).price(30) == approx(ql.Vasicek(0.01, 0.2, 0.04, 0.01).discountBond(0, 30, 0.01))


def test_moro_inverts_the_normal_distribution():
    uniforms = np.r_[1e-9, np.linspace(1e-5, 1 - 1e-5, 9999)]
    assert moro(uniforms) == approx(ndtri(uniforms), abs=1.3e-8)


def test_merton_has_its_mean_and_variance():
    index = Merton(0.1, 0.8, -0.1, 0.15).deflated(*np.random.default_rng(1).standard_normal((3, 400_000, 1)))[:, 1]
    assert index.mean() == approx(1, abs=4 * index.std() / np.sqrt(len(index)))
    assert np.log(index).var() == approx(0.1**2 + 0.8 * (0.1**2 + 0.15**2), rel=0.02)


def test_inflation_models_by_hand():
    garch = WilkieGarch(Wilkie(0, 0, 0.01, 0), 0.2, 0.7).index(np.array([[2.0, 1.0]]))
    assert np.diff(np.log(garch[0])) == approx([0.02, 0.01 * np.sqrt(0.1 + 0.8 + 0.7)])
    assert np.log(Kaufmann(0.01, 0.5, 0.02).index(np.ones((1, 1)), np.array([[1 / 1.04]]))[0, 1]) == approx(0.05)


@pytest.mark.parametrize("changes", [*MODELS.values(), {"sampling": "mixed_torus"}, {"sampling": "torus"}])
def test_each_model_drives_a_valuation_that_passes_its_controls(changes):
    case = alm.load_case(EURO_FUND, {f"scenarios.{key}": value for key, value in changes.items()})
    assert {control.name: control.passed for control in alm.value(case).controls}["martingale"]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ("measure=real_world", "cannot be taken on real-world"),
        ("equity.risk_premium=0.03", "no risk_premium"),
        ("torus_prime=9", "9 is not a prime"),
        ("torus_prime=7", "sobol takes no prime"),
        ("rates={model: cir, mean_reversion: 0.1, mean: 0.03, volatility: 0.05, initial: 0.02}", "Use cir_plus_plus"),
        ("equity={implied_volatilities: {1: 0.3, 2: 0.1}}", "must not fall"),
    ],
)
def test_sets_that_cannot_value_are_refused(change, message):
    with pytest.raises(InputError, match=message):
        alm.load_case(EURO_FUND, [f"scenarios.{change}"])


def test_vasicek_values_on_a_curve_that_is_its_own(tmp_path):
    given = {"model": "vasicek", "mean_reversion": 0.2, "mean": 0.04, "volatility": 0.01, "initial": 0.01}
    rows = np.c_[1:151, own_curve(VasicekSettings(**given), 150).rates]
    np.savetxt(tmp_path / "own.csv", rows, "%.5f", ",", header="maturity,rate", comments="")
    case = alm.load_case(EURO_FUND, {"scenarios.rates": given, "curve.file": tmp_path / "own.csv"})
    assert {control.name: control.passed for control in alm.value(case).controls}["martingale"]
