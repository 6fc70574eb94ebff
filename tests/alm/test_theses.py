"""Printed figures of the savings thesis, of Savidan (2015) and of Cochain (2014) that no one module's tests hold."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy.special import ndtr

import alm
from alm.curves.curve import Curve
from alm.ifrs.risk_adjustment import risk_adjustments
from alm.regulation import solvency_rules
from alm.scenarios.hull_white import HullWhite
from alm.scenarios.sampling import MixedTorus, torus
from alm.scenarios.swaptions import Swaptions
from alm.settings.assumptions import ACPR_CORRIDORS
from alm.settings.ifrs import RiskAdjustment
from alm.valuation.estimators import Estimate, Estimator
from tests.support.cases import ROOT, central_path, run_alm, small_case


def printed(name, index=None):
    return pd.read_csv(ROOT / "tests" / "published" / f"{name}.csv", index_col=index)


@pytest.fixture(scope="module")
def curve_2014():
    return alm.load_case(ROOT / "configs" / "ifrs-2014").curve


def test_the_fund_of_2007_holds_195_percent_of_its_reserve():
    case = alm.load_case(ROOT / "configs" / "savings-2007")
    assert case.opening_assets / case.model_points["savings"]["reserve"].sum() == approx(1.95013, abs=5e-6)


def test_the_sixteen_swaption_gaps_are_those_of_the_rounded_prices():
    table = printed("ifrs-tvog/swaption_prices")
    low, high = (100 * (1 - (table["model_pct"] + half) / (table["market_pct"] - half)) for half in (0.005, -0.005))
    assert len(table) == 16
    assert table["relative_gap_pct"].between(low, high).all()


def test_the_swaption_prices_are_hull_whites_but_for_one_misprint(curve_2014):
    """On indicative swap rates, since the thesis gives none."""
    table = printed("ifrs-tvog/swaption_prices")
    swaptions = Swaptions.at_the_money(
        curve_2014, table["expiry_years"].to_numpy(float), table["tenor_years"].to_numpy()
    )
    gaps = np.abs(100 * swaptions.model_prices(HullWhite(0.01, 0.008)) / table["model_pct"] - 1)
    assert table[gaps > 0.105][["expiry_years", "tenor_years"]].to_numpy().tolist() == [[15, 10]]


def test_the_printed_forward_is_continuous_and_falls_below_zero_where_ours_does_not(curve_2014):
    """It is a t + b on each half year, with a1 = 0, b1 = 0.17% and a2 = -0.68%. Continuity gives b2."""
    b2 = 0.0017 + 0.5 * (0 - -0.0068)
    assert b2 == approx(0.0051, abs=1e-15)
    assert -0.0068 + b2 < 0 < curve_2014.forward_rates.min()


def test_the_interval_of_the_pvfp_narrows_with_the_root_of_the_paths():
    low, high = printed("ifrs-tvog/valuation_t0", "item").loc[["pvfp_ci95_low", "pvfp_ci95_high"], "stochastic_eur"]
    assert (low + high) / 2 == 6_026_938
    deviation = (high - low) / 2 / 1.96 * np.sqrt(1000)
    for (paths, percent), exact in zip(
        printed("ifrs-tvog/pvfp_convergence").to_numpy(), (6.14, 2.75, 1.94), strict=True
    ):
        draws = np.arange(paths) - np.arange(paths).mean()
        mean = Estimator.plain(np.arange(int(paths)))(6_026_938 + deviation * draws / draws.std(ddof=1))
        assert 196 * mean.standard_error / mean.value == approx(exact, abs=0.005)
        assert 196 * mean.standard_error / mean.value == approx(percent, abs=0.05)


@pytest.mark.parametrize(("run", "leak"), [("deterministic_eur", 23), ("stochastic_eur", 1_058_025)])
def test_the_printed_valuations_add_up_and_leak(run, leak):
    values = printed("ifrs-tvog/valuation_t0", "item")[run]
    assert values["pv_premiums":"pv_terminal_gain_policyholder"].sum() == values["best_estimate"]
    assert values["pv_gross_results":"pv_terminal_loss"].sum() == values["pvfp"]
    assert values["assets_total"] - values["best_estimate"] - values["pvfp"] == leak


def test_the_risk_adjustment_of_years_8_to_10():
    table, rule = printed("ifrs-tvog/ifrs_years_8_10", "item").T, RiskAdjustment(method="share", share=0.01)
    for best_estimate, expected in table[["be_stochastic", "risk_adjustment"]].to_numpy():
        found = risk_adjustments(rule, Estimate(best_estimate), Estimate(1), np.ones(2), Curve(np.zeros(2)))
        assert found["risk_adjustment"].value == approx(expected, abs=0.5)


def test_the_printed_rate_shocks_are_the_regulations_but_at_three_maturities():
    table, rules = printed("ifrs-tvog/rate_shocks", "maturity_years") / 100, solvency_rules("current")["rates"]
    assert table["up_pct"].tolist() == approx(rules["up"])
    assert table.index[~np.isclose(-table["down_sign_corrected_pct"], rules["down"])].tolist() == [15, 16, 19]


def test_the_embedded_values_add_up_to_within_their_rounding():
    runs = printed("mcev-orsa/mcev_results", "run").fillna({"fcrc_meur": 99})
    vif = runs["pvfp_stochastic_meur"] - runs["fcrc_meur"] - runs["crnhr_meur"]
    assert (runs["vif_meur"] - vif).tolist() == [0, 1, 0]
    assert (runs["anr_meur"] + runs["vif_meur"]).tolist() == runs["mcev_meur"].tolist()


def test_the_life_correlations_and_the_lapse_corridors_are_those_that_cochain_prints():
    life = solvency_rules("current")["life"]
    matrix = printed("mcev-orsa/life_correlation", "risk").loc[life["modules"], life["modules"]]
    assert matrix.to_numpy().tolist() == life["correlations"]
    assert np.linalg.eigvalsh(life["correlations"])[0] == approx(0.124, abs=5e-4)
    for name, row in printed("mcev-orsa/dynamic_lapse", "curve").iterrows():
        assert list(ACPR_CORRIDORS[f"acpr_{name}"].values()) == row.tolist()


def test_the_target_of_the_mutual_is_the_forward_rate():
    forwards = Curve(printed("mcev-orsa/zero_curve")["rate"].to_numpy()).forward_rates
    assert forwards[[3, 4, 9]] == approx([0.0140, 0.0199, 0.0396], abs=5e-5)


def test_mixing_takes_the_dependence_out_of_the_torus():
    plain, mixed = torus(np.arange(1, 100_001), 2), ndtr(MixedTorus(1, 2).normals(np.arange(1), 100_000, 1).ravel())
    assert np.corrcoef(plain[:-1], plain[1:])[0, 1] == approx(-0.456, abs=5e-4)
    assert np.corrcoef(mixed[:-1], mixed[1:])[0, 1] == approx(0, abs=3 / np.sqrt(100_000))


@pytest.mark.parametrize(("volatility", "fails"), [(0.011, False), (0.119, False), (0.12, True)])
def test_fellers_condition_is_checked_on_given_parameters(tmp_path, volatility, fails):
    """2 a b is 0.1195^2."""
    rates = {"model": "cir_plus_plus", "mean_reversion": 0.179, "mean": 0.0399, "initial": 0.004}
    case = small_case(tmp_path, {"savings": [{"reserve": 1}]}, {"scenarios.rates": rates | {"volatility": volatility}})
    assert any("Feller" in warning for warning in case.warnings) == fails


@pytest.mark.parametrize(("volatility", "fails"), [(0.011, False), (0.3, True)])
def test_and_on_a_fit_to_the_curve(volatility, fails):
    options = "--curve", 50, "--model", "cir", "--fix", f"volatility={volatility}", "--fix", "mean_reversion=0.179"
    done = run_alm("calibrate", ROOT / "configs" / "mutual", *options, "--real-world")
    assert ("Feller" in done.stdout + done.stderr) == fails
    assert done.returncode == 0


def test_the_mutual_has_the_printed_net_worth_when_all_gains_are_counted():
    case = alm.load_case(ROOT / "configs" / "mutual")
    opening = central_path(case)[0]
    gains = case.opening_assets - opening["book_assets"]
    assert np.array([opening["book_equity"], gains, opening["book_equity"] + gains]) / 1e6 == approx(
        [144, 269, 413], abs=0.1
    )
