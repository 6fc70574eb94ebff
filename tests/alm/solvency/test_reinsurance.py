"""Quota shares, against closed forms and against what a share of everything must leave unchanged."""

import numpy as np
import pytest
from pytest import approx

import alm
from alm.regulation import solvency_rules
from alm.settings.orsa import Shock
from alm.solvency.reinsurance import default_adjustment, loss_given_default
from alm.studies.orsa.shocks import with_behaviour
from tests.support.cases import CASES, central_path, close, expected, small_case
from tests.support.random_cases import random_case

RULES = solvency_rules("current")
SOLVENCY = {"outputs.parts": ["solvency"], "scenarios.count": 2}
SAVERS = [
    {"reserve": 600, "guaranteed_rate": 0.01, "profit_share": 0.8, "fee": 0.005, "term": 4, "premium": 20},
    {"reserve": 400, "guaranteed_rate": 0.0, "profit_share": 0.9, "fee": 0.007, "term": None, "premium": 0},
]
FUND = {
    "scenarios": {"count": 32, "rates": {"model": "hull_white", "mean_reversion": 0.05, "volatility": 0.01}},
    "scenarios.equity": {"model": "black_scholes", "volatility": 0.2},
    "assumptions.lapse": {"structural": 0.05, "dynamic": "acpr_midpoint"},
    "assumptions.expenses": {"per_policy": 1, "on_reserve": 0.001},
    "fund": {"target_rate": 0.035, "ppe": 40, "tax_rate": 0.25, "social_levy_rate": 0.1},
}


def test_article_61_the_adjustment_for_expected_default():
    assert default_adjustment(100, 10, 0.0005, RULES) == approx(-0.2501, abs=5e-5)
    assert default_adjustment(-100, 10, 0.0005, RULES) == 0


def test_article_192_the_loss_given_default():
    assert loss_given_default(100, 20, 30, RULES) == approx(0.5 * 110 - 15)
    assert loss_given_default(100, 0, 150, RULES) == 0


@pytest.fixture(scope="module")
def annuities():
    return close(alm.load_case(CASES / "annuities", SOLVENCY))


def ceding(share, **terms):
    treaty = {"share": share, "products": ["annuities"], "rating": "AA"} | terms
    return close(alm.load_case(CASES / "annuities", SOLVENCY | {"reinsurance.longevity": treaty}))


def test_a_quota_share_of_40_percent_cedes_40_percent_of_the_value_and_of_the_longevity_charge(annuities):
    ceded, value = ceding(0.4), expected("annuities")["best_estimate_ce"]
    assert ceded["best_estimate"] == approx(value, rel=1e-9)
    assert ceded["recoverables_before_default"] == approx(0.4 * value, rel=1e-9)
    assert ceded["scr.life.longevity"] == approx(0.6 * annuities["scr.life.longevity"], rel=1e-9)
    assert ceded["mcr.linear.other"] == approx(value - ceded["reinsurance_recoverables"], rel=1e-9)
    assert -0.5e-4 * 20 < ceded["reinsurance_default_adjustment"] / (0.4 * value) < -0.5e-4 * 5
    assert ceded["reference_scr.default"] > 0 == annuities["reference_scr.default"]


def test_a_share_of_nothing_changes_nothing(annuities):
    ceded = ceding(0.0)
    assert {name: ceded[name] for name in annuities.figures} == {name: annuities[name] for name in annuities.figures}
    assert ceded["reinsurance_recoverables"] == 0


def test_the_reinsurers_default_charge_counts_the_risk_mitigated_and_the_deposit(tmp_path):
    """A lone exposure of probability p is charged 3 sqrt(p (1 - p)) of its loss."""
    for deposit in (False, True):
        treaty = {"share": 0.5, "rating": "A", "deposit": deposit}
        settings = {"reinsurance.t": treaty, "assets.cash": 3000, "outputs.parts": ["solvency"]}
        f = close(
            small_case(tmp_path, {"annuities": [{"annuity": 100, "technical_rate": 0.03}]}, settings, death_rate=0.05)
        )
        loss = 0.5 * (f["reinsurance_recoverables"] + 0.5 * f["bscr.life"] - f["reinsurance_deposits"])
        assert f["reference_scr.default"] == approx(3 * np.sqrt(0.0005 * 0.9995) * loss, rel=1e-9)
        assert f["reinsurance_deposits"] == approx(deposit * f["best_estimate"] / 2, rel=1e-9)


def fund(folder, scale, settings):
    tables = {
        "savings": SAVERS,
        "bonds": [
            {
                "nominal": 700 * scale,
                "coupon": 0.04,
                "maturity": 7,
                "market_value": 740 * scale,
                "book_value": 700 * scale,
            }
        ],
        "equities": [{"market_value": 350 * scale, "book_value": 300 * scale}],
    }
    case = small_case(folder, tables, FUND | {"assets.cash": 100 * scale} | settings, death_rate=0.02)
    return alm.value(with_behaviour(case, Shock(mass_lapse=0.1)))


def test_ceding_a_share_of_everything_with_its_assets_leaves_the_policies_alone_and_the_rest_to_shareholders(tmp_path):
    whole, ceded = fund(tmp_path, 1, {}), fund(tmp_path, 0.7, {"reinsurance.t": {"share": 0.3, "rating": "A"}})
    assert ceded["best_estimate"] == approx(whole["best_estimate"], rel=1e-9)
    assert ceded["recoverables_before_default"] == approx(0.3 * whole["best_estimate"], rel=1e-9)
    assert [ceded["tax"], ceded["shareholder_value"]] == approx([0.7 * whole["tax"], 0.7 * whole["shareholder_value"]])


