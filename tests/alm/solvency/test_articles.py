"""Examples worked by hand from the articles of Delegated Regulation 2015/35."""

import pytest
from pytest import approx

import alm
from alm.case.markets import with_wider_spreads
from alm.regulation import solvency_rules
from alm.solvency.credit import concentration_falls
from alm.solvency.market_shocks import market_variants
from alm.solvency.scr import losses, modules
from alm.solvency.warnings import requirement_warnings
from alm.studies.closing.figures import closing_warnings, limited_to
from alm.studies.closing.stages import close_in_process
from alm.valuation.estimators import Estimate
from alm.valuation.figures import Position
from alm.valuation.results import Results
from tests.support.assets import spread_falls
from tests.support.cases import ROOT, small_case

RULES = solvency_rules("current")
ACCOUNT, UNITS = {"savings": [{"reserve": 1}]}, {"unit_linked": [{"reserve": 100, "fee": 0.01, "term": 1}]}
MIX = {"bonds": 0.6, "equities": 0.4, "bond_maturity": 5}
LOOKED_THROUGH = MIX | {"bond_ratings": {"A": 1}, "type2_equities": 0.25, "foreign": 0.3}


def close(case):
    results = Results.of(*close_in_process(limited_to(case, "solvency")).valuation)
    assert results.passed, results.controls
    return results


def warned(case, words):
    return any(words in warning for warning in (*case.warnings, *closing_warnings(case)))


def deviation(probability):
    """Of the loss of one euro on one name."""
    return (probability * (1 - probability)) ** 0.5


def test_article_84_units_are_shocked_on_what_they_hold(tmp_path):
    case = small_case(tmp_path, UNITS, {"assumptions.unit_linked.mix": LOOKED_THROUGH}, rate=0.0)
    falls = {variant.name: 100 - variant.case.unit_linked_assets for variant in market_variants(case)[2:]}
    assert falls == approx({"spread": 4.2, "currency": 7.5, "equity_type1": 30 * 0.39, "equity_type2": 10 * 0.49})
    results = close(case)
    assert (results["scr.market.spread"], results["scr.market.currency"]) == approx((0.042, 0.075))
    assert not warned(case, "unit_linked.mix")


def test_article_176_the_bonds_of_units_take_their_modified_duration(tmp_path):
    mix = MIX | {"bond_ratings": {"government": 0.5, "BBB": 0.3, "NR": 0.2}}
    case = small_case(tmp_path, UNITS, {"assumptions.unit_linked.mix": mix})
    [spread] = (variant.case for variant in market_variants(case) if variant.name == "spread")
    assert 100 - spread.unit_linked_assets == approx(60 * (0.3 * 0.025 + 0.2 * 0.03) * 5 / 1.03)
    assert with_wider_spreads(case, 0.02, 0.01).unit_linked_assets == approx(40 + 30 / 1.02**5 + 30 / 1.01**5)


def test_a_mix_that_is_not_looked_through_draws_a_warning(tmp_path):
    case = small_case(tmp_path, UNITS, {"assumptions.unit_linked.mix": MIX})
    assert warned(case, "assumptions.unit_linked.mix lacks bond_ratings, type2_equities, foreign")


@pytest.mark.parametrize(("ratings", "message"), [({"A": 0.5}, "add up to 0.5"), ({"good": 1}, "is not a rating")])
def test_wrong_ratings_of_a_mix_are_refused(tmp_path, ratings, message):
    with pytest.raises(alm.InputError, match=message):
        small_case(tmp_path, UNITS, {"assumptions.unit_linked.mix": MIX | {"bond_ratings": ratings}})


def state_bond(**columns):
    """At a yield of 0, its modified duration is its maturity."""
    values = dict.fromkeys(("nominal", "market_value", "book_value"), 100)
    return values | {"coupon": 0, "maturity": 4, "issuer": "government", "rating": "BBB"} | columns


@pytest.mark.parametrize(
    ("columns", "fall", "factor", "warning"),
    [
        ({}, 0, 0, None),
        ({"country": "it"}, 0, 0, None),
        ({"country": "PL", "currency": "pln"}, 0, 0, None),
        ({"country": "US", "currency": "USD"}, 5.6, 0.21, None),
        ({"country": "IT", "currency": "USD"}, 10, 0.27, "not in the own currency of IT"),
        ({"country": "PL"}, 10, 0.27, "not in the own currency of PL"),
        ({"currency": "USD"}, 10, 0.27, "USD may not be this state's own currency"),
        ({"type": "other_government"}, 10, 0.27, "EUR may not be this state's own currency"),
        ({"type": "other_government", "currency": "USD"}, 5.6, 0.21, "USD is taken as this state's own currency"),
        ({"type": "government", "currency": "SEK"}, 0, 0, "SEK is taken as this state's own currency"),
        ({"type": "government", "currency": "USD", "country": "US"}, 5.6, 0.21, "does not fit"),
        ({"country": "France"}, 0, 0, "not a code of two letters"),
    ],
)
def test_articles_180_and_187_a_state_is_exempt_only_as_a_member_in_its_own_currency(
    tmp_path, columns, fall, factor, warning
):
    case = small_case(tmp_path, ACCOUNT | {"bonds": [state_bond(**columns)]})
    assert 100 * spread_falls(case) == approx([fall])
    assert 100 * concentration_falls(case.assets, RULES)["bonds"] == approx([factor * 98.5])
    assert [warning in text for text in case.warnings if "bonds.csv, row" in text] == [True] * bool(warning)


