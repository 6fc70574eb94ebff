import numpy as np
import pytest
from pytest import approx
from scipy.stats import norm

from alm.report.figure_names import figures_of
from alm.studies.pricing.accounts import central_run
from alm.studies.pricing.book import pool
from alm.studies.pricing.indicators import distribution, verdict
from alm.studies.pricing.inputs.assumptions import Decision
from alm.studies.pricing.levers import levers
from alm.studies.pricing.markets import mix_return, source_of
from alm.studies.pricing.members import model_points
from alm.studies.pricing.retirement import member_table
from alm.studies.pricing.state_pensions import Career, basic_pension, points_pension
from alm.studies.pricing.study import value_quote
from alm.studies.pricing.target import solve
from tests.support.plans import MARKET_VALUE, example, small_plan

STORMY = {
    "scenarios.count": 256,
    "scenarios.rates.volatility": 0.006,
    "fund.bond_maturity": 5,
    "savings.unit_linked": 0.3,
    "annuity.frequency": 12,
    "riders": {"death_lump_sum": {}, "waiver": {"incidence": 0.003, "recovery": 0.2}},
}


def figures(case):
    return {name: estimate.value for name, estimate in value_quote(case).estimates.items()}


@pytest.fixture(scope="module")
def stormy():
    return value_quote(example(STORMY))


@pytest.mark.parametrize("accounting", [{}, MARKET_VALUE])
def test_risk_neutral_paths_neither_create_nor_lose_value(stormy, accounting):
    stormy = value_quote(example(STORMY | accounting)) if accounting else stormy
    leak = stormy.estimates["risk_neutral.leak"]
    assert abs(leak.value) < 4 * leak.standard_error and all(control.passed for control in stormy.controls)
    calm = {f"scenarios.{name}.volatility": 0 for name in ("rates", "equity", "property")}
    without_noise = figures(example(STORMY | accounting | calm | {"scenarios.count": 2, "horizon": 40}))
    assert without_noise["risk_neutral.leak"] == approx(0, abs=1e-6)
    assert without_noise["risk_neutral.tvog"] == approx(0, abs=1e-6)


def test_the_lines_add_up_to_the_nbv_and_every_figure_has_a_label(stormy):
    estimates = stormy.estimates
    assert sum(e.value for name, e in estimates.items() if name.startswith("nbv.")) == approx(estimates["nbv"].value)
    assert set(estimates) <= figures_of("pricing")


def test_the_margin_per_client_is_the_plan_s_and_its_riders(stormy):
    plain = central_run(example(STORMY | {"riders": {}}))
    assert stormy.estimates["without_riders.nbm"].value == approx(plain.nbm)
    assert stormy.estimates["ape"].value == approx(plain.book.ape * 1.025)
    linear = figures(example({"riders.death_annuity": {}, "scenarios.count": 2}))
    assert linear["without_riders.nbv"] + linear["riders.death_annuity"] == approx(linear["nbv"])


def test_one_year_s_guarantee_is_a_put(tmp_path):
    settings = {
        "horizon": 1,
        "fund": {"equities": 0.5, "cash": 0.5, "accounting": "market_value"},
        "scenarios": {"count": 2048, "equity": {"volatility": 0.2}},
    }
    cost = value_quote(small_plan(tmp_path, settings=settings)).estimates["risk_neutral.guarantee_cost"]
    strike = (1_000 - 515) / 1.03
    d = np.log(500 / strike) / 0.2 + 0.1
    assert cost.value == approx(strike * norm.cdf(0.2 - d) - 500 * norm.cdf(-d), abs=4 * cost.standard_error)


def test_real_world_equities_have_their_whole_volatility_and_their_drift():
    case = example({"fund": {"equities": 0.65, "cash": 0.35}, "horizon": 50})
    paths = source_of(case, "real_world").block(0, 400)
    logs = np.diff(np.log(paths.equity))
    assert logs.mean() == approx(0.0822 - 0.2471**2 / 2) and logs.std() == approx(0.2471, rel=0.03)
    assert mix_return(case.settings.fund, paths).min() < -0.2


def test_blocks_of_any_size_give_the_same_figures():
    small, large = (
        figures(example({"horizon": 30, "scenarios.count": 10, "execution.scenario_block": size})) for size in (3, 256)
    )
    assert small == approx(large, rel=1e-9, abs=1e-6)


def test_a_plan_that_never_pays_back_has_no_payback():
    assert "payback" not in figures(example({"costs.unit_cost": 500, "scenarios.count": 2}))


def test_a_volatility_lever_that_no_model_can_take_is_left_out():
    case = example({"scenarios.equity": {"implied_volatilities": {1: 0.2, 10: 0.08}}})
    bases = {lever.name: lever.bases for lever in levers(case)}
    assert (bases["equity_volatility_down"], len(bases["equity_volatility_up"])) == ((), 2)


def test_both_tails_are_given():
    tails = distribution(np.linspace(-1, 3, 2001))
    assert [tails[name] for name in ("q005", "median", "q995", "low_tail_mean")] == approx(
        [-0.981, 1, 2.981, -0.991], abs=1e-4
    )
    assert [tails[name] for name in ("skewness", "excess_kurtosis", "loss_probability")] == approx(
        [0, -1.2, 0.25], abs=1e-3
    )


