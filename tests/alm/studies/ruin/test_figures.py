import numpy as np
import pytest
from pytest import approx
from scipy import stats

from alm.studies.ruin import margin
from alm.studies.ruin import study as stages
from alm.studies.ruin.study import study
from alm.studies.ruin.sweeps import optimum
from alm.studies.ruin.tails import exceeded_with, probability
from alm.valuation.estimators import Estimator
from tests.support.ruin import EQUITIES, LAST_AGE, RATE, VASICEK, errors_from, paths_of, results_of, ruin_case

V = 1 / (1 + RATE)
BOOK = [{"age": 85, "count": 30, "annuity": 30_000}]
RISKY = EQUITIES | {"scenarios.rates": VASICEK, "curve": "none", "ruin.bond_share": 0.7, "ruin.bonds.oat.maturity": 8}


def plain(count):
    return Estimator.plain(np.arange(count))


def test_one_life_is_ruinous_once_it_outlives_the_assets(tmp_path):
    """Own funds count once: the assets pay 10 annuities and a half, so ruin is living 11 years."""
    reserve = 1000 * ((0.9 * V) ** np.arange(1, 31)).sum()
    cost = 1000 * np.cumsum(V ** np.arange(1, 31))  # of 1, 2, ... payments
    own_funds = cost[9:11].mean() - reserve
    results = results_of(
        ruin_case(
            tmp_path,
            [{}],
            {
                "ruin": {"own_funds": float(own_funds), "target": 0.115, "bonds": {"oat": {"maturity": 20}}},
                "scenarios.count": 20_000,
            },
        )
    )
    assert results["assets.reserves"] == approx(reserve)
    assert errors_from(0.9**11, results.figures["ruin_probability"]) < 4
    assert results["projected_ruin_probability"] == results["ruin_probability"]
    assert results["mean_ruin_year"] == approx(11)
    twice = np.searchsorted(cost, reserve + 2 * own_funds) + 1
    assert twice > 11 and errors_from(0.9**twice, results.figures["ruin_probability_thesis"]) < 4
    assert results["required_own_funds"] == approx(cost[19] - reserve)  # 0.9^21 < 0.115 < 0.9^20
    assert results["required_own_funds_thesis"] == approx(results["required_own_funds"] / 2)


def test_required_own_funds_are_the_least_that_meet_the_target(tmp_path):
    needed = results_of(ruin_case(tmp_path, BOOK, RISKY))
    for prefix, suffix in (("", ""), ("projected_", ""), ("", "_thesis")):
        amount = needed[f"{prefix}required_own_funds{suffix}"]
        enough, short = (
            results_of(ruin_case(tmp_path, BOOK, RISKY | {"ruin.own_funds": amount - less})) for less in (0, 0.01)
        )
        assert (enough[f"{prefix}ruin_probability{suffix}"], short[f"{prefix}ruin_probability{suffix}"]) == (
            0.01,
            0.011,
        )


def test_own_funds_found_for_1_percent_on_one_seed_give_1_percent_on_another(tmp_path):
    """Each of the two samples brings its noise."""
    settings = RISKY | {"scenarios.count": 50_000}
    found = results_of(ruin_case(tmp_path, BOOK, settings))["required_own_funds"]
    other = results_of(ruin_case(tmp_path, BOOK, settings | {"scenarios.seed": 2, "ruin.own_funds": found}))
    assert abs(other["ruin_probability"] - 0.01) < 3 * np.sqrt(2 * 0.01 * 0.99 / 50_000)


def test_ruin_is_a_negative_margin(tmp_path):
    case = ruin_case(tmp_path, BOOK, RISKY | {"ruin.own_funds": 5000})
    results, margins = results_of(case), paths_of(case).margin
    assert results["ruin_probability"] == (margins < 0).mean()
    assert results["ruin_probability_thesis"] == (margins < -5000).mean()


