"""The figures of Fargeon and Nissan (ENSAE, 2003), and the example that stands for their book."""

import numpy as np
import pytest
from pytest import approx
from scipy.signal import lfilter

from alm.scenarios.inflation import Wilkie
from alm.studies.ruin import margin
from alm.studies.ruin.bonds import Bond
from alm.studies.ruin.inputs.load import load_ruin_case
from alm.studies.ruin.projection import mixed
from alm.studies.ruin.study import study
from alm.studies.ruin.sweeps import Needs
from alm.valuation.results import Results
from benchmarks.theses import ruin as thesis
from tests.support.ruin import RUIN_EXAMPLE, published, results_of

PARAMETERS = published("parameters").set_index(["group", "name"])["value"]
RESERVES = 375 * 107_325


@pytest.fixture(scope="module")
def example():
    return load_ruin_case(RUIN_EXAMPLE, {"ruin.equity_horizon": 8})  # as the thesis's mean assets imply


@pytest.fixture(scope="module")
def found(example):
    valuation, tables = study(example)
    return Results.of(*valuation), tables


def test_the_made_up_lives_have_the_published_statistics(example):
    rows, book = example.annuities, PARAMETERS["portfolio"]
    assert len(rows) == book["contracts"] and not example.warnings
    assert rows["age"].mean() == approx(book["mean_age"], abs=0.05)
    assert rows["age"].between(55, 75).mean() == approx(book["share_aged_55_to_75"], abs=0.005)
    moments = rows["annuity"].mean(), rows["reserve"].mean(), rows["reserve"].std()
    assert moments == approx(book[["mean_annuity_eur", "mean_reserve_eur", "sd_reserve_eur"]].tolist(), abs=0.5)


def test_the_example_has_the_published_rates(example):
    rates, given = example.settings.scenarios.rates, PARAMETERS["vasicek"]
    assert rates.mean == approx(given["r_inf"] + given["gamma"] / 2) == approx(0.046415)
    assert (rates.volatility / rates.mean_reversion) ** 2 == approx(given["gamma"], rel=1e-4)
    curve, quotes = example.scenarios.curve, [(2, 7.75), (3, 6.5), (7, 5.5), (8, 5), (8, 4.75), (10, 4)]
    prices = [100 * Bond(1, maturity, coupon / 100).price(curve) for maturity, coupon in quotes]
    assert prices == approx([109.689, 109.588, 110.865, 108.317, 106.600, 101.026], abs=6e-4)
    assert -np.log(curve.price(60)) / 60 == approx(0.04155, abs=5e-6)
    assert 100 * example.bonds["oati"].price(curve) == approx(148, abs=0.5)


def test_the_printed_yearly_inflation_and_the_example_s(example):
    monthly, ours = PARAMETERS["inflation_monthly_1990_2003"], example.settings.scenarios.inflation
    printed = thesis.printed_conversion(*monthly[["alpha", "mu", "sigma"]])
    assert (printed["mean"], printed["volatility"]) == approx((0.027887, 0.005633), abs=5e-7)
    assert [round(printed[key], 4) for key in ("mean", "volatility")] == [0.0279, 0.0056]
    months = monthly["sigma"] * lfilter(
        [1], [1, -monthly["alpha"]], np.random.default_rng(0).standard_normal(2_400_000)
    )
    years, error = months.reshape(-1, 12).sum(axis=1), 200_000**-0.5
    assert ours.mean == approx(printed["mean"], abs=5e-7)
    assert ours.volatility / np.sqrt(1 - ours.persistence**2) == approx(years.std(), rel=4 * error)
    assert ours.persistence == approx(np.corrcoef(years[1:], years[:-1])[0, 1], abs=4 * error)


def test_the_walk_ends_on_the_example_and_one_shared_draw_keeps_the_mean():
    runs, ours = thesis.runs(2000), results_of(load_ruin_case(RUIN_EXAMPLE, {"scenarios.count": 2000}))
    assert runs[-1][1][:2] == approx([100 * ours["required_own_funds"] / RESERVES, 100 * ours["ruin_probability"]])
    (*_, deviation, shared), (*_, own) = runs[0][1], runs[1][1]
    assert shared == approx(own, abs=4 * deviation / np.sqrt(2000))


def test_the_example_s_equities_have_the_published_moments(example):
    given = published("equity_moments").query("window == '1990-2001'").set_index("index")
    covariance = given[["cov_france", "cov_europe", "cov_world"]].to_numpy()
    assert np.sqrt(np.diag(covariance)) == approx(given["printed_sd"], abs=2e-5)
    indices = example.scenarios.block(0, 500).indices
    returns = np.array([np.diff(np.log(indices[name])).ravel() for name in given.index])
    error = 1 / np.sqrt(returns.shape[1])
    assert (abs(returns.mean(axis=1) - given["mean_log_return"]) < 4 * error * given["printed_sd"]).all()
    assert np.cov(returns) == approx(covariance, rel=4 * 1.8 * error)
    assert example.settings.ruin.basket == given["weight"].to_dict()


