"""The closed-form TVOG and the risk adjustment, against QuantLib, SciPy and the figures of Savidan (2015)."""

import numpy as np
import pandas as pd
import pytest
import QuantLib as ql
from pytest import approx
from scipy.stats import norm

import alm
from alm.curves.curve import Curve
from alm.ifrs.closed_form import caplet, option_costs
from alm.ifrs.risk_adjustment import risk_adjustments
from alm.settings.ifrs import RiskAdjustment
from alm.solvency.risk_margin import run_off
from alm.studies.closing.stages import closing_valuation
from alm.valuation.estimators import Estimate
from tests.support.cases import ROOT, central_path, small_case


@pytest.mark.parametrize(("forward", "strike"), [(0.012, 0.015), (0.03, 0.01), (0.01, 0.0), (-0.004, 0.005)])
def test_caplets_are_blacks_and_normal_at_or_below_zero(forward, strike):
    normal = ql.bachelierBlackFormula(ql.Option.Call, strike, forward, 0.01)
    black = ql.blackFormula(ql.Option.Call, strike, forward, 0.9) if min(forward, strike) > 0 else normal
    assert (caplet(forward, strike, 0.01), caplet(forward, strike, 0.01, 0.9)) == approx((normal, black), rel=1e-10)


def test_the_time_value_is_that_of_the_caplet_above_the_loading():
    costs = option_costs(0.012, 0.01, 0.005, 1, 0, 0.4 * np.sqrt(5))
    assert 10_000 * costs["tvog"] == approx(32.96, abs=0.005)
    assert costs["guarantee_cost"] == approx(ql.blackFormula(ql.Option.Put, 0.01, 0.012, 0.4 * np.sqrt(5)))
    assert option_costs(0.02, 0.01, 0.005, 1, 0, 0)["tvog"] == 0


def test_a_fund_in_cash_has_nearly_the_closed_form_tvog(tmp_path):
    """Its yield is the one-year rate, as the formula assumes. What is left is compounding and discounting."""
    savings = [{"reserve": 1000, "guaranteed_rate": 0.02, "profit_share": 1, "fee": 0.005, "term": 6}]
    given = {"scenarios.count": 2048, "scenarios.rates.volatility": 0.006, "outputs.parts": ["ifrs"], "horizon": 6}
    figures = closing_valuation(small_case(tmp_path, {"savings": savings}, given)).estimates
    assert figures["tvog_closed_form"].value == approx(figures["tvog"].value, rel=0.1)


def test_the_two_scenario_example_has_a_best_estimate_of_100_4902(tmp_path):
    savings = [{"reserve": 100, "guaranteed_rate": 0.03, "profit_share": 1, "term": 1}]
    given = {"assets.cash": 100, "horizon": 1}
    by_rate = {
        r: alm.value(small_case(tmp_path, {"savings": savings}, given, r))["best_estimate"] for r in (0.02, 0.04, 0.06)
    }
    assert by_rate[0.04] == approx(100)
    assert (by_rate[0.02] + by_rate[0.06]) / 2 == approx(100.4902, abs=5e-5)


def test_a_bond_sold_at_110_puts_10_in_the_capitalisation_reserve_and_a_loss_makes_a_pre(tmp_path):
    tables = {
        "savings": [{"reserve": 50, "term": 9}],
        "bonds": [{"nominal": 100, "coupon": 0, "maturity": 5, "market_value": 110, "book_value": 100}],
    }
    sold = central_path(small_case(tmp_path, tables, {"fund.allocation": {"cash": 1}}, rate=0.0))[1]
    assert sold["capitalisation_reserve"] + sold["investment_income"] == approx(10)
    tables = {"savings": tables["savings"], "equities": [{"market_value": 8e6, "book_value": 10e6}]}
    assert central_path(small_case(tmp_path, tables, {"fund.pre": {"years": 1}}, rate=0.0))[1]["pre"] == approx(2e6)


def test_the_tvog_runs_off_with_the_best_estimate():
    printed = pd.read_csv(ROOT / "tests/published/ifrs-tvog/ifrs_years_8_10.csv", index_col="item")
    assert 675.203 * run_off(np.r_[114_939.838, printed.loc["be_det"]])[1:] == approx(
        printed.loc["tvog"].tolist(), abs=0.5
    )


@pytest.mark.parametrize("method", ["var", "cte", "cost_of_capital", "share"])
def test_each_risk_adjustment_and_its_confidence_level(method):
    law, settings = norm(scale=100 / norm.ppf(0.995)), RiskAdjustment(method=method, level=0.8)
    expected = {
        "var": law.ppf(0.8),
        "cte": law.expect(lb=law.ppf(0.8), conditional=True),
        "cost_of_capital": 0.06 * (100 / 1.02 + 50 / 1.02**2),
        "share": 20,
    }[method]
    figures = risk_adjustments(settings, Estimate(2000), Estimate(100), np.array([1, 0.5, 0]), Curve(np.full(5, 0.02)))
    assert (figures["risk_adjustment"].value, figures["confidence_level"].value) == approx(
        (expected, law.cdf(expected))
    )