def test_the_sweeps_of_one_study_are_other_studies(tmp_path):
    tables = study(ruin_case(tmp_path, BOOK, RISKY)).tables
    moved = results_of(ruin_case(tmp_path, BOOK, RISKY | {"ruin.bond_share": 0.25}))
    richer = results_of(ruin_case(tmp_path, BOOK, RISKY | {"ruin.own_funds": 0.1 * moved["assets.reserves"]}))
    for row, other in ((tables["allocation"].iloc[10], moved), (tables["own_funds"].iloc[5], richer)):
        shared = [name for name in row.index if name in other.figures]
        assert len(shared) >= 5 and row[shared].tolist() == approx([other[name] for name in shared])
    assert moved["optimal_bond_share.required_own_funds"] == approx(tables["allocation"]["required_own_funds"].min())
    assert tables["years"]["ruined"].iloc[-1] == approx(tables["own_funds"]["projected_ruin_probability"][0])


def test_intervals_cover_and_standard_errors_are_the_spread_between_samples():
    samples, true = np.random.default_rng(1).lognormal(size=(400, 4000)), np.exp(stats.norm.isf(0.01))
    for found, exact in (
        ([exceeded_with(0.01, sample, plain(4000)) for sample in samples], true),
        ([probability(sample > true, plain(4000)) for sample in samples], 0.01),
    ):
        assert 0.93 < np.mean([figure.low <= exact <= figure.high for figure in found]) < 0.99
        errors, values = zip(*((f.estimate.standard_error, f.estimate.value) for f in found), strict=True)
        assert np.mean(errors) == approx(np.std(values), rel=0.15)


def test_what_a_sample_cannot_tell_is_not_called_certain():
    never = probability(np.zeros(100, dtype=bool), plain(100))
    assert (never.low, never.high) == approx((0, 1 - 0.025**0.01))
    worst = exceeded_with(0.001, np.arange(100.0), plain(100))
    assert (worst.estimate.value, worst.estimate.standard_error, worst.high) == (99, None, np.inf)


def test_the_range_of_an_optimum_holds_the_true_one_and_narrows_with_more_scenarios():
    """The quantiles of w X + (1 - w) Y are least at w = 0.8, when Y has twice the deviation of X."""
    random, weights, widths = np.random.default_rng(2), np.arange(21) / 20, []
    for count in (1000, 16_000):
        found = []
        for x, y in random.standard_normal((20, 2, count)):
            costs = [exceeded_with(0.05, w * x + (1 - w) * 2 * y, plain(count)).estimate for w in weights]
            found.append(optimum(weights, costs)[0])
        assert sum(best.low <= 0.8 <= best.high for best in found) >= 18
        widths.append(np.mean([best.high - best.low for best in found]))
    assert widths[1] < 0.6 * widths[0]


def test_statistics_of_a_margin_worked_by_hand():
    found = margin.statistics(np.array([-3.0, -1, 0, 2, 4, 5, 6, 11])).set_index("statistic")["value"]
    # Deviations from the mean of 3 have squares that add up to 140, cubes to 240 and fourth powers to 5,828.
    skewness = 8 / (7 * 6) * 240 / 20**1.5
    kurtosis = 8 * 9 / (7 * 6 * 5) * 5828 / 20**2 - 3 * 7**2 / (6 * 5)
    by_hand = {
        "mean": 3,
        "standard_deviation": 20**0.5,
        "skewness": skewness,
        "excess_kurtosis": kurtosis,
        "percentile_25": -0.5,
        "percentile_10": -3 + 2 * (0.1 - 1 / 16) * 8,  # the two lowest stand at 1/16 and 3/16
        "student_t": 3 / 2.5**0.5,
        "sign_m": 1.5,
        "sign_p_value": 2 * (1 + 7 + 21) / 128,
        "signed_rank_s": 24 - 14,
        "signed_rank_p_value": 2 * 7 / 128,
    }
    assert found[list(by_hand)].to_dict() == approx(by_hand)


