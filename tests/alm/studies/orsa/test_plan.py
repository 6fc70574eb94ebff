"""The business plan on funds whose future is known in closed form."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import alm
from alm.case.rule_sets import case_rules, rule_set
from alm.files.folder import CaseFolder
from alm.settings.orsa import Calibration
from alm.solvency.deferred_tax import recoverable_tax_assets
from alm.studies.monitoring.inputs import read_observations
from alm.studies.monitoring.observed import observed
from alm.studies.orsa.assessment import assessment, standard_formula
from alm.studies.orsa.inputs import read_openings
from alm.studies.orsa.plan import position
from tests.support.cases import small_case

SAVINGS = [{"reserve": 800, "guaranteed_rate": 0.01, "term": 8, "segment": "old"}]
EQUITIES = {"equities": [{"market_value": 200, "book_value": 200}]}


def openings(folder, settings=(), **tables):
    pd.DataFrame([{"sex": "F", "age": 40, "reserve": 100, "term": 8}]).to_csv(folder / "sales.csv", index=False)
    case = small_case(folder, {"savings": SAVINGS} | tables, {"solvency.rules": "current"} | dict(settings))
    return read_openings(case, CaseFolder(folder))


def surplus(case):
    figures = alm.value(case)
    ceded = figures["recoverables_before_default"] if case.settings.reinsurance else 0
    return figures["assets"] + ceded - figures["best_estimate"]


def test_with_no_dividend_the_surplus_earns_the_risk_free_rate(tmp_path):
    plan = openings(tmp_path)["base"]
    today = 1000 - 800 * (1.01 / 1.03) ** 8
    for year in (0, 1, 3):
        assert surplus(position(plan, "central", year).case) == approx(today * 1.03**year, rel=1e-12)


def test_dividends_and_injections_move_the_assets_one_for_one(tmp_path):
    capital = {"payout": 0.5, "dividends": {2: 7}, "injections": {2: 50}}
    plan = openings(tmp_path, {"orsa.capital": capital, "fund.tax_rate": 0.25})["base"]
    first, second = position(plan, "central", 1), position(plan, "central", 2)
    profit = (30 - 8) * 0.75
    assert first.flows == approx({"net_result": profit, "dividend": profit / 2, "injection": 0, "new_premiums": 0})
    assert first.case.opening_assets == approx(1008 + profit / 2)
    assert second.case.opening_assets == approx(first.case.opening_assets + 8.08 + second.flows["net_result"] - 7 + 50)


def test_new_business_brings_its_premium_less_its_costs(tmp_path):
    sales = {"liabilities": {"savings": "sales.csv"}, "growth": 0.1, "loading": 0.01, "acquisition_cost": 0.03}
    plan = openings(tmp_path, {"orsa.new_business": sales})["base"]
    second = position(plan, "central", 2)
    assert second.flows["new_premiums"] == approx(110 * 1.01)
    assert second.case.model_points["savings"]["reserve"].tolist() == approx([800 * 1.01**2, 100, 110])
    assert second.case.opening_assets == approx((1030 + 98) * 1.03 + 110 * 0.98)


def test_each_named_path_does_what_it_says(tmp_path):
    bonds = [{"nominal": 100, "coupon": 0, "maturity": 6, "market_value": 100 / 1.03**6, "book_value": 80}]
    plan = openings(tmp_path, {"real_world.equity_premium": 0.04}, bonds=bonds, **EQUITIES)["base"]
    central, rates, low, crash, spread = (
        position(plan, name, year).case
        for name, year in (("central", 1), ("rates_up", 2), ("low_rates", 3), ("equity_crash", 1), ("spread_shock", 1))
    )
    cash_and_bonds = (1000 + 100 / 1.03**6) * 1.03
    assert central.opening_assets == approx(cash_and_bonds + 200 * 1.03 * np.exp(0.04))
    assert crash.opening_assets == approx(cash_and_bonds + 200 * 1.03 * np.exp(0.04) * 0.6)
    assert crash.settings.solvency.symmetric_adjustment == -0.1
    assert (rates.curve.rates[0], low.curve.rates[9]) == approx((0.05, 0.015))
    assert rates.model_points["savings"]["reserve"].sum() == approx(800 * 1.01**2 * 0.9 * 0.8)
    assert spread.assets.bonds["market_value"][0] / central.assets.bonds["market_value"][0] == approx(1.015**-5)


def test_longevity_lasts(tmp_path):
    case = small_case(tmp_path, {"annuities": [{"annuity": 10}]}, death_rate=0.1)
    later = position(read_openings(case, CaseFolder(tmp_path))["base"], "longevity", 2).case
    assert later.model_points["annuities"]["annuity"].sum() == approx(10 * 0.92**2)


def test_each_year_end_follows_the_rules_of_its_date(tmp_path):
    plan = openings(tmp_path, {"solvency.rules": "auto"})["base"]
    first, second = (position(plan, "central", year).case for year in (1, 2))
    assert (rule_set(first.settings), rule_set(second.settings)) == ("current", "2027")
    assert first.curve.rates == approx(0.03)
    assert second.curve.rates[:20] == approx(0.03)
    assert second.curve.price(149) / second.curve.price(150) - 1 == approx(0.033, abs=1e-6)  # the ultimate forward


def test_decisions_move_the_surplus_by_price_less_value(tmp_path):
    decisions = {
        "buy": {"transfer_in": {"liabilities": {"savings": "sales.csv"}, "price": 95}},
        "sell": {"transfer_out": {"where": {"segment": ["old"]}, "share": 0.5, "price": 390}},
        "cede": {"quota_share": {"share": 0.25, "commission": 0.02}},
        "tax": {"set": {"fund.tax_rate": 0.3}},
    }
    plans = openings(tmp_path, {"orsa.decisions": decisions, "outputs.group_by": ["segment"]})
    base, owed = surplus(plans["base"].case), 800 * (1.01 / 1.03) ** 8
    assert surplus(plans["buy"].case) - base == approx(95 - 100 / 1.03**8)
    assert surplus(plans["sell"].case) - base == approx(owed / 2 - 390)
    assert surplus(plans["cede"].case) - base == approx(owed / 4 - 200 + 4)
    assert plans["cede"].case.settings.reinsurance["quota_share"].share == 0.25
    assert plans["tax"].case.settings.fund.tax_rate == 0.3


def test_the_statutory_result_of_a_decision_is_taxed(tmp_path):
    decisions = {
        "buy": {"transfer_in": {"liabilities": {"savings": "sales.csv"}, "price": 95}},
        "sell": {"transfer_out": {"share": 0.5, "price": 390}},
        "cede": {"quota_share": {"share": 0.25, "commission": 0.02}},
    }
    plans = openings(tmp_path, {"orsa.decisions": decisions, "fund.tax_rate": 0.25})
    moved = {name: plans[name].case.opening_assets - plans["base"].case.opening_assets for name in decisions}
    assert moved == approx({"buy": 95 + 0.25 * 5, "sell": -390 - 0.25 * 10, "cede": -200 + 0.75 * 4})


def test_a_dividend_takes_nothing_from_a_ring_fenced_fund(tmp_path):
    funds = {"assets.cash": 0, "funds": {"plan": {"cash": 2000, "ring_fenced": True}, "rest": {"cash": 500}}}
    savings, cash = [SAVINGS[0] | {"fund": "plan"}], []
    for dividend in (0, 100):
        opening = openings(tmp_path, funds | {"orsa.capital.dividends": {1: dividend}}, savings=savings)["base"]
        cash.append([fund.opening_assets for fund in position(opening, "central", 1).case.ring_fenced().values()])
    assert np.subtract(*cash) == approx([0, 100])


def test_article_207_sales_that_are_in_force_are_no_longer_future_profits(tmp_path):
    sales = {"liabilities": {"savings": "sales.csv"}, "loading": 0.03, "volumes": {1: 1, 2: 0, 3: 0}}
    given = {"orsa": {"years": 3, "new_business": sales}, "solvency.future_profits": "plan", "fund.tax_rate": 0.25}
    opening = openings(tmp_path, given)["base"]
    today, later = (position(opening, "central", year).case for year in (0, 1))
    assert recoverable_tax_assets(today, case_rules(today)) > 0 == recoverable_tax_assets(later, case_rules(later))


@pytest.mark.parametrize(
    ("decision", "message"),
    [
        ({"transfer_out": {"where": {"sex": ["F"]}, "price": 1}}, "d.transfer_out: no policy matches"),
        ({"transfer_out": {"price": 2000}}, "more than the assets"),
        ({"set": {"fund.tax": 1}}, "orsa.decisions.d.set, fund: unknown key 'tax'"),
        ({"set": {"orsa.years": 4}}, "the same for all decisions"),
        ({"transfer_in": {"liabilities": {"savings": "none.csv"}, "price": 1}}, "none.csv: no such file"),
    ],
)
def test_an_impossible_decision_is_named(tmp_path, decision, message):
    with pytest.raises(alm.InputError, match=message):
        openings(tmp_path, {"orsa.decisions": {"d": decision}})


def test_the_overall_need_takes_own_shocks_and_added_risks(tmp_path):
    risks = {"fine": {"amount": 30, "correlation": 0}, "crash": {"shock": {"equity_fall": 0.1}, "correlation": 0.5}}
    case = openings(tmp_path, {"orsa.calibration.equity_fall": 0.5, "orsa.added_risks": risks}, **EQUITIES)["base"].case
    figures = {name: e.value for name, e in assessment(case).estimates.items()}
    own = figures["overall_need.calibrated"]
    assert own > figures["scr"]
    assert figures["overall_need.added.crash"] == approx(20)
    assert figures["overall_need"] == approx(np.sqrt(own**2 + 30**2 + 20**2 + 2 * 0.5 * own * 20))


def test_own_calibrations_replace_the_shocks(tmp_path):
    case = small_case(tmp_path, {"savings": [{"reserve": 1e-9, "term": 1}]} | EQUITIES, {"assets.cash": 0})
    own = standard_formula(replace(case, calibration=Calibration(equity_fall=0.5)))
    assert own.estimates["scr.market"].value == approx(100)


def test_monitoring_moves_the_markets_and_adds_the_contracts(tmp_path):
    case = openings(tmp_path, **EQUITIES)["base"].case
    pd.DataFrame({"maturity": [1, 150], "rate": 0.02}).to_csv(tmp_path / "lower.csv", index=False)
    rows = "date,curve,equity,new_savings\n28/02/2026,,0.8,\n2026-01-31,lower.csv,1.1,sales.csv\n"
    (tmp_path / "market.csv").write_text(rows)
    seen = read_observations(case, CaseFolder(tmp_path), "market.csv")
    owed = 800 * (1.01 / 1.02) ** 8 + 100 / 1.02**8
    expected = [1200 - 800 * (1.01 / 1.03) ** 8, 1320 - owed, 1260 - owed]
    assert [surplus(observed(case, each)) for each in seen] == approx(expected)

    (tmp_path / "market.csv").write_text("date,equity\n2025-06-30,1\nsoon,1\n")
    with pytest.raises(
        alm.InputError, match=r"(?s)row 3, date: 'soon' is not a date.*row 2, date: 2025-06-30 is not after"
    ):
        read_observations(case, CaseFolder(tmp_path), "market.csv")
