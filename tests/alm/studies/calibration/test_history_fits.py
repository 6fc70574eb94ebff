import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy.signal import lfilter

from alm.errors import InputError
from alm.files.folder import CaseFolder
from alm.studies.calibration.histories import fit_histories
from alm.studies.calibration.history import History
from alm.studies.calibration.inputs.histories import read_history
from tests.support.cases import ROOT

PUBLISHED = ROOT / "tests" / "published"


def history(name, values, frequency="ME", start="1800-01-01"):
    return History.of(name, pd.Series(values, pd.date_range(start, periods=len(values), freq=frequency, unit="s")))


def fitted(*histories, models=(), months=None, window=None, real_world=True):
    return fit_histories(histories, models, months, window, real_world).checked()


def numbers(block):
    return {key: value for key, value in block.items() if key != "model"}


def normals(*shape):
    return np.random.default_rng(5).standard_normal(shape)


def garch_shocks(z, arch, garch):
    shocks, variance = np.empty_like(z), np.ones(z.shape[1:])
    for t in range(len(z)):
        shocks[t] = np.sqrt(variance) * z[t]
        variance = 1 - arch - garch + arch * shocks[t] ** 2 + garch * variance
    return shocks


@pytest.fixture
def inflation():
    return pytest.importorskip("alm.studies.calibration.inflation", exc_type=ImportError)


def test_the_cac_40_drift_and_volatility_of_zheng():
    table = pd.read_csv(PUBLISHED / "retirement/cac40.csv")
    cac = history("equity", np.r_[table["open"][0], table["close"]], "YE", "1987-01-01")
    assert fitted(cac).block["equity"] == approx(
        {"model": "black_scholes", "drift": 0.082228, "volatility": 0.247130}, abs=5e-7
    )
    assert 100 * np.log(np.divide(*cac.moves()[::-1])) == approx(table["log_return_pct"], abs=0.005)
    assert "drift" not in fitted(cac, real_world=False).block["equity"]


def test_daily_prices_are_annualised_by_the_days_that_they_hold():
    days = history("world", np.exp(np.cumsum(0.01 * normals(20_000))), "B")
    assert fitted(days).block["indices"]["world"]["volatility"] == approx(0.01 * np.sqrt(365.25 * 5 / 7), rel=0.02)


def test_a_move_across_a_gap_is_left_out_and_reported():
    whole = history("equity", np.exp(np.cumsum(0.05 * normals(60))))
    jumped = whole.values.where(np.arange(60) < 30, 9 * whole.values).drop(whole.dates[30])
    fit = fitted(History.of("equity", jumped))
    assert fit.block["equity"]["volatility"] < 0.25 and "gaps are left out: 1" in fit.warnings[0]


def test_the_additive_model_is_recovered():
    prices = lfilter([1], [1, -1.01], np.r_[100, 2 * normals(300)])
    found = fitted(history("property", prices, "YE"), models=["additive"]).block["property"]
    assert (found["drift"], found["volatility"] * prices[-1]) == approx((np.log(1.01), 2), rel=0.15)


def test_vasicek_is_recovered_from_its_exact_steps():
    p = np.exp(-0.8 / 12)
    rates = 0.03 + lfilter([1], [1, -p], 0.01 * np.sqrt((1 - p**2) / 1.6) * normals(40_000))
    expected = {"mean_reversion": 0.8, "mean": 0.03, "volatility": 0.01, "initial": rates[-1]}
    assert numbers(fitted(history("rates", rates)).block["rates"]) == approx(expected, rel=0.08)


def test_cir_is_recovered_from_its_exact_steps():
    random, p, rates = np.random.default_rng(1), np.exp(-0.5), [0.03]
    scale = 0.08**2 * (1 - p) / 2
    for _ in range(6000):
        rates.append(scale * random.noncentral_chisquare(4 * 0.5 * 0.03 / 0.08**2, rates[-1] * p / scale))
    expected = {"mean_reversion": 0.5, "mean": 0.03, "volatility": 0.08, "initial": rates[-1]}
    assert numbers(fitted(history("rates", rates, "YE"), models=["cir"]).block["rates"]) == approx(expected, rel=0.08)