def test_article_182_each_state_is_a_name_of_its_own(tmp_path):
    bonds = [state_bond(country="US", currency="USD"), state_bond(country="JP", currency="JPY")]
    falls = concentration_falls(small_case(tmp_path, ACCOUNT | {"bonds": bonds}).assets, RULES)["bonds"]
    assert 100 * falls.sum() == approx(2**0.5 * 0.21 * 97)


def test_article_204_operational_risk_takes_the_premiums_of_the_past(tmp_path):
    tables = {"savings": [{"reserve": 2000, "term": 1}]}
    settings = {"assets.cash": 2000, "solvency.given": {"health": 100, "default": 0}}
    silent = small_case(tmp_path, tables, settings, rate=0.0)
    past = {"solvency.operational": {"earned_premiums": 300, "previous_earned_premiums": 200}}
    given = small_case(tmp_path, tables, settings | past, rate=0.0)
    assert (close(given)["scr.operational"], close(silent)["scr.operational"]) == approx((14.4, 9))
    assert warned(silent, "solvency.operational lacks earned_premiums, previous_earned_premiums.")
    assert not warned(given, "solvency.operational")


@pytest.mark.parametrize("example", ["default", "ifrs-2014", "mutual", "savings-2007", "starter", "two-quarters"])
def test_the_examples_give_their_past_volumes_and_look_through_their_units(example):
    assert not warned(alm.load_case(ROOT / "configs" / example), " lacks ")


def test_article_83_a_gross_charge_is_below_the_net_one_when_discretionary_benefits_rise(tmp_path):
    def run(guaranteed, discretionary):
        return Position(200, Estimate(guaranteed + discretionary), Estimate(0), Estimate(guaranteed), Estimate(0))

    case = small_case(tmp_path, ACCOUNT, {"solvency.given": {"default": 0}})
    gross, net = modules(case, losses(run(100, 20), {"expense": run(106, 24)}), RULES)[""]
    assert (gross.value, net.value) == approx((6, 10))
    assert "is 4 above the gross one" in requirement_warnings({"bscr": gross, "bscr_net": net})[0]


def test_article_199_an_unrated_bank_defaults_with_a_probability_of_half_a_percent(tmp_path):
    case = small_case(tmp_path, ACCOUNT, {"assets.cash": 100, "solvency.cash_rating": "NR"})
    assert close(case)["bscr.default"] == approx(5 * 100 * deviation(0.005))
    assert warned(case, "An unrated bank")


def test_article_206_profit_sharing_absorbs_a_default_of_either_type(tmp_path):
    """The account gets 90% of the year's income, which is more than either loss."""
    savings = {"savings": [{"reserve": 1000, "term": 1, "profit_share": 0.9}]}
    results = close(small_case(tmp_path, savings, {"solvency.cash_rating": "AAA", "solvency.receivables": 150}))
    type1, type2 = 3 * 1000 * deviation(0.00002), 0.15 * 150
    gross = (type1**2 + 1.5 * type1 * type2 + type2**2) ** 0.5
    assert (results["bscr.default"], results["scr.default"]) == approx((gross, 0.1 * gross))


def test_each_fund_loses_its_own_cash_and_shares_only_that_loss(tmp_path):
    savings = [{"reserve": 750, "term": 1, "profit_share": 0.9, "fund": "a"}]
    savings += [{"reserve": 100, "term": 1, "profit_share": 0, "fund": "b"}]
    settings = {"assets.cash": 0, "funds": {"a": {"cash": 750}, "b": {"cash": 250}}, "solvency.cash_rating": "AAA"}
    results = close(small_case(tmp_path, {"savings": savings}, settings))
    assert results["scr.default"] == approx(3 * deviation(0.00002) * (0.1 * 750 + 250))


def test_a_default_may_take_all_the_assets(tmp_path):
    assert close(small_case(tmp_path, ACCOUNT, {"solvency.cash_rating": "CCC"}))["scr.default"] == approx(1000)


@pytest.mark.parametrize(
    "investments",
    [
        {"assets.cash": 1000},
        {"assets.cash": 5000, "solvency.cash_rating": "BB", "solvency.intangibles": 50},
        {"solvency.counterparties.swaps": {"loss_given_default": 500, "rating": "BBB", "kind": "bank"}},
        {"solvency.given": {"market.equity": 400}},
    ],
)
def test_article_38_the_risk_margin_has_reinsurers_and_receivables_and_no_investment(tmp_path, investments):
    """The account earns the market's rate, so it has no life risk. The operational charge, of 4.5, is capped."""
    savings = {"savings": [{"reserve": 1000, "term": 1, "guaranteed_rate": 0.03}]}
    tied = {"solvency.counterparties.re": {"loss_given_default": 100, "rating": "A"}, "solvency.receivables": 20}
    results, type1 = close(small_case(tmp_path, savings, tied | investments)), 3 * 100 * deviation(0.0005)
    default = (type1**2 + 1.5 * type1 * 3 + 3**2) ** 0.5
    assert (results["reference_scr.default"], results["reference_scr.operational"]) == approx((default, 0.3 * default))
    assert results["risk_margin"] == approx(0.06 * 1.3 * default / 1.03)
    assert results["scr.operational"] == approx(4.5)
