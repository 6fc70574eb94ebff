import numpy as np
import pandas as pd
import pytest
from pytest import approx

from alm.curves.curve import Curve
from alm.errors import InputError
from alm.files.folder import CaseFolder
from alm.scenarios.cir import Cir
from alm.scenarios.generator import ScenarioGenerator
from alm.scenarios.hull_white import HullWhite
from alm.scenarios.swaptions import Swaptions
from alm.settings.scenarios import ScenarioSettings
from alm.studies.calibration import fit as fitting
from alm.studies.calibration.indices import fit_calls, implied_volatility
from alm.studies.calibration.inputs.quotes import read_bonds, read_swaptions
from alm.studies.calibration.prices import fit_bonds, fit_curve, short_rate
from alm.studies.calibration.swaptions import WITH_FORMULA, fit_swaptions
from alm.studies.scenarios.validation import validate
from tests.support.cases import ROOT

PUBLISHED = ROOT / "tests" / "published"
CURVE = Curve(np.linspace(-0.004, 0.04, 60))
EXPIRIES, TENORS = np.repeat([1.0, 5, 10], 3), np.tile([1, 5, 20], 3)
GRID = Swaptions.at_the_money(CURVE, EXPIRIES, TENORS)


def quotes(volatilities):
    return pd.DataFrame({"expiry": EXPIRIES, "tenor": TENORS, "volatility": volatilities})


def parameters(fit):
    return {name: value for name, value in fit.block["rates"].items() if name != "model"}


@pytest.fixture(scope="module")
def curve_2013():
    return Curve(pd.read_csv(PUBLISHED / "mcev-orsa/zero_curve.csv")["rate"].to_numpy())


@pytest.fixture(scope="module")
def oats():
    return read_bonds(CaseFolder(PUBLISHED), "annuity-ruin/oat_quotes.csv", 0.01)


@pytest.mark.parametrize("shift", [0, 0.02])
def test_black_and_shifted_quotes_give_back_the_model_that_priced_them(shift):
    ql = pytest.importorskip("QuantLib")
    prices, usable = GRID.model_prices(HullWhite(0.08, 0.001)), GRID.strikes + shift > 0
    deviations = [
        ql.blackFormulaImpliedStdDev(ql.Option.Call, k, k, price, annuity, shift, 0.5, 1e-12) if ok else 1
        for k, price, annuity, ok in zip(GRID.strikes, prices, GRID.annuities, usable, strict=True)
    ]
    fit = fit_swaptions("hull_white", CURVE, quotes(deviations / np.sqrt(EXPIRIES)), {}, shift)
    assert parameters(fit) == approx({"mean_reversion": 0.08, "volatility": 0.001}, rel=1e-5)
    assert [warning[:26] for warning in fit.warnings] == ([] if shift else ["1 of 9 quotes are left out"])


def test_cir_plus_plus_gives_back_its_own_prices():
    market = GRID.normal_volatilities(GRID.model_prices(Cir(0.1, 0.04, 0.05, 0.03)))
    fit = fit_swaptions("cir_plus_plus", CURVE, quotes(market), {"initial": 0.03})
    assert list(parameters(fit).values()) == approx([0.1, 0.04, 0.05, 0.03], rel=1e-3)


def test_black_karasinski_is_fitted_to_the_prices_of_its_paths():
    fixed = {"mean_reversion": 0.3, "second_mean_reversion": 0.05, "second_volatility": 0.1, "displacement": 0.02}
    settings = ScenarioSettings(rates=fixed | {"model": "black_karasinski", "volatility": 0.25}, count=4096, seed=3)
    source = ScenarioGenerator.from_settings(settings, CURVE, 5, 30)
    options = validate(source, CURVE, [source.block(0, 4096)]).dataset.isel(option=slice(8))
    market = pd.DataFrame({key: options[f"option_{key}"] for key in ("expiry", "tenor", "volatility")})
    assert parameters(fit_swaptions("black_karasinski", CURVE, market, fixed))["volatility"] == approx(0.25, rel=0.02)


def test_a_fit_that_ends_on_a_bound_says_so():
    (warning,) = fit_swaptions("hull_white", CURVE, quotes(0.005 + EXPIRIES / 2000), {}).warnings
    assert warning.startswith("mean_reversion ended on a bound")


def test_a_search_that_runs_out_of_steps_fails(monkeypatch):
    monkeypatch.setattr(fitting, "MAX_EVALUATIONS", 2)
    assert "did not converge" in fit_swaptions("g2", CURVE, quotes(0.008 - EXPIRIES / 5000), {}).failures[0]


@pytest.mark.parametrize("model", ["hull_white", "g2"])
def test_a_real_surface_is_fitted_as_closely_as_by_quantlib(data, model):
    """On a part of it, for speed. `benchmarks.calibration` takes it all."""
    quantlib = pytest.importorskip("tests.support.quantlib")
    curve = Curve(pd.read_csv(data / "eiopa/eur/eur_20240531.csv")["spot_no_va"].to_numpy())
    market = read_swaptions(CaseFolder(data), "market/eur_swaption_atm_normal_20240610.csv", False, None)
    market = market[market["expiry"].isin([0.25, 1, 5, 20]) & market["tenor"].isin([1, 3, 10])]
    fit, surface = fit_swaptions(model, curve, market, {}), quantlib.Surface(curve, *market.to_numpy().T)
    ours = surface.gap(WITH_FORMULA[model](**parameters(fit)))
    assert ours == approx(fit.figures["root_mean_square_gap_bp"], abs=1e-3)
    assert ours <= surface.gap(surface.calibrated(model)) + 1e-4


