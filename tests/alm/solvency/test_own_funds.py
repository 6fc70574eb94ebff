"""Surplus funds, future profits, the transitional, the VA's impact and future premiums, on worked examples."""

from datetime import date

import pandas as pd
import pytest
from pytest import approx

import alm
from alm.regulation import solvency_rules
from alm.settings.fund import TaxLosses
from alm.settings.solvency import Transitional
from alm.solvency.deferred_tax import offset_by, planned_profits
from alm.solvency.transitional import a_year_on, deduction
from tests.support.cases import EXAMPLE, central_path, close, small_case
from tests.support.runs import closing_of, sound

SOLVENCY = {"outputs.parts": ["solvency"]}
SAVINGS = {"savings": [{"reserve": 1000, "term": 8, "profit_share": 0.9}]}
PPE = {"fund.ppe": [10, 20, 10, 10, 10, 10, 10, 20], "assets.cash": 1300} | SOLVENCY


def test_surplus_funds_are_a_share_of_the_ppe_that_is_not_due_within_a_year(tmp_path):
    without, f = (close(small_case(tmp_path, SAVINGS, PPE | {"solvency.surplus_funds": share})) for share in (0, 0.7))
    assert f["surplus_funds"] == approx(63)
    assert (
        f["own_funds"] - without["own_funds"] == approx(63) == without["best_estimate"] - f["prudential_best_estimate"]
    )
    assert f["mcr.linear.discretionary"] == approx(without["discretionary_benefits"] - 63)
    assert f["without_surplus_funds.solvency_ratio"] == without["solvency_ratio"]
    assert f["statutory_own_funds"] == approx(200) == f["own_funds"] - f["to_own_funds"]


def test_surplus_funds_bear_deferred_tax_unless_the_case_says_not(tmp_path):
    given = PPE | {"solvency.surplus_funds": 0.7, "fund.tax_rate": 0.25, "solvency.recoverable_tax_assets": 1000}
    for taxed, gain in ((True, 47.25), (False, 63)):
        f = close(small_case(tmp_path, SAVINGS, given | {"solvency.surplus_funds_taxed": taxed}))
        assert f["excess_of_assets"] - (200 + 0.75 * (f["to_own_funds.best_estimate"] - f["risk_margin"])) == approx(
            gain
        )


def test_a_retirement_fund_keeps_a_vintage_for_fifteen_years(tmp_path):
    savings = {"savings": [{"reserve": 900}]}
    for years in (8, 15):
        released = central_path(
            small_case(tmp_path, savings, {"fund.ppe": [50], "fund.ppe_years": years, "horizon": 16})
        )
        assert released["ppe_released"].nonzero()[0].tolist() == [years]
    with pytest.raises(alm.InputError, match="9 vintages, where ppe_years allows at most 8"):
        small_case(tmp_path, savings, {"fund.ppe": [1] * 9})


def test_article_207_future_profits_back_the_adjustment_beyond_the_deferred_tax_liability(tmp_path):
    assert offset_by([21e6] * 5, TaxLosses()) == approx(55e6)
    given = {"assets.cash": 0, "fund.tax_rate": 0.25, "solvency.future_profits": [21e6] * 5}
    given |= {
        "solvency.given": {
            "health": 100e6,
            "operational": 0,
            "market.property": 0,
            "market.interest": 0,
            "market.concentration": 0,
        }
    }
    tables = {"savings": [{"reserve": 1e-6, "term": 1}], "property": [{"market_value": 320e6, "book_value": 300e6}]}
    f = close(small_case(tmp_path, tables, SOLVENCY | given))
    assert f["scr.absorbed_by_deferred_tax"] == approx(-f["deferred_tax"] - 13.75e6)
    assert f["deferred_tax"] == approx(5e6 - 0.25 * f["risk_margin"])


def test_planned_profits_are_five_years_of_sales_at_the_forward_rates_with_growing_haircuts(tmp_path):
    pd.DataFrame([{"sex": "M", "age": 50, "reserve": 100, "term": 3, "guaranteed_rate": 0}]).to_csv(
        tmp_path / "sales.csv", index=False
    )
    plan = {"years": 6, "new_business": {"liabilities": {"savings": "sales.csv"}, "acquisition_cost": 0.01}}
    case = small_case(
        tmp_path, SAVINGS, {"orsa": plan, "solvency.future_profits": "plan", "real_world.equity_premium": 0.05}
    )
    profits = planned_profits(case, case.settings.solvency.future_profits, solvency_rules("current"))
    assert profits == approx([-1, 2, 5, 8, 8, 9, 6 * 0.8, 3 * 0.6, 0, 0])


