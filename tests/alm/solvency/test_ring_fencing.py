"""Ring-fenced funds, against the same funds as undertakings of their own and as one."""

import numpy as np
import pytest
from pytest import approx

import alm
from alm.solvency.ring_fencing import deduction
from alm.valuation.estimators import Estimate
from tests.support.cases import close, small_case

MARKETS = {
    "scenarios": {"count": 16, "rates": {"model": "hull_white", "mean_reversion": 0.05, "volatility": 0.008}},
    "scenarios.equity": {"model": "black_scholes", "volatility": 0.15},
    "outputs.parts": ["solvency"],
    "assets.cash": 0,
}


def test_article_81_only_restricted_own_funds_above_the_notional_scr_are_deducted():
    notional = {"first": Estimate(30), "": Estimate(50)}
    assert deduction({"first": Estimate(45)}, notional).value == 15
    assert deduction({"first": Estimate(25), "immaterial": Estimate(4)}, notional).value == 4


def test_notional_scrs_add_up_and_a_surplus_in_the_fund_serves_it_alone(tmp_path):
    """Equities fall by 39% and property by 25%. A fund with no policy has no transfer to shareholders to come."""
    tables = {
        "savings": [{"reserve": 1e-9, "term": 1, "fund": "rest"}],
        "equities": [{"market_value": 30 / 0.39, "book_value": 30 / 0.39, "fund": "first"}],
        "property": [{"market_value": 10, "book_value": 10, "fund": "rest"}] * 20,
    }
    given = {"assets.cash": 0, "outputs.parts": ["solvency"], "funds": {"first": {"ring_fenced": True}, "rest": {}}}
    f = close(small_case(tmp_path, tables, given))
    assert (f["fund.first.notional_scr"], f["notional_scr_of_the_rest"], f["scr"]) == approx((30, 50, 80))
    assert f["scr.ring_fencing"] == approx(80 - np.sqrt(30**2 + 50**2 + 2 * 0.75 * 30 * 50))
    assert f["ring_fencing_deduction"] == approx(30 / 0.39 - 30)
    assert f["own_funds"] == approx(230) == f["statutory_own_funds"] + f["to_own_funds"]
    small = close(small_case(tmp_path, tables, given | {"funds.first.ring_fenced": "immaterial"}))
    assert (small["own_funds"], small["scr"]) == approx((200, f["bscr"]))


def random_funds(folder, seed, ring_fenced):
    draw, names = np.random.default_rng(seed), ("a", "b")
    sizes = dict(zip(names, draw.uniform(500, 3000, 2), strict=True))

    def lines(share, **terms):
        return [
            {"fund": n, "market_value": (v := draw.uniform(*share) * size), "book_value": v * draw.uniform(0.8, 1.1)}
            | terms
            for n, size in sizes.items()
        ]

    tables = {
        "savings": [
            {
                "fund": n,
                "reserve": 0.7 * size,
                "guaranteed_rate": draw.uniform(0, 0.035),
                "profit_share": draw.uniform(0, 0.9),
            }
            for n, size in sizes.items()
        ],
        "annuities": [
            {"fund": n, "annuity": draw.uniform(0, 0.01) * size, "technical_rate": 0.01} for n, size in sizes.items()
        ],
        "equities": lines((0.02, 0.3), issuer="A made-up firm"),
        "bonds": [
            line | {"nominal": line["market_value"], "maturity": draw.integers(1, 25)}
            for line in lines((0.6, 0.8), coupon=0.03, issuer="Another", rating="A")
        ],
    }
    funds = {
        n: {"cash": 0.1 * size, "ppe": draw.uniform(0, 0.05) * size, "ring_fenced": ring_fenced}
        for n, size in sizes.items()
    }
    rules = {"fund": {"tax_rate": 0.25, "target_rate": 0.025}, "assumptions.lapse.structural": 0.06, "funds": funds}
    return close(small_case(folder, tables, MARKETS | rules, death_rate=0.04))


