"""Whole closings, in one process."""

import pytest
from pytest import approx

import alm
from alm.studies.closing.figures import closing_warnings
from benchmarks.theses.savings_rules import Errors, best_estimates
from tests.support.cases import CASES, EURO_FUND, ROOT, close, expected, small_case
from tests.support.random_cases import random_case


def test_the_charges_of_an_annuity_book_have_a_closed_form():
    results, known = close(alm.load_case(CASES / "annuities")), expected("annuities")
    for name, value in known.items():
        assert results[name] == approx(value, abs=1e-7 * known["assets"]), name
    assert results["scr.life.mortality"] == 0


def test_profit_sharing_absorbs_losses_and_the_bridge_reaches_own_funds():
    results = close(alm.load_case(EURO_FUND))
    for name in ("market", "market.equity", "market.property", "market.spread", "life", "life.lapse", "life.expense"):
        assert 0 < results[f"scr.{name}"] < results[f"bscr.{name}"], name
    assert results["bscr.market.equity"] == approx(0.39 * 84621457)
    assert 0 < results.figures["scr"].standard_error < 0.01 * results["scr"]
    assert results["mcev"] + results["bridge"] == approx(results["own_funds"], rel=1e-10)
    assert results["solvency_ratio"] == approx(results["own_funds"] / results["scr"])


def test_lapse_shocks_touch_only_the_policies_that_they_make_dearer(tmp_path):
    """At 3%, the contract at 0% is worth less than its account and the one at 6% more. Both end in a year."""
    rows = [{"reserve": 1000, "term": 1, "guaranteed_rate": rate} for rate in (0, 0.06)]
    results = close(small_case(tmp_path, {"savings": rows}, {"assumptions.lapse.structural": 0.1, "assets.cash": 3000}))
    cheap, dear = 1000 * (1.03**-0.5 - 1 / 1.03), 1000 * (1.06 / 1.03 - (1.06 / 1.03) ** 0.5)
    charges = [results[f"scr.life.lapse.{way}"] for way in ("up", "mass", "down")]
    assert charges == approx([0.05 * cheap, 0.4 * (1000 - 100 * 1.03**-0.5 - 900 / 1.03), 0.05 * dear])


def test_the_life_shocks_on_a_one_year_cover(tmp_path):
    tables, settings = {"covers": [{"death_capital": 1000, "term": 1}]}, {"assumptions.expenses.per_policy": 10}
    results = close(small_case(tmp_path, tables, settings, death_rate=0.02))
    charges = [results[f"scr.life.{name}"] for name in ("mortality", "catastrophe", "expense", "longevity")]
    assert charges == approx([3 / 1.03, 1.5 / 1.03, 1.03**-0.5, 0])
    assert results["mcr.linear.other"] == approx(20 / 1.03 + 10 / 1.03**0.5)
    assert results["solvency_i_margin"] == approx(0.04 * 20 + 0.001 * 980)


def test_units_are_shocked_and_only_their_fees_are_lost(tmp_path):
    tables = {"unit_linked": [{"reserve": 1000, "fee": 0.01, "term": 1}]}
    assert close(small_case(tmp_path, tables, {"solvency.symmetric_adjustment": 0.01}))["scr.market.equity"] == approx(
        4
    )


def test_deferred_tax_absorbs_no_more_than_is_owed(tmp_path):
    equities = [{"market_value": 1000, "book_value": 900, "type": "2", "currency": "usd"}]
    settings = {"fund.tax_rate": 0.25, "assets.cash": 0, "solvency.given": {"operational": 0}}
    results = close(small_case(tmp_path, {"savings": [{"reserve": 0}], "equities": equities}, settings))
    assert results["scr"] == approx((490**2 + 250**2 + 0.5 * 490 * 250) ** 0.5 - 25)
    assert (results["own_funds"], results["anr"]) == approx((975, 975))


@pytest.mark.parametrize(("seed", "rules"), [(1, "current"), (2, "2027")])
def test_the_identity_holds_in_every_shocked_run_of_a_random_book(tmp_path, seed, rules):
    assert close(random_case(tmp_path, seed, {"solvency.rules": rules}))["scr"] > 0


def test_the_valuation_date_chooses_the_rules():
    before, after = (
        alm.load_case(ROOT / "configs/default", {"valuation_date": day}) for day in ("2027-01-29", "2027-01-30")
    )
    assert before.curve.rates[:20] == approx(after.curve.rates[:20])
    assert abs(before.curve.rates[39] - after.curve.rates[39]) > 1e-5


