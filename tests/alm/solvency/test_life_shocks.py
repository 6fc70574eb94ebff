"""The life charges, against the articles of Delegated Regulation 2015/35 and against shocking every policy."""

import shutil

import numpy as np
import pytest
from pytest import approx

import alm
from alm.files.folder import CaseFolder
from alm.loading.load import read_more_policies
from alm.settings.holdings import LiabilitySources
from alm.settings.orsa import Shock
from alm.solvency import trials
from alm.solvency.contracts import contract_keys
from alm.studies.closing.figures import closing_warnings
from alm.studies.orsa.shocks import with_behaviour
from tests.support.cases import central_path, close, shocked_best_estimate, small_case

LIFE = {"outputs.parts": ["solvency"]}
PROFITABLE = {"reserve": 6000, "profit_share": 0.9, "fee": 0.006, "guaranteed_rate": 0}
COSTLY = {"reserve": 2000, "guaranteed_rate": 0.045, "profit_share": 0, "fee": 0}
BOTH_SUPPORTS = {"reserve": 5000, "guaranteed_rate": 0.032, "term": 20}


def charges(folder, tables, settings=(), **market):
    results = close(small_case(folder, tables, LIFE | dict(settings), **market))
    return {name.removeprefix("scr.life."): results[name] for name in results.figures if name.startswith("scr.life.")}


def test_article_142_the_mass_lapse_falls_on_a_profitable_cover(tmp_path):
    cover = {"death_capital": 1000, "premium": 60, "term": 1}  # its best estimate is 10 - 60
    assert charges(tmp_path, {"covers": [cover]}, rate=0, death_rate=0.01)["lapse.mass"] == approx(20)


def test_article_142_a_deferred_annuity_is_transferred_for_its_reserve_if_it_can_be(tmp_path):
    row = {"annuity": 10, "retirement_age": 60}
    strain = 600 - 10 * (1.03 ** -np.arange(11.0, 71)).sum()
    assert charges(tmp_path, {"deferred_annuities": [row]})["lapse.mass"] == approx(0.4 * strain)
    assert charges(tmp_path, {"deferred_annuities": [row | {"surrender_share": 0}]})["lapse"] == 0


def test_article_142_the_lapses_of_covers_rise_by_half(tmp_path):
    cover, settings = {"death_capital": 1000, "premium": 60, "term": 2}, {"assumptions.lapse.covers": 0.2}
    found = charges(tmp_path, {"covers": [cover]}, settings, rate=0, death_rate=0.01)
    assert (found["lapse.up"], found["lapse.down"]) == approx((0.1 * 0.99 * 50, 0))


def test_article_142_6_the_mass_lapse_is_instantaneous(tmp_path):
    units = {"reserve": 100, "fee": 0.05, "term": 1}
    assert charges(tmp_path, {"unit_linked": [units]}, {"assumptions.lapse.structural": 0})["lapse.mass"] == approx(2)
    saver = {"reserve": 1000, "term": 1, "surrender_penalty": 0.01}
    assert charges(tmp_path, {"savings": [saver]})["lapse.mass"] == approx(0.4 * (990 - 1000 / 1.03))


def test_article_142_6_the_gains_on_the_sales_of_a_mass_lapse_enter_the_first_year(tmp_path):
    """A third of the equities is sold, for a gain of 50, of which those who stay get 90% on their share of the book."""
    tables = {
        "savings": [{"reserve": 1000, "profit_share": 0.9}],
        "equities": [{"market_value": 1200, "book_value": 1050}],
    }
    case = small_case(tmp_path, tables, {"assets.cash": 0}, rate=0)
    year = central_path(with_behaviour(case, Shock(mass_lapse=0.4)))[1]
    assert (year["mass_lapses"], year["realised_gains"], year["credited"]) == approx((400, 50, 0.9 * 50 * 600 / 700))


def test_article_142_6_stopping_premiums_counts_where_it_is_the_worst_exit(tmp_path):
    """The account is dearer than its surrender value, but the premium brings a loading of a half."""
    saver = {"reserve": 9000, "guaranteed_rate": 0.02, "term": 1, "premium": 100, "premium_loading": 0.5}
    assert charges(tmp_path, {"savings": [saver]}, rate=0)["lapse.mass"] == approx(0.4 * (100 - 50 * 1.01))