@pytest.mark.parametrize("seed", range(3))
def test_two_ring_fenced_funds_never_need_less_capital_than_the_same_two_pooled(tmp_path, seed):
    fenced, pooled = (random_funds(tmp_path, seed, flag) for flag in (True, False))
    assert fenced["scr"] > pooled["scr"] and fenced["own_funds"] <= pooled["own_funds"] + 1e-9
    assert fenced["scr"] == approx(fenced["fund.a.notional_scr"] + fenced["fund.b.notional_scr"])


def test_article_217_each_part_takes_the_rate_shock_that_is_worst_for_the_whole(tmp_path):
    """One fund has a long bond alone, and the other a far larger debt of the same term: falling rates are worst."""
    bond = {"nominal": 100, "coupon": 0, "maturity": 10, "market_value": 100 / 1.03**10, "issuer": "government"}
    tables = {
        "savings": [{"reserve": 1000, "term": 10, "fund": "rest", "surrender_penalty": 0}],
        "bonds": [bond | {"book_value": bond["market_value"], "fund": "first"}],
    }
    given = {
        "assets.cash": 0,
        "outputs.parts": ["solvency"],
        "funds": {"first": {"ring_fenced": True}, "rest": {"cash": 1000}},
    }
    f = close(small_case(tmp_path, tables, given))
    assert f["scr.market.interest"] == f["scr.market.interest.down"] > 0
    assert f["fund.first.notional_scr"] == approx(0, abs=1e-9)


COVER = {"death_capital": 1e4, "premium": 400, "term": 10}
SAVER = {"reserve": 1000, "profit_share": 0.9, "fee": 0.01, "term": 10}
PLAIN = {"assets.cash": 0, "outputs.parts": ["solvency"], "horizon": 10, "assumptions.lapse.covers": 0.02}


def fenced_and_alone(folder, inside, outside, treaties=()):
    """A ring-fenced fund beside another; then each as a whole insurer. Each holds one product, and 1,500 in cash."""
    rows = {"covers": COVER, "savings": SAVER}
    funds = {inside: {"cash": 1500, "ring_fenced": True}, outside: {"cash": 1500, "ring_fenced": False}}
    books = [{name: [rows[name] | {"fund": name}] for name in names} for names in (funds, [inside], [outside])]
    given = [
        PLAIN
        | {"funds": {name: funds[name] | {"ring_fenced": len(book) > 1 and name == inside} for name in book}}
        | {"reinsurance": {name: terms for name, terms in dict(treaties).items() if name in book}}
        for book in books
    ]
    return [close(small_case(folder, book, own, death_rate=0.02)) for book, own in zip(books, given, strict=True)]


def test_guideline_8_the_profits_of_covers_that_share_in_none_are_restricted(tmp_path):
    both, covers, savings = fenced_and_alone(tmp_path, "covers", "savings")
    margin = both["risk_margin"] * covers["risk_margin"] / (covers["risk_margin"] + savings["risk_margin"])
    assert both["fund.covers.pvfp"] > 1000
    assert both["fund.covers.restricted_own_funds"] == approx(covers["own_funds"] + covers["risk_margin"] - margin)


def test_guideline_9_each_part_has_the_scr_of_an_insurer_that_holds_it_alone(tmp_path):
    treaty = {"savings": {"share": 0.5, "products": ["savings"], "rating": "BB"}}
    both, covers, savings = fenced_and_alone(tmp_path, "covers", "savings", treaty)
    assert savings["scr.operational"] > 0 and savings["bscr.default"] > covers["bscr.default"] + 20
    assert both["fund.covers.notional_scr"] == approx(covers["scr"])
    # Rising rates are worst for the whole, and cost the savings nothing.
    default, life = savings["scr.default"], savings["scr.life"]
    basic = np.sqrt(default**2 + life**2 + 2 * 0.25 * default * life)
    assert both["notional_scr_of_the_rest"] == approx(basic + savings["scr.operational"])


def test_a_given_charge_cannot_be_split(tmp_path):
    given = {"assets.cash": 0, "funds": {"a": {"cash": 9, "ring_fenced": True}}, "solvency.given": {"default": 1}}
    with pytest.raises(alm.InputError, match="cannot be split between ring-fenced funds"):
        small_case(tmp_path, {"savings": [{"reserve": 1, "fund": "a"}]}, given)
