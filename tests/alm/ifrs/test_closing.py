"""The IFRS accounts of whole cases."""

from dataclasses import replace
from itertools import product

import numpy as np
import pytest
from pytest import approx

import alm
from alm.case.stress import with_setting
from alm.ifrs.statements import imbalance, statements
from alm.rolling.fraction import as_expected
from alm.studies.closing.stages import central_valuation
from alm.studies.closing.tvog_comparison import compared
from tests.support.cases import ROOT, small_case
from tests.support.ifrs import NO_RA, ONLY, closed
from tests.support.random_cases import random_case


@pytest.mark.parametrize(
    ("units", "exact"), [("benefits", [10.21, 9.90, 9.90]), ("average_account", [16.71, 9.97, 3.32])]
)
def test_the_worked_example_through_the_whole_engine(tmp_path, units, exact):
    savings = [{"reserve": amount, "term": year} for year, amount in enumerate((330, 320, 320), 1)]
    given = NO_RA | {"ifrs.opening_csm": 30, "ifrs.coverage_units": units, "horizon": 3}
    _, ifrs = closed(small_case(tmp_path, {"savings": savings}, given, rate=0.0))
    assert ifrs.stores["statements"]["result_before_tax"].values[1:] == approx(exact, abs=0.005)


def test_the_estimated_csm_is_the_assets_behind_a_group_less_what_it_is_owed(tmp_path):
    savings = [
        {"reserve": 400, "guaranteed_rate": rate, "term": 5, "class": name} for name, rate in (("a", 0.01), ("b", 0.05))
    ]
    figures, ifrs = closed(small_case(tmp_path, {"savings": savings}, NO_RA | {"ifrs.group_by": ["class"]}))
    assert figures["csm"] == approx(400 - 400 * (1.01 / 1.03) ** 5)
    assert figures["loss_component"] == approx(400 * (1.05 / 1.03) ** 5 - 400)
    assert ifrs.stores["groups"]["group"].values.tolist() == ["euro/a", "euro/b"]
    assert ifrs.stores["groups"]["best_estimate"].values[1, 2] == approx(400 * 1.05**5 / 1.03**3)


def test_cohorts_are_split_unless_exempt(tmp_path):
    savings = {"savings": [{"reserve": 400, "term": 5, "seniority": years} for years in (0, 3)]}
    given = NO_RA | {"ifrs.cohort_exemption": False, "ifrs.opening_csm": {"euro/2022": 7, "euro/2025": -2}}
    figures, _ = closed(small_case(tmp_path, savings, given))
    assert (figures["csm"], figures["loss_component"]) == (7, 2)
    with pytest.raises(alm.InputError, match=r"(?s)no group is called 'euro/2021'.*'euro/2025' is missing"):
        small_case(tmp_path, savings, given | {"ifrs.opening_csm": {"euro/2021": 7}})
    with pytest.raises(alm.InputError, match="seniority does not give a year of issue"):
        small_case(tmp_path, savings, given | {"valuation_date": "2026-03-31"})


def test_under_the_general_model_the_csm_accretes_at_the_locked_in_rate(tmp_path):
    given = NO_RA | {"ifrs.model": "general", "ifrs.locked_in_rate": 0.05, "ifrs.opening_csm": 100}
    groups = closed(small_case(tmp_path, {"savings": [{"reserve": 400, "term": 2}]}, given))[1].stores["groups"]
    assert groups["csm"].values[0, :3] == approx([100, 105 / 3, 0])  # mean accounts of 400, then 200
    assert groups["finance_expense"].values[0, 1] == approx(5 + 0.03 * 400 / 1.03**2)