@pytest.mark.parametrize("product", ["savings", "unit_linked", "covers"])
def test_article_31_fixed_costs_stay_after_a_mass_lapse(tmp_path, product):
    """1,000 policies at 100, half of it fixed: a year costs 80,000 after the shock, and not 60,000."""
    rows = {
        "savings": {"reserve": 1e7, "guaranteed_rate": -0.02, "fee": 0.02},
        "unit_linked": {"reserve": 1e7, "fee": 0.02},
        "covers": {"death_capital": 0, "premium": 2e5},
    }
    tables = {product: [rows[product] | {"count": 1000, "term": 1}]}
    costs = {"assumptions.expenses.per_policy": 100, "assets.cash": 2e7}
    assert charges(tmp_path, tables, costs, rate=0)["lapse.mass"] == approx(80_000 - 40_000)
    assert "fixed_share" in " ".join(closing_warnings(alm.load_case(tmp_path, costs)))
    costs["assumptions.expenses.fixed_share"] = 0.5
    assert charges(tmp_path, tables, costs, rate=0)["lapse.mass"] == approx(80_000 - 20_000)
    assert "fixed_share" not in " ".join(closing_warnings(alm.load_case(tmp_path, costs)))


@pytest.mark.parametrize("product", ["savings", "unit_linked"])
def test_article_31_fixed_costs_stay_when_lapses_rise(tmp_path, product):
    row = {"reserve": 1e6, "count": 10, "term": 2} | ({"fee": 0.02} if product == "unit_linked" else {})
    settings = {"assumptions.expenses.per_policy": 100, "assumptions.lapse.structural": 0.2, "assets.cash": 2e6}
    none, all_fixed = (
        charges(tmp_path, {product: [row]}, settings | {"assumptions.expenses.fixed_share": share})["lapse.up"]
        for share in (0, 1)
    )
    assert all_fixed - none == approx(0.1 * 1000 / 1.03**1.5)


@pytest.mark.parametrize("product", ["savings", "unit_linked", "covers"])
def test_article_140_commissions_rise_with_the_other_expenses(tmp_path, product):
    row = {"reserve": 1000, "commission": 0.02, "term": 1}
    if product == "covers":
        row = {"death_capital": 0, "survival_capital": 1100, "premium": 100, "premium_commission": 0.2, "term": 1}
    assert charges(tmp_path, {product: [row]}, {"assumptions.expenses.on_reserve": 0.04}, rate=0)["expense"] == approx(
        6
    )


@pytest.mark.parametrize("stays", ["ppe", "gains"])
def test_what_stays_with_the_fund_hides_no_lapse_charge_and_a_costly_guarantee_is_spared(tmp_path, stays):
    tables = {"savings": [PROFITABLE, COSTLY]}
    settings = {"horizon": 30, "assumptions.lapse.structural": 0.05, "fund.terminal_gain_share": 0.85}
    if stays == "ppe":
        settings |= {"fund.ppe": 1500, "assets.cash": 10_000}
    else:
        settings |= {"assets.cash": 0, "fund.automatic_gains": 0.2}
        tables["equities"] = [{"market_value": 10_000, "book_value": 8100}]
    found = charges(tmp_path, tables, settings)["lapse.mass"]
    case = small_case(tmp_path, tables, settings)
    before = alm.value(case)["best_estimate"]
    first, both = (shocked_best_estimate(case, "lapse_mass", marks) - before for marks in ([1, 0], [1, 1]))
    assert found == approx(first)
    assert found > max(both, 0) + 100
    if stays == "ppe":  # the same from a book that is smaller by what was paid
        smaller = small_case(
            tmp_path, {"savings": [PROFITABLE | {"reserve": 3600}, COSTLY]}, settings | {"assets.cash": 7600}
        )
        assert found == approx(2400 + alm.value(smaller)["best_estimate"] - before)