def test_revaluing_at_the_affordable_rate_uses_up_the_assets(tmp_path):
    """With reserves at 0% and rates at 3%, annuities can rise by 3% a year."""
    figure = results_of(ruin_case(tmp_path, BOOK, {"ruin.technical_rate": 0})).figures["affordable_revaluation"]
    assert errors_from(RATE, figure) < 4 and figure.standard_error < 0.001
    others = [results_of(ruin_case(tmp_path, BOOK, {"scenarios": {"count": 100, "seed": seed}})) for seed in range(20)]
    values, errors = np.transpose([other.figures["affordable_revaluation"] for other in others])
    assert errors.mean() == approx(values.std(ddof=1), rel=0.45)


def test_t3_by_hand(tmp_path):
    settings = EQUITIES | {
        "ruin.bond_share": 0.8,
        "ruin.bonds.oat": {"maturity": 2, "coupon": 0.05},
        "ruin.own_funds": 99,
    }
    row = {"age": LAST_AGE - 1, "indexation": "prices"}
    grid = study(ruin_case(tmp_path, [row], settings)).tables["t3"].set_index(["rate", "equity_fall"])
    bond = (0.05 / 1.06 + 1.05 / 1.06**2) / (0.05 * V + 1.05 * V**2)
    assert grid["margin"][0.06, 0.3] == approx(900 * V * (0.8 * bond + 0.2 * 0.7) - 900 * 1.02 / 1.06)


def test_solvency_i_and_risk_based_capital_by_hand(tmp_path):
    charges = {"subsidiaries": 50, "bond_factor": 0.01, "reinsurance_receivables": 2000, "other_receivables": 3000}
    settings = EQUITIES | {
        "ruin.bond_share": 0.9,
        "ruin.solvency_i": {"reserve_retention": 0.6, "risk_retention": 0.4},
        "ruin.risk_based_capital": charges | {"reserve_factor": 0.02},
    }
    results = results_of(ruin_case(tmp_path, [{"age": LAST_AGE, "reserved_capital": 10_300}], settings))
    assert results["solvency_i_margin"] == approx(0.04 * 10_000 * 0.85 + 0.003 * 300 * 0.5)
    capital = 50 + (90**2 + 300**2 + 230**2 + 200**2) ** 0.5
    assert (results["risk_based_capital"], results["risk_based_capital.control_level"]) == approx(
        (capital, 0.35 * capital)
    )


def test_three_values_at_risk(tmp_path):
    (tmp_path / "past.csv").write_text("bonds,equities\n" + "".join(f"0.02,{n}%\n" for n in range(-30, 10)))
    settings = EQUITIES | {
        "ruin.bond_share": 0.5,
        "ruin.target": 0.05,
        "ruin.history": "past.csv",
        "scenarios.count": 10_000,
    }
    results = results_of(ruin_case(tmp_path, [{"age": 95}], settings))
    half, growth, z = results["assets"] / 2, 1.03 * np.exp(0.04), stats.norm.isf(0.05)
    lognormal = half * (1 - RATE - growth * np.exp(-0.02 - 0.2 * z))
    gaussian = half * (z * growth * np.expm1(0.04) ** 0.5 - (growth - 1) - RATE)
    assert errors_from(lognormal, results.figures["value_at_risk"]) < 4
    assert errors_from(gaussian, results.figures["value_at_risk.gaussian"]) < 4
    assert results["value_at_risk.historical"] == approx(half * (0.28 - 0.02))


@pytest.mark.parametrize(("factor", "failed"), [(1.05, "lives"), (np.nan, "finite")])
def test_a_fault_planted_in_the_drawn_flows_fails_a_control(tmp_path, monkeypatch, factor, failed):
    draw = stages.tile_flows
    monkeypatch.setattr(stages, "tile_flows", lambda *given: draw(*given) * np.reshape([factor, 1], (2, 1, 1, 1, 1)))
    controls = study(ruin_case(tmp_path, BOOK)).valuation.controls
    assert [control.name for control in controls if not control.passed] == [failed]