def test_rates_that_do_not_revert_fail_and_negative_ones_are_no_cir():
    assert "Mean reversion needs" in fitted(history("rates", 0.01 * 1.05 ** np.arange(30))).failures[0]
    with pytest.raises(InputError, match="only positive rates"):
        fitted(history("rates", 0.01 * normals(30)), models=["cir"])


def test_correlations_line_up_the_first_of_a_month_with_the_end_of_the_one_before():
    first, second, third = normals(3, 600)
    rates = history("rates", 0.03 + 1e-4 * np.cumsum(first), "MS", "1950-02-01")
    equity = history("equity", np.exp(0.05 * np.cumsum(0.6 * first + 0.8 * second)), "ME", "1950-01-31")
    world = history("world", np.exp(0.05 * np.cumsum(np.r_[second[:300], third[300:]])), "ME", "1950-01-31")
    fit = fitted(world, rates, equity, window=10)
    found, rolling = fit.block["correlations"], fit.tables["Correlations over the last 10 years"]["equity/world"]
    assert found["rates_equity"] == approx(0.6, abs=0.1)
    assert found["indices"]["world"] == approx({"rates": 0, "equity": 0.4}, abs=0.15)
    assert rolling.iloc[0] == approx(np.corrcoef((0.6 * first + 0.8 * second)[1:121], second[1:121])[0, 1])
    assert abs(rolling.iloc[-1]) < 0.3


def test_the_ljung_box_statistics_and_criteria_of_fargeon_and_nissan(inflation):
    printed = pd.read_csv(PUBLISHED / "annuity-ruin/inflation_acf.csv")
    ours = inflation.autocorrelogram(printed["autocorrelation"].to_numpy(), 158)
    assert ours["ljung_box"][5::6].tolist() == approx([28.10, 41.47, 52.74, 58.63, 61.37], abs=0.005)
    assert ours["standard_error"].tolist() == approx(printed["standard_error"].tolist(), abs=2e-6)
    criteria = inflation.information_criteria(800.178285, 158, 5)
    assert (criteria["aic"], criteria["bic"]) == approx((-1590.3566, -1575.0436), abs=1e-4)


def test_their_monthly_inflation_adds_up_to_these_yearly_moments(inflation):
    persistence, deviation = inflation.yearly_moments(0.26305, 0.001626, 12)
    assert (persistence, deviation) == (approx(0.025, abs=5e-4), approx(0.00746, abs=5e-6))


def test_wilkie_is_the_least_squares_fit_of_yearly_changes_whatever_the_seasons(inflation):
    changes = 0.02 + lfilter([1], [1, -0.6], 0.01 * normals(80))
    months = np.repeat(changes / 12, 12) + np.tile(0.01 * np.sin(np.arange(12) * np.pi / 6), 80)
    fit = fitted(history("inflation", np.exp(np.cumsum(np.r_[0, months]))))
    slope, constant = np.polyfit(changes[:-1], changes[1:], 1)
    deviation = (changes[1:] - constant - slope * changes[:-1]).std()
    expected = {"mean": constant / (1 - slope), "persistence": slope, "volatility": deviation, "initial": changes[-1]}
    assert fit.block["inflation"] == approx({"model": "wilkie"} | expected)
    assert fit.figures["inflation_aic"] == approx(79 * np.log(2 * np.pi * np.e * deviation**2) + 6)