def test_accept_refer_or_decline():
    thresholds = Decision(accept_above=0.3, decline_below=0.1)
    assert [verdict(nbm, thresholds) for nbm in (0.31, 0.3, 0.1, 0.09)] == [1, 0, 0, -1]
    assert verdict(0.5, Decision()) is None


def test_rorac_is_the_fee_over_the_solvency_margin(tmp_path):
    settings = {"tariff.asset_fee": 0.004, "capital.own_funds_return": 0.02, "tax.rate": 0.25}
    assert figures(small_plan(tmp_path, settings=settings))["rorac"] == approx(0.75 * (0.004 / 0.04 + 0.02))


def test_demographic_levers_keep_the_heads_and_the_ape():
    moved = {lever.name: lever.case for lever in levers(example())}
    women = model_points(moved["more_women"]).groupby("sex")["count"].sum()
    assert women.to_dict() == approx({"F": 36, "M": 10}, abs=0.01)
    assert model_points(moved["older"])["age"].max() == 61
    assert [pool(moved[name]).ape for name in ("more_women", "older", "younger")] == approx([75_606.9] * 3)


@pytest.mark.parametrize(
    ("key", "basis"), [("premium_loading", "central"), ("distribution", "central"), ("asset_fee", "risk_neutral")]
)
def test_the_solved_price_gives_the_target_when_it_is_quoted(key, basis):
    name, target = ("nbm", 0.52) if basis == "central" else (f"{basis}.nbm", 0.15)
    settings = {"decision": {"target": target, "basis": basis}, "scenarios.count": 16, "members.method": "model_point"}
    solution = solve(key, example(settings))
    assert solution.reached
    assert figures(example(settings | {f"tariff.{key}": solution.solved}))[name] == approx(target, abs=1e-8)


def test_a_target_is_never_reached_by_crossing_a_cap():
    too_high = solve("asset_fee", example({"decision.target": 1.0, "tariff.annuity_fee": 0.009}))
    assert not too_high.reached and too_high.solved == approx(0.007)
    already = solve("annuity_loading", example({"decision.target": 0.1}))
    assert already.reached and already.solved == 0


def career(years, age, salary=30_000, manager=0, born=1980):
    return Career(*(np.array([float(value)]) for value in (salary, born, age, years, manager)))


def test_the_basic_pension_by_hand():
    careers = career(43, 64), career(41, 64), career(45, 66), career(45, 64), career(38, 66), career(43, 64, 90_000)
    expected = 15_000, 15_000 * 0.9 * 41 / 43, 16_500, 15_000, 15_000 * 0.95 * 38 / 43, 23_550
    assert [basic_pension(one, 47_100, 2025).item() for one in careers] == approx(expected)
    assert basic_pension(career(41.5, 62), 37_032, 2013) == approx(15_000)


def test_points_pensions_by_hand():
    arrco, agirc = 1.1884 / 14.4047, 0.4216 / 5.0249
    assert points_pension(career(42, 62, 50_000), 34_620, 2010) == approx(42 * (0.06 * 34_620 + 0.16 * 15_380) * arrco)
    manager = 42 * (0.06 * 34_620 * arrco + 0.1624 * 15_380 * agirc)
    assert points_pension(career(42, 62, 50_000, manager=1), 34_620, 2010) == approx(manager)
    assert points_pension(career(42, 64), 47_100, 2025) == approx(42 * 0.062 * 30_000 * 1.4386 / 20.1877 * 0.96)


def test_commitments_and_the_replacement_rate_by_hand(tmp_path):
    settings = {
        "mortality": {name: {"male": "q.csv", "female": "q.csv"} for name in ("savers", "annuitants")},
        "members.salary_growth": 0.02,
        "tariff.annuity_loading": 0.02,
        "central.reduction": 0.05,
        "commitments.discount_rate": 0.04,
        "commitments.indemnity": {"social_charges": 0.45},
        "commitments.article_39": {"kind": "top_up", "rate": 0.9, "managers_only": True},
    }
    members = [{"seniority": 18, "category": category, "count": 3} for category in ("Cadre", "employee")]
    case = small_plan(tmp_path, members, settings)
    table, price = member_table(case), 1.02 * (0.9 ** np.arange(1, 59)).sum()
    manager, weight = table.iloc[0], 0.9**2 * 0.95**2 / 1.04**2
    assert manager["plan_annuity"] == approx((1_000 * 1.03**2 + 1_020 * 1.03) / price)
    assert manager["indemnity_obligation"] == approx(1.5 * 10_200 / 12 * 1.45 * weight * 18 / 20)
    top_up = 0.9 * 10_200 - manager["basic_pension"] - manager["points_pension"]
    assert table["article_39_service_cost"].to_list() == approx([top_up * price * weight / 20, 0])
    assert manager["replacement_rate"] == approx(0.9 + manager["plan_annuity"] / 10_200)
    assert figures(case)["indemnity.obligation"] == approx(6 * manager["indemnity_obligation"])
