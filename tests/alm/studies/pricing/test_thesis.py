"""The example, against Zheng (2014)."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from alm.regulation.retirement import technical_rate_cap
from alm.studies.executor import Executor
from alm.studies.pricing.accounts import CAPITAL_AND_TAX, accounts, central_run
from alm.studies.pricing.book import pool
from alm.studies.pricing.commitments import article_39_pension, indemnity
from alm.studies.pricing.indicators import payback
from alm.studies.pricing.inputs.contract import Article39, Indemnity
from alm.studies.pricing.levers import BASES, variants
from alm.studies.pricing.markets import source_of, stochastic_market
from alm.studies.pricing.members import model_points
from alm.studies.pricing.study import quote_of, value_quote
from alm.studies.pricing.tables import lever_table, offer_table
from benchmarks.theses import retirement
from tests.support.plans import PLAN, PUBLISHED, example, small_plan

LEVERS = pd.read_csv(PUBLISHED / "levers.csv").replace("deterministic", "central").set_index(["basis", "lever"])
SAFE_ORDER = ["asset_fee", "distribution", "unit_cost", "acquisition", "premium_loading", "annuity_loading"]


@pytest.fixture(scope="module")
def quote():
    return quote_of(Executor(), variants(example({"members.method": "model_point", "scenarios.count": 128})), None)


@pytest.fixture(scope="module")
def levers(quote):
    return lever_table(quote).set_index(["basis", "lever"])


def test_the_ape_is_75_607(quote):
    assert quote.plans[0].book.ape == approx(75_606.90, abs=0.005)


def test_the_model_point_is_the_thesis_s():
    points = model_points(example({"members.method": "model_point"})).set_index("sex")
    assert points["count"].to_dict() == {"M": 29, "F": 17}
    assert points["salary"].to_list() == approx([32_872.57] * 2, abs=0.005)
    assert set(points["age"]) == {39} and set(2013 + points["years_left"]) == {2036}
    assert set(model_points(example({"members.method": "weighted_model_point"}))["age"]) == {41}


def test_the_nine_central_levers_have_the_thesis_s_signs_and_order(levers):
    published = LEVERS.loc["central", "nbm_relative_change_pct"].dropna()
    ours = levers.loc["central", "difference"]
    assert len(published) == 9 and np.sign(ours).to_dict() == np.sign(published).to_dict()
    assert ours[SAFE_ORDER].sort_values(ascending=False).index.to_list() == SAFE_ORDER


def test_a_point_of_acquisition_cost_is_a_point_of_margin_on_every_path(quote, levers):
    for basis in BASES:
        assert quote.by_path("acquisition", basis) - quote.by_path("base", basis) == approx(0.01, abs=1e-12)
    assert levers.loc[("real_world", "acquisition"), "deviation_change"] == approx(0, abs=1e-12)


def test_with_immediate_relief_that_point_is_taxed():
    at_18, at_19 = (example({"tax.loss_relief": "immediate", "costs.acquisition": cost}) for cost in (0.18, 0.19))
    assert central_run(at_18).nbm - central_run(at_19).nbm == approx(0.01 * (1 - 0.3443))


def test_a_relative_change_is_that_of_the_levels_as_in_the_thesis(quote, levers):
    base = LEVERS.xs("base", level="lever")
    for level, change in (("nbm_pct", "nbm_relative_change_pct"), ("nbm_std", "std_relative_change_pct")):
        published = LEVERS[change].dropna()
        assert 100 * (LEVERS[level] / base[level] - 1)[published.index].to_numpy() == approx(published, abs=0.0051)
    ours = levers.loc["central"]
    assert ours["relative_change"].to_numpy() == approx(ours["nbm"] / quote.margin("base", "central").value - 1)


def test_the_real_world_margin_is_above_the_risk_neutral_one(quote):
    assert quote.margin("base", "real_world").value > quote.margin("base", "risk_neutral").value


def test_volatility_destroys_value_once_the_insurer_pays_the_guarantee(levers):
    for basis in ("real_world", "risk_neutral"):
        down, up = (levers.loc[basis, f"equity_volatility_{way}"] for way in ("down", "up"))
        assert down["difference"] > 5 * down["standard_error"] and up["difference"] < -5 * up["standard_error"]


def test_fewer_equities_lower_the_deviation_and_the_mean_before_the_guarantee(quote, levers):
    assert levers.loc[("real_world", "allocation"), "deviation_change"] < 0
    scenarios, values = source_of(quote.case, "real_world").block(0, 128), {}
    for variant in (v for v in quote.variants if v.name in ("base", "allocation")):
        run = accounts(variant.case, quote.plans[0].book, stochastic_market(variant.case, "real_world", scenarios))
        values[variant.name] = run.discounted(without=(*CAPITAL_AND_TAX, "guarantee")).sum(axis=1).mean()
    assert values["allocation"] < values["base"]


def test_every_control_holds_for_every_variant(quote):
    passed = {control.name for control in quote.valuation().controls if control.passed}
    assert passed >= {"finite", "technical_margin", "statutory_result", "martingale", "identity", "balance_sheet"}


def test_the_offers_are_the_thesis_s_and_rank_as_their_prices_do(quote):
    published = pd.read_csv(PUBLISHED / "tariff_grid.csv").replace("proposed", "(as quoted)").set_index("offer")
    ours = offer_table(quote).set_index("offer").loc[published.index]
    assert ours.iloc[:, :4].to_numpy() == approx(published.to_numpy())
    assert all(ours[basis].is_monotonic_increasing for basis in BASES)


def test_units_earn_the_forward_rates_of_the_discount_factors():
    case = example()
    discount, returns = case.central.discount[:10], case.central.unit_linked_return[:9]
    assert discount[1:] == approx(discount[:-1] / (1 + returns), abs=1.1e-4)
    assert case.curve.price(np.arange(10)) == approx(discount, abs=2e-4)


def test_the_vasicek_drift_is_the_published_one():
    rates = example().settings.real_world.rates
    assert rates.mean_reversion * rates.mean == approx(0.0017596, abs=3e-8)


def test_the_worked_examples_of_article_39():
    rows = pd.read_csv(PUBLISHED / "worked_examples.csv").query("example.str.startswith('article39')")
    assert len(rows) == 4
    for row in rows.itertuples():
        given = {key: float(value) for key, value in (pair.split("=") for pair in row.inputs.split(";"))}
        plan = Article39(
            kind="top_up" if "target" in given else "additive",
            rate=given.get("target", given.get("rate")),
            per_year_of_service="service" in given,
        )
        pension = article_39_pension(plan, given["salary"], given.get("state_pensions", 5e4), given.get("service", 30))
        assert pension == approx(row.result)


def test_35_a_year_does_not_pay_250_back_in_five_years():
    flows = np.full(10, 35.0) - 250 * (np.arange(10) == 0)
    assert np.isnan(payback(flows[:5])) and payback(flows) == 8


def test_the_legal_scale_of_indemnities():
    for row in pd.read_csv(PUBLISHED / "ifc_legal_scale.csv").fillna(50).itertuples():
        service = np.array([row.service_years_from, row.service_years_below - 0.01])
        assert indemnity(Indemnity(), 12.0, service) == approx(row.months_of_salary)


def test_the_cap_on_the_technical_rate():
    assert [technical_rate_cap(tme) for tme in (-0.001, 0.022, 0.025, 0.08)] == approx([0, 0.0125, 0.015, 0.035])


def test_the_walk_ends_on_the_example():
    runs, ours = retirement.runs(16), value_quote(example({"scenarios.count": 16})).estimates
    names = [f"{basis}.nbm{what}" for basis in BASES[1:] for what in ("", ".standard_deviation")]
    assert runs[-1][1] == approx([100 * ours[name].value for name in ("nbm", *names)])


def test_a_halved_shock_loses_2_26_percent_of_equities_a_year():
    index = source_of(example({"horizon": 50}), "real_world").block(0, 2000).equity
    growth = retirement.halved(index[:, 1:] / index[:, :-1], 0.0822, 0.2471)
    assert growth.mean() / np.exp(0.0822) - 1 == approx(-0.0226, abs=4 * growth.std() / np.sqrt(growth.size))


def test_the_implied_ape_of_75_607_90(tmp_path):
    plan = small_plan(tmp_path, [{"count": 46, "salary": 32_873}], {"contributions": {"band_a": 0.05}})
    assert pool(plan).ape == approx(75_607.90)
    assert example().census["age"].mean() == 38.5


def test_contributions_fall_by_the_thesis_s_reductions_alone():
    case = example({"members.method": "model_point"})
    reductions = pd.read_csv(PLAN / "central.csv")["reduction"].str.rstrip("%").astype(float) / 100
    assert pool(case).payments[:10] == approx(75_606.90 * (1 - reductions).cumprod())
    assert pool(case.changed("central", reduction_includes_deaths=False)).payments[9] < 0.99 * pool(case).payments[9]