def test_garch_is_recovered_and_wilkies_tests_see_that_it_is_needed(inflation):
    changes = lfilter([1], [1, -0.5], 0.01 * garch_shocks(normals(5000), 0.2, 0.6))
    prices = history("inflation", np.exp(np.cumsum(changes + 0.01)), "YE")
    fit = fitted(prices, models=["wilkie_garch"])
    found, errors = fit.block["inflation"], next(iter(fit.tables.values())).set_index("parameter")["standard_error"]
    for key, name, true in (("persistence", "last_change", 0.5), ("arch", "arch", 0.2), ("garch", "garch", 0.6)):
        assert found[key] == approx(true, abs=3 * errors[name]) and errors[name] < 0.06
    assert (found["mean"], found["volatility"]) == approx((0.01, 0.01), rel=0.1)
    assert not fit.warnings and "reject constant variance" in "".join(fitted(prices).warnings)


def test_sums_of_garch_shocks_have_the_autocorrelation_of_the_yearly_model(inflation):
    squares = garch_shocks(normals(400, 10_000), 0.1, 0.8)[80:].reshape(-1, 4, 10_000).sum(axis=1) ** 2
    a, b = inflation.yearly_garch(0.1, 0.8, 4)
    expected = a * (1 - a * b - b**2) / (1 - 2 * a * b - b**2)
    assert np.corrcoef(squares[1:].ravel(), squares[:-1].ravel())[0, 1] == approx(expected, abs=0.01)
    assert inflation.yearly_garch(0.1, 0.8, 1) == approx((0.1, 0.8))


def test_kaufmann_explains_each_year_by_its_opening_rate(inflation):
    rates, noise = 0.03 + 0.01 * normals(2, 200)[0], normals(2, 200)[1]
    prices = np.exp(np.cumsum(np.r_[0, (0.005 + 0.5 * rates + 0.001 * noise)[:-1]]))
    fit = fitted(history("inflation", prices, "YE"), history("rates", rates, "YE"), models=["kaufmann"])
    expected = {"intercept": 0.005, "slope": 0.5, "volatility": 0.001}
    assert numbers(fit.block["inflation"]) == approx(expected, rel=0.15)


@pytest.mark.parametrize("form", ["%Y-%m-%d", "%d/%m/%Y", "%Y-%m", "%m/%Y", "%YM%m", "%Y-T{}", "%YQ{}"])
def test_dates_are_read_as_they_are_published(tmp_path, form):
    days = pd.date_range("2001-01-01", periods=12, freq="QE")
    rows = [f"{day.strftime(form).format(day.quarter)};{100 + n},5" for n, day in enumerate(days)]
    (tmp_path / "h.csv").write_text("\n".join(["Période;IPC", *reversed(rows)]), encoding="utf-8")
    found = read_history(CaseFolder(tmp_path), "inflation=h.csv", None)
    assert (found.months, list(found.dates), found.values.iloc[0]) == (3, list(days), 100.5)


@pytest.mark.parametrize(
    ("header", "row", "message"),
    [
        ("when,close", "2001-{:02}-28,1", "column called date"),
        ("date,a,b", "2001-{:02}-28,1,2", "which column"),
        ("date,close", "{:02}/01/2001,5", "month first"),
        ("date,close", "2001-01-31,{}", "appears twice"),
        ("date,close", "2001-{:02}-28,-5", "-5 must be above 0"),
    ],
)
def test_histories_that_could_mislead_are_refused(tmp_path, header, row, message):
    (tmp_path / "h.csv").write_text("\n".join([header, *map(row.format, range(1, 13))]))
    with pytest.raises(InputError, match=message):
        read_history(CaseFolder(tmp_path), "equity=h.csv", None)


def test_public_histories_are_read_as_downloaded(data):
    folder = CaseFolder(data / "history")
    daily, monthly = (read_history(folder, f"equity=cac40_{n}.csv", None) for n in ("daily_1990_2022", "month_end"))
    ends = daily.every(1).values
    assert ends.to_numpy() == approx(monthly.values[ends.index].to_numpy(), abs=0.01)
    euribor = read_history(folder, "rates=euribor-3m-monthly.csv", 0.01)
    assert (euribor.values["1998-12-31"], euribor.regular().sum()) == (approx(0.03245), 326)
    assert "no value are left out: 147" in "".join(folder.warnings)