def test_the_transitional_deduction_falls_by_a_sixteenth_a_year():
    terms = Transitional(difference=160)
    assert [deduction(terms, date(year, 6, 30)) for year in (2016, 2026, 2031, 2033)] == approx([160, 60, 10, 0])
    assert a_year_on(Transitional(difference=160, share=0.3125), date(2026, 12, 31)).share == approx(0.25)


def test_s_22_01_removes_the_transitional_and_then_the_volatility_adjustment(tmp_path):
    swaps = {"swaps": {"file": str(EXAMPLE / "swaps.csv"), "volatility_adjustment": 0.003}}
    tables = {"savings": [{"reserve": 1000, "term": 8, "guaranteed_rate": 0.02}], "annuities": [{"annuity": 20}]}
    small_case(tmp_path, tables, death_rate=0.05)
    given = SOLVENCY | {"valuation_date": "2026-06-30", "assets.cash": 1600, "fund.tax_rate": 0.25, "curve": swaps}
    measures = {"curve.va": True, "solvency.va_impact": True, "solvency.transitional.difference": 160}
    sound(closing_of(tmp_path, given | measures), tmp_path / "run")
    table = pd.read_csv(tmp_path / "run/templates/S.22.01.csv").set_index("row")
    assert table.loc["R0010", "C0030"] == approx(60)
    names = {"R0010": "technical_provisions", "R0050": "own_funds", "R0090": "scr", "R0110": "mcr"}
    for column, va in (("C0020", True), ("C0060", False)):
        alone = close(alm.load_case(tmp_path, given | {"curve.va": va}))
        assert table.loc[list(names), column].tolist() == approx([alone[name] for name in names.values()], rel=1e-12)


def test_article_260_a_loss_on_one_groups_future_premiums_offsets_no_profit_on_another(tmp_path):
    """One premium at mid-year, credited half a year of the guarantee and paid at the year end."""
    rows = [{"reserve": 100, "term": 1, "premium": 1000, "premium_loading": 0.03, "premium_commission": 0, "kind": "a"}]
    rows.append(rows[0] | {"premium_loading": 0, "premium_commission": 0.01, "kind": "b"})
    given = SOLVENCY | {"solvency.epifp": True}
    together = close(small_case(tmp_path, {"savings": rows}, given, rate=0))
    apart = close(
        small_case(tmp_path, {"savings": rows}, given | {"assumptions.segments.b.where": {"kind": "b"}}, rate=0)
    )
    assert (together["epifp"], apart["epifp"]) == approx((20, 30))
    assert apart["own_funds"] == approx(together["own_funds"])


@pytest.mark.parametrize("product", ["savings", "unit_linked"])
def test_article_142_the_management_of_pension_funds_loses_70_percent_in_the_same_run(tmp_path, product):
    """Each row would pay a fee of 1% at the year end, and is then paid out."""
    rows = [{"reserve": 1000, "pension_fund_management": "oui"}, {"reserve": 2000, "pension_fund_management": "non"}]
    terms = {"term": 1, "fee": 0.01} | ({"guarantee_basis": "gross"} if product == "savings" else {})
    f = close(small_case(tmp_path, {product: [row | terms for row in rows]}, SOLVENCY | {"assets.cash": 3000}, rate=0))
    assert f["scr.life.lapse.mass"] == approx(7 + 8)


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"future_profits": [1], "recoverable_tax_assets": 1}, "a profit would count twice"),
        ({"future_profits": "plan"}, "the plan has no sales"),
        ({"transitional": {"difference": 1, "share": 0.5}}, "in 2025 it is 0.4375 at most"),
    ],
)
def test_a_measure_that_cannot_hold_is_named(tmp_path, given, message):
    with pytest.raises(alm.InputError, match=message):
        small_case(tmp_path, SAVINGS, {"solvency": given})