def test_two_treaties_on_the_same_rows_are_one_of_both_shares(tmp_path):
    def value(**shares):
        terms = {"deposit": True, "rating": "A", "commission": {"on_reserves": 0.002, "on_premiums": 0.01}}
        return fund(tmp_path, 1, {"reinsurance": {name: terms | {"share": q} for name, q in shares.items()}})

    one, two = value(a=0.5), value(a=0.2, b=0.3)
    assert two["shareholder_value"] == approx(one["shareholder_value"], rel=1e-12)
    assert two["reinsurance_recoverables.b"] == approx(0.6 * one["reinsurance_recoverables"], rel=1e-9)
    assert one["reinsurance_deposits"] == approx(0.5 * 1040)


def test_a_deposit_hands_the_reinsurer_its_share_of_the_margin_less_the_commission(tmp_path):
    treaty = {"share": 0.4, "deposit": True, "rating": "A", "commission": {"on_reserves": 0.005}}
    savings = [{"reserve": 1000, "guaranteed_rate": 0.01, "term": 1}]
    year = central_path(small_case(tmp_path, {"savings": savings}, {"reinsurance.t": treaty}))[1]
    assert (year["ceded_commissions"], year["deposit_interest"]) == approx((2, 12), rel=2e-4)
    assert year["reinsurance_balance"] == approx(4 + 2 - year["deposit_interest"])


def test_article_a132_15_the_legal_account_bears_the_ceded_risk_result_alone(tmp_path):
    def account(share):
        covers = [{"death_capital": 10000, "term": 1, "premium": 500}]
        settings = {"fund.legal_minimum": True, "reinsurance.t": {"share": share, "deposit": True, "rating": "A"}}
        year = central_path(small_case(tmp_path, {"covers": covers}, settings, death_rate=0.01))[1]
        return year["ppe_added"]

    assert account(0) - account(0.25) == approx(0.25 * (500 - 100))


def test_a_treaty_on_units_shares_their_fees_and_floors(tmp_path):
    units = [{"reserve": 1000, "fee": 0.01, "term": 5, "death_floor": 1200}]
    settings = {"assumptions.expenses.per_policy": 2, "reinsurance.t": {"share": 0.25, "rating": "A"}}
    f = alm.value(small_case(tmp_path, {"unit_linked": units}, settings, death_rate=0.02))
    assert f["recoverables_before_default"] == approx(f["best_estimate"] / 4, rel=1e-9)
    assert f["reinsurance_deposits"] == approx(250)


def test_where_picks_rows_and_products_pick_the_part_of_a_contract(tmp_path):
    rows = [
        {"reserve": 100, "term": 1, "unit_linked_reserve": 1000, "network": "bank"},
        {"reserve": 300, "term": 1, "network": "own"},
    ]
    treaty = {"share": 0.5, "where": {"network": "Bank"}, "products": ["savings"], "rating": "A"}
    f = alm.value(small_case(tmp_path, {"savings": rows}, {"reinsurance.t": treaty}))
    assert f["recoverables_before_default"] == approx(50 / 1.03)


def test_recoverables_do_not_depend_on_the_horizon(tmp_path):
    treaty = {"share": 0.4, "rating": "BBB", "commission": {"on_reserves": 0.003, "on_premiums": 0.1}}
    tables = {
        "annuities": [{"annuity": 30, "frequency": 4}],
        "covers": [{"death_capital": 900, "term": 30, "premium": 60}],
    }
    short, long = (
        alm.value(small_case(tmp_path, tables, {"reinsurance.t": treaty, "horizon": years}, death_rate=0.05))
        for years in (3, 72)
    )
    assert short["recoverables_before_default"] == approx(long["recoverables_before_default"], rel=1e-9)


@pytest.mark.parametrize(
    ("treaties", "message"),
    [
        ({"a": {"share": 0.6}, "b": {"share": 0.5}}, "a and b cover the same rows, and their shares add up to 1.1"),
        ({"a": {"share": 0.5, "rating": "good"}}, "reinsurance.a.rating"),
        ({"a": {"share": 0.5, "deposit": True, "collateral": 0.5}}, "a deposit already secures"),
        ({"a": {"share": 40}}, "would be 4000%"),
    ],
)
def test_an_impossible_treaty_is_named(tmp_path, treaties, message):
    with pytest.raises(alm.InputError, match=message):
        small_case(tmp_path, {"savings": SAVERS}, {"reinsurance": treaties})


def test_a_treaty_that_covers_nothing_is_warned_of(tmp_path):
    case = small_case(tmp_path, {"savings": SAVERS}, {"reinsurance.t": {"share": 0.5, "products": ["covers"]}})
    assert any("reinsurance.t covers no row" in warning for warning in case.warnings)


@pytest.mark.parametrize("seed", range(8))
def test_treaties_on_a_random_book_pass_every_control(tmp_path, seed):
    agreed = {"commission": {"on_reserves": 0.002, "on_premiums": 0.05}}
    treaties = {
        "north": {"share": 0.3, "rating": "A", "where": {"sex": "F"}, "deposit": seed % 2 == 0},
        "all": {"share": 0.25, "rating": "BBB", "deposit": seed % 4 < 2} | (agreed if seed % 3 else {}),
    }
    case = random_case(tmp_path, seed, {"reinsurance": treaties, "scenarios.count": 16})
    results = alm.value(with_behaviour(case, Shock(mass_lapse=0.2 * (seed >= 4))), check=False)
    assert [control for control in results.controls if control.passed is False] == []
    assert 0.2 < results["recoverables_before_default"] / results["best_estimate"] < 0.55