@pytest.mark.parametrize("form", ["one row", "no id", "two tables", "blocks of one row"])
def test_a_contract_in_euros_and_units_lapses_whole(tmp_path, form):
    """Its euros cost more than its units earn, so only fewer lapses are a loss."""
    saver = BOTH_SUPPORTS | {"id": "" if form == "no id" else "M1"}
    tables = {"savings": [saver | {"unit_linked_reserve": 5000, "unit_linked_fee": 0.009}]}
    settings = {"horizon": 20, "assumptions.lapse.structural": 0.05, "assets.cash": 6500}
    if form in ("two tables", "blocks of one row"):
        units = [
            {"id": "other", "reserve": 1e-9, "fee": 0, "term": 20},
            {"id": "M1", "reserve": 5000, "fee": 0.009, "term": 20},
        ]
        tables = {"savings": [saver], "unit_linked": units}
        settings |= {"execution.model_point_block": 1} if form == "blocks of one row" else {}
    market = {"rate": 0.02, "death_rate": 0.005}
    central, fewer = (
        alm.value(small_case(tmp_path, tables, settings | {"assumptions.lapse.structural": rate}, **market))
        for rate in (0.05, 0.025)
    )
    results = close(small_case(tmp_path, tables, LIFE | settings, **market))
    found = [results[f"scr.life.lapse.{way}"] for way in ("up", "down", "mass")]
    assert found == approx([0, fewer["best_estimate"] - central["best_estimate"], 0], abs=1e-6)
    assert results["mcr.linear.capital_at_risk"] == approx(0, abs=1e-6)


def test_two_people_with_the_same_id_are_two_contracts(tmp_path):
    tables = {
        "savings": [BOTH_SUPPORTS | {"id": 1}],
        "unit_linked": [{"id": 1, "age": 30, "reserve": 100, "fee": 0.05, "term": 1}],
    }
    assert charges(tmp_path, tables, {"assets.cash": 6500}, rate=0.02)["lapse.mass"] == approx(2)


def test_a_sample_of_a_large_book_leads_to_the_same_charges(tmp_path, monkeypatch):
    random = np.random.default_rng(0)
    rows = [(PROFITABLE, COSTLY)[n % 3 == 0] | {"reserve": random.lognormal(), "age": 40 + n % 40} for n in range(3000)]
    settings = {"horizon": 30, "assumptions.lapse.structural": 0.05, "fund.ppe": 800, "assets.cash": 6000}
    whole = charges(tmp_path, {"savings": rows}, settings, death_rate=0.01)
    monkeypatch.setattr(trials, "SAVERS", 400)
    assert charges(tmp_path, {"savings": rows}, settings, death_rate=0.01) == approx(whole)
    assert whole["lapse.mass"] > 0


def test_article_142_one_contracts_gain_does_not_offset_anothers_loss(tmp_path):
    """The first is dear today and cheap later: more lapses cost on it, though a surrender today does not."""
    rows = [{"guaranteed_rate": 0.04, "guarantee_term": 15}, {"guaranteed_rate": 0.035, "guarantee_term": 30}]
    rows = [row | {"reserve": 1000, "term": 30} for row in rows]
    settings = {"horizon": 30, "assumptions.lapse.structural": 0.08, "assets.cash": 3000}
    first, second, both = (charges(tmp_path, {"savings": some}, settings) for some in (rows[:1], rows[1:], rows))
    assert (both["lapse.up"], both["lapse.down"]) == approx((first["lapse.up"], second["lapse.down"]))
    assert min(both["lapse.up"], both["lapse.down"]) > 10


def test_one_euro_of_savings_does_not_shorten_the_lapse_risk_of_deferred_annuities(tmp_path):
    deferred = {"deferred_annuities": [{"annuity": 1e5, "age": 35, "retirement_age": 65}]}
    alone, beside = (
        close(small_case(tmp_path, tables, LIFE | {"assets.cash": 1e7}, death_rate=0.01))["risk_margin"]
        for tables in (deferred, deferred | {"savings": [{"reserve": 1, "term": 1}]})
    )
    assert beside == approx(alone, rel=1e-5)


def test_rows_with_no_id_in_two_files_are_two_contracts(tmp_path):
    case = small_case(tmp_path, {"savings": [{"reserve": 1}]})
    shutil.copy(tmp_path / "savings.csv", tmp_path / "sales.csv")
    sold = read_more_policies(case, LiabilitySources(savings="sales.csv"), CaseFolder(tmp_path))
    assert contract_keys(sold["savings"]) != contract_keys(case.model_points["savings"])