def test_the_coupon_of_the_indexed_bond():
    coupon = Bond(1, 10, 0.03, Wilkie(0.02, 0, 0, 0.02)).flows(np.full((1, 11), 1.00425))[0, 1]
    assert (10_000 * coupon, 10_000 * round(coupon, 5)) == approx((301.275, 301.30))


def test_the_35_mean_assets_and_margins_are_linear_in_the_allocation_and_the_own_funds():
    by_share = published("ruin_by_allocation").assign(own_funds_share=0.04)
    by_funds = published("ruin_by_own_funds").rename(columns={"pv_assets_corrected": "pv_assets"})
    assert len(by_share) + len(by_funds) == 35
    for table in (by_share, by_funds):
        unit = mixed(table["bond_share"].to_numpy(), 51_698_223, 92_394_742) / RESERVES
        assets = RESERVES * (1 + table["own_funds_share"]) * unit
        assert assets.round().tolist() == approx(table["pv_assets"].tolist(), abs=1)
        need = Needs.of(RESERVES, unit, table["pv_liabilities"].to_numpy()).once
        margins = (RESERVES * table["own_funds_share"] - need) * unit
        assert margins.round().tolist() == approx(table["margin"].tolist(), abs=1)


@pytest.mark.parametrize("row", list(published("margin_distribution").itertuples()))
def test_the_printed_statistics_are_those_of_1000_scenarios(row):
    scores = np.random.default_rng(0).standard_normal(1000)
    sample = row.mean + row.sd * (scores - scores.mean()) / scores.std(ddof=1)
    ours = margin.statistics(sample).set_index("statistic")["value"]
    found = ours["standard_error"], 100 * ours["coefficient_of_variation"], ours["student_t"]
    assert found == approx((row.se_mean, row.cv_pct, row.t_stat), rel=1e-5)


def test_the_printed_sign_statistics_give_more_ruin_than_the_printed_probabilities():
    keys = ["bond_share", "own_funds_share"]
    rows = published("margin_distribution").merge(published("ruin_by_own_funds"), on=keys)
    for row, negative in zip(rows.itertuples(), (188, 192, 116, 110), strict=True):
        ours = margin.statistics(np.arange(1000) - negative + 0.5).set_index("statistic")["value"]
        assert ours["sign_m"] == row.sign_m and negative / 1000 > row.ruin_probability


def test_the_book_s_value_and_the_shape_of_its_risk(found):
    results, tables = found
    assert results.passed
    assert results["pv_liabilities"] == approx(44_222_247, rel=0.02)
    assert results["solvency_i_margin"] == approx(0.04 * RESERVES, abs=1)
    assert 0.5 < results["optimal_bond_share.low"] <= results["optimal_bond_share.high"] < 1
    assert tables["own_funds"]["ruin_probability"].is_monotonic_decreasing
    assert tables["margin"].set_index("statistic")["value"]["skewness"] > 0
    assert results["required_own_funds.low"] > results["required_own_funds_thesis.high"] > 0


def test_indexation_raises_the_single_life_s_ruin():
    indexed = {"liabilities.annuities.columns.indexation.value": "prices", "ruin.bonds.oat.indexation": "prices"}
    plain, linked = (
        results_of(load_ruin_case(RUIN_EXAMPLE / "single-life.yaml", settings | {"scenarios.count": 4000}))
        for settings in ({}, indexed | {"ruin.bonds.oat.coupon": 0.025})
    )
    assert linked["ruin_probability_thesis.low"] > plain["ruin_probability_thesis.high"]
    printed = published("single_life")["pv_liabilities"].tolist()
    assert [plain["pv_liabilities"], linked["pv_liabilities"]] == approx(printed, rel=0.06)


def test_the_shifts_of_one_table_leave_another_alone(example):
    changed = {"assumptions.annuitant_mortality.male": "TH00-02"}
    case = load_ruin_case(RUIN_EXAMPLE, changed)
    unshifted = load_ruin_case(RUIN_EXAMPLE, changed | {"assumptions.annuitant_mortality.generation_shifts": None})
    men = case.annuities["sex"] == "M"
    assert case.annuities["reserve"].equals(unshifted.annuities["reserve"].where(men, example.annuities["reserve"]))
    assert case.warnings == ("shifts.csv: it has no row for TH00-02, whose ages are therefore not shifted.",)