@pytest.mark.parametrize("seed", [0, 1, 5])
def test_every_balance_sheet_balances_and_total_income_is_the_same_under_every_option(tmp_path, seed):
    case = random_case(tmp_path, seed, ONLY | {"ifrs.group_by": ["segment"], "scenarios.count": 32})
    figures, ifrs = closed(case)
    assert (ifrs.accounts.now.best_estimate + ifrs.accounts.tvog)[:, 0].sum() == approx(figures["best_estimate"])
    assert ifrs.accounts.now.best_estimate[:, 0].sum() == approx(figures["best_estimate_ce"])
    options = {
        "model": ("variable_fee", "general"),
        "coverage_units": ("reserves", "average_account", "benefits", "future_profits"),
        "asset_oci": (False, True),
        "liability_oci": ("none", "inception", "book_yield"),
    }
    dividends = ifrs.stores["statements"]["dividends"].sum().item()
    for *chosen, tvog in product(*options.values(), ("csm", "result", "oci")):
        settings = case.settings.ifrs.model_copy(update=dict(zip(options, chosen, strict=True)))
        accounts = replace(ifrs.accounts, case=with_setting(case, "ifrs", settings))
        lines = statements(accounts, accounts.ledger(ifrs.opening, tvog))
        assert imbalance(lines) < 1e-12 * case.opening_assets
        assert lines["comprehensive_income"].sum() == approx(dividends - figures["ifrs_equity"], abs=1e-6)
        assert lines["oci_reserve"][-1] == approx(0, abs=1e-6)


def test_after_a_shock_oci_keeps_the_tvog_out_of_the_result():
    case = alm.load_case(ROOT / "configs" / "ifrs-2014", ONLY | {"scenarios.count": 256})
    assert (case.opening_assets, case.assets.total("book_value")) == approx((122_702_069, 103e6), abs=1)
    (figures, controls), lines = compared(case, closed(case)[1], central_valuation)
    assert all(control.passed for control in controls)
    rise, shocked = figures["tvog_shock"].value, lines.sel(path="shocked")
    assert rise > 0
    first = shocked["result_before_tax"].sel(year=1)
    assert first.sel(treatment="oci") - first.sel(treatment="result") == approx(rise)
    assert shocked["oci_reserve"].sel(year=1, treatment="oci") == approx(-rise)
    assert np.ptp(shocked["comprehensive_income"].sum("year").values) < 1e-6


@pytest.mark.parametrize("model", ["variable_fee", "general"])
def test_a_year_as_expected_carries_the_projected_csm_forward(tmp_path, model):
    savings = [{"reserve": 800, "guaranteed_rate": 0.01, "term": 6}]
    case = small_case(
        tmp_path, {"savings": savings}, NO_RA | {"ifrs.model": model, "ifrs.opening_csm": 50}, death_rate=0.02
    )
    _, first = closed(case)
    later = replace(with_setting(as_expected(case, 1).case, "ifrs.opening_csm", None), carried=first.carried)
    figures, second = closed(later)
    assert figures["csm"] == approx(first.stores["groups"]["csm"].values[0, 1], rel=1e-10)
    [row] = second.period.itertuples()
    assert row.opening_csm + row.csm_accretion + row.csm_adjustment - row.csm_release == approx(row.csm)

    dearer = with_setting(later, "assumptions.expenses.on_reserve", 0.005)
    worse, third = closed(dearer)
    cost = worse["best_estimate"] - figures["best_estimate"]
    assert third.period["csm_adjustment"].item() - row.csm_adjustment == approx(-cost)


def test_the_closed_form_of_a_share_of_the_excess_yield_is_that_share_of_the_whole(tmp_path):
    rates = {"count": 16, "rates": {"model": "hull_white", "mean_reversion": 0.05, "volatility": 0.01}}
    given = ONLY | {"scenarios": rates, "horizon": 5, "fund.profit_share_of": "excess_yield"}
    savers = ({"reserve": 900, "guaranteed_rate": 0.03, "profit_share": share, "term": 5} for share in (0.5, 1))
    half, whole = (closed(small_case(tmp_path, {"savings": [own]}, given))[0]["tvog_closed_form"] for own in savers)
    assert half == approx(whole / 2) != 0