def test_the_short_rate_and_cir_fit_of_cochain(curve_2013):
    assert short_rate(curve_2013) == approx(0.004006, abs=5e-7)
    found = parameters(fit_curve("cir", curve_2013, 50, {"volatility": 0.011}))
    assert (found["mean_reversion"], found["mean"]) == approx((0.1787, 0.03845), rel=3e-4)


def test_the_cir_bond_prices_of_cochain():
    prices = Cir(0.179, 0.0399, 0.011, 0.00401).price(0.00401, np.array([1.0, 10, 50]))
    assert prices == approx([0.992986, 0.793058, 0.166664], abs=5e-7)


def test_cir_says_why_it_cannot_fit_negative_rates():
    with pytest.raises(InputError, match="no negative rates"):
        fit_curve("cir", CURVE, 30, {})


def test_the_six_oat_prices_of_fargeon_and_nissan(oats):
    speed, gamma, long_rate = 0.9195, 0.00853, 0.04215
    given = {"mean_reversion": speed, "mean": long_rate + gamma / 2, "volatility": speed * np.sqrt(gamma)}
    fit = fit_bonds("vasicek", oats, given | {"initial": long_rate - 0.035})
    (table,) = fit.tables.values()
    assert table["model"].tolist() == approx([109.689, 109.588, 110.865, 108.317, 106.600, 101.026], abs=5e-4)
    assert fit.figures["sum_of_squared_price_gaps"] == approx(0.014052, abs=5e-7)


def test_those_quotes_have_no_sound_fit_and_the_fit_says_so(oats):
    fit = fit_bonds("vasicek", oats, {"volatility": 0.08})
    assert fit.figures["sum_of_squared_price_gaps"] < 0.00839  # that of a flat curve
    assert any("ended on a bound" in warning for warning in fit.warnings)


def test_the_implied_volatility_of_a_call_price_is_quantlibs():
    ql = pytest.importorskip("QuantLib")
    price = ql.blackFormula(ql.Option.Call, 4400, 4300 * (0.97 * 1.02) ** 2, 0.1789 * np.sqrt(2), 1.02**-2)
    call = pd.Series({"expiry": 2, "strike": 4400, "spot": 4300, "price": price}, name=7)
    assert implied_volatility(call, Curve(np.full(5, 0.02)), 0.03) == approx(0.1789)
    with pytest.raises(InputError, match="row 7: no volatility gives"):
        implied_volatility(call.replace(price, 5000), Curve(np.full(5, 0.02)), 0.03)


def test_calls_give_a_term_structure_at_whole_years_or_fail():
    calls = pd.DataFrame({"expiry": [0.5, 1.25, 3], "volatility": [0.2, 0.16, 0.18]})
    implied = fit_calls("equity", calls, HullWhite(0.05, 0.01), CURVE, 0.2).block["equity"]["implied_volatilities"]
    assert implied == approx({1: np.sqrt(0.02 + (0.032 - 0.02) * 2 / 3), 3: 0.18})
    assert fit_calls("equity", calls.assign(volatility=0.003), HullWhite(0.05, 0.01), CURVE, 0.2).failures


@pytest.mark.parametrize(
    ("text", "scale"),
    [
        ("expiry,tenor,volatility\n0.5,2,0.007\n0.5,10,0.008\n5,2,0.006\n", None),
        ("Expiry,Tenor,Vol\n5Y,2Y,60\n6M,2Y,70\n6M,10Y,80\n", 0.0001),
        ("EUR surface\n;2 ans;10 ans\n6 mois;0,70%;0,80%\n5 ans;0,60%;\n", None),
        ("Expiry\\Tenor,2,10\n0.5,0.7,0.8\n5,0.6,\n", 0.01),
    ],
)
def test_swaptions_are_read_as_a_list_or_as_a_grid(tmp_path, text, scale):
    (tmp_path / "q.csv").write_text(text)
    found = read_swaptions(CaseFolder(tmp_path), "q.csv", False, scale).to_numpy()
    assert found == approx(np.array([[0.5, 2, 0.007], [0.5, 10, 0.008], [5, 2, 0.006]]))


@pytest.mark.parametrize(
    ("text", "is_black", "message"),
    [
        ("expiry,1Y,2Y\n1Y,0.007,0.008\n12M,0.007,0.008\n", False, "row 3, tenor: 1 is already quoted"),
        ("expiry,18M,2Y\n1Y,0.007,0.008\n", False, "not a whole number of years"),
        ("expiry,1Y,2Y\nsoon,0.007,0.008\n", False, "'soon' is not a term"),
        ("expiry,1Y,2Y\n" + "".join(f"{n}Y,70,80\n" for n in range(1, 9)), False, "--scale 0.0001"),
        ("expiry,1Y,2Y\n1Y,0.007,0.008\n", True, "look like normal"),
    ],
)
def test_quotes_that_make_no_sense_are_refused(tmp_path, text, is_black, message):
    (tmp_path / "q.csv").write_text(text)
    with pytest.raises(InputError, match=message):
        read_swaptions(CaseFolder(tmp_path), "q.csv", is_black, None)