def test_the_mutual_moves_as_in_its_thesis():
    """Cochain (2014), section 3.2: a 3.5% target lowers the PVFP; no premiums lower the cost of capital."""
    changes = {}, {"fund.target_rate": 0.035}, {"assumptions.premiums.boundary": 0}
    quick = {"outputs.parts": ["embedded_value"], "scenarios.count": 256}
    base, target, closed = (close(alm.load_case(ROOT / "configs/mutual", quick | change)) for change in changes)
    assert base["anr.required_capital"] == approx(95e6, rel=0.02)
    assert target["pvfp"] < base["pvfp"]
    assert closed["fcrc"] < base["fcrc"]


def test_the_fund_of_2007_is_worth_its_leak_free_value():
    """The thesis's own projection, written apart from the kernel, with each of its errors corrected."""
    case = alm.load_case(ROOT / "configs/savings-2007", {"scenarios.count": 256})
    theirs = best_estimates(case, case.scenarios.block(0, 256), Errors(*[False] * len(Errors._fields)))
    assert alm.value(case)["best_estimate"] == approx(theirs.mean(), rel=0.01)


def test_with_nothing_to_share_the_cost_of_dynamic_lapses_is_in_the_gross_charge(tmp_path):
    bond = {"nominal": 1100, "coupon": 0.03, "maturity": 2, "market_value": 1100, "book_value": 1100}
    tables = {"savings": [{"reserve": 1000, "guaranteed_rate": 0.02}], "bonds": [bond]}
    results = close(small_case(tmp_path, tables, {"assumptions.lapse.dynamic": "acpr_upper", "assets.cash": 0}))
    assert results["discretionary_benefits"] == 0
    assert results["bscr"] == approx(results["bscr_net"])


def test_annuities_that_share_in_nothing_get_no_gains_at_the_horizon(tmp_path):
    tables = {"annuities": [{"annuity": 100, "age": 65}], "equities": [{"market_value": 3000, "book_value": 2000}]}
    results = alm.value(small_case(tmp_path, tables, {"fund.terminal_gain_share": 0.85, "horizon": 5}, death_rate=0.04))
    assert results["best_estimate"] == approx(sum(100 * (0.96 / 1.03) ** t for t in range(1, 56)))


def test_a_forward_rate_is_the_constant_that_it_stands_for_under_every_shock(tmp_path):
    tables = {
        "savings": [{"reserve": 1000}],
        "bonds": [{"nominal": 1000, "coupon": 0.03, "maturity": 9, "market_value": 1000, "book_value": 1000}],
    }
    given = {"assumptions.lapse.dynamic": "acpr_upper", "outputs.parts": ["solvency"], "assets.cash": 50}
    forward = {"fund.target_rate": {"model": "forward"}}
    ways = {"fund.target_rate": 0.03}, forward, forward | {"assumptions.lapse.expected_rate": {"model": "forward"}}
    constant, *others = (close(small_case(tmp_path, tables, given | way))["scr"] for way in ways)
    assert others == approx([constant] * 2)
    assert "no shock moves" in " ".join(closing_warnings(alm.load_case(tmp_path, given | forward)))


@pytest.mark.parametrize(
    ("tables", "settings"),
    [
        ({"covers": [{"death_capital": 1e9, "premium": 3e6, "term": 9}]}, {"assets.cash": 1}),
        (
            {"savings": [{"reserve": 900}], "equities": [{"market_value": v, "book_value": 100} for v in (0, 150)]},
            {"fund.equity_sales": "fifo", "fund.legal_minimum": True},
        ),
    ],
    ids=["covers with token cash", "a lot worth nothing"],
)
def test_an_unusual_but_sound_fund_passes_its_controls(tmp_path, tables, settings):
    assert close(small_case(tmp_path, tables, settings, death_rate=0.002))["scr"] > 0


def test_what_is_cut_at_the_horizon_or_outlives_the_curve_is_said(tmp_path):
    units = small_case(tmp_path, {"unit_linked": [{"reserve": 1000, "fee": 0.01}]})
    assert "units worth over 10%" in " ".join(alm.value(units).warnings)
    small_case(tmp_path, {"annuities": [{"annuity": 10}]})
    (tmp_path / "curve.csv").write_text("maturity,rate\n1,0.03\n20,0.03\n")
    assert "outlive the curve" in " ".join(alm.value(alm.load_case(tmp_path)).warnings)
