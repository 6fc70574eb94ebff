"""The volatility adjustment moves no asset and not the risk margin (Article 38), in any study, on random books."""

from datetime import date

import pytest
from pytest import approx

from alm.case.markets import without_va
from alm.case.rule_sets import under_2027
from alm.errors import Findings
from alm.files.folder import CaseFolder
from alm.solvency.market_shocks import market_variants
from alm.studies.closing.stages import central_valuation, standard_formula
from alm.studies.monitoring.inputs import read_observations
from alm.studies.monitoring.observed import Observation, observed
from alm.studies.movement.steps import chain
from alm.studies.orsa.plan import Opening, position
from alm.studies.pricing.fund import prepared
from alm.studies.pricing.solvency import closing_at
from tests.support.cases import EXAMPLE
from tests.support.plans import small_plan
from tests.support.random_cases import random_case

SMALL = {
    "horizon": 12,
    "scenarios.count": 16,
    "solvency.counterparties.re": {"loss_given_default": 2e4, "rating": "BBB"},
    "assumptions.unit_linked.mixes.prudent.bond_ratings": {"A": 0.5, "government": 0.5},
}


def curve(adjustment):
    swaps = {"file": str(EXAMPLE / "swaps.csv"), "alpha": 0.1, "volatility_adjustment": adjustment}
    return {"curve.file": None, "curve.swaps": swaps, "curve.va": bool(adjustment)}


def random_book(folder, seed):
    """The same book at any volatility adjustment."""
    return lambda adjustment, changes=(): random_case(folder, seed, SMALL | curve(adjustment) | dict(changes))


def held(case):
    return case.assets.by_class("market_value") | {"units": case.unit_linked_assets}


def assert_same_assets(plain, adjusted):
    assert adjusted.has_va and not plain.has_va
    assert held(adjusted) == approx(held(plain), rel=1e-10)
    assert adjusted.basic_curve.rates == approx(plain.curve.rates, abs=1e-14)


def assert_same_assets_and_margin(plain, adjusted):
    assert_same_assets(plain, adjusted)
    (without, _), (with_it, controls) = standard_formula(plain), standard_formula(adjusted)
    assert [control for control in controls if control.passed is False] == []
    assert with_it["risk_margin"].value == approx(without["risk_margin"].value, rel=1e-8)
    assert with_it["best_estimate"].value != approx(without["best_estimate"].value, rel=1e-4)


def assert_same_reference_undertaking(plain, adjusted):
    """The case that the risk margin is computed on. It spares the shocks, which two other tests run."""
    assert_same_assets(plain, adjusted)
    without, stripped = (central_valuation(case).estimates for case in (plain, without_va(adjusted)))
    assert adjusted.settings.solvency == plain.settings.solvency
    for name in ("best_estimate", "discretionary_benefits", "shareholder_value"):
        assert stripped[name].value == approx(without[name].value, rel=1e-10)


def test_in_a_closing_and_its_market_shocks_under_both_rule_sets(tmp_path):
    book = random_book(tmp_path, 11)
    today = book(0), book(0.005)
    assert_same_assets_and_margin(*today)
    for pair in (today, [under_2027(case, Findings()) for case in today]):
        assert held(pair[1]) == held(today[0])
        for plain, adjusted in zip(*map(market_variants, pair), strict=True):
            assert_same_assets(plain.case, adjusted.case)


@pytest.mark.parametrize(("path", "rules"), [("spread_shock", "auto"), ("rates_up", "2027")])
def test_at_the_year_ends_of_a_plan(tmp_path, path, rules):
    book = random_book(tmp_path, 1)
    later = [position(Opening(book(va, {"solvency.rules": rules}), {}), path, 2).case for va in (0, 0.005)]
    (assert_same_assets_and_margin if rules == "auto" else assert_same_assets)(*later)


def test_between_closings(tmp_path):
    book = random_book(tmp_path, 0)

    def seen(closed, now):
        markets = book(now, {"stress.curve_shift": -0.004})
        day = Observation(date(2026, 2, 28), markets.basic_curve, markets.curve, 0.9, 1, 0.01, 0.002, None, ())
        return observed(book(closed), day)

    assert_same_reference_undertaking(seen(0, 0), seen(0.001, 0.006))


def test_nor_does_the_extrapolation_of_2027_between_closings(tmp_path):
    case = random_book(tmp_path, 3)(0.005)
    (tmp_path / "market.csv").write_text("date\n2027-01-29\n2027-01-30\n")
    _, before, after = (observed(case, seen) for seen in read_observations(case, CaseFolder(tmp_path), "market.csv"))
    assert held(before) == approx(held(case), rel=1e-12) == held(after)
    assert after.curve.rates[0] - before.curve.rates[0] == approx(0.005 * (0.85 / 0.65 - 1), abs=2e-4)


def test_at_each_step_of_a_movement(tmp_path):
    book = random_book(tmp_path, 2)
    later = {"valuation_date": "2026-03-31", "stress.curve_shift": 0.005}
    plain, adjusted = (chain(book(old), book(new, later), {}).cases for old, new in ((0, 0), (0.001, 0.006)))
    for step in plain:
        assert_same_assets(plain[step], adjusted[step])
    assert_same_reference_undertaking(plain["assets"], adjusted["assets"])


def test_in_the_price_of_a_plan(tmp_path):
    settings = {"costs.unit_cost": 30, "annuity.technical_rate": 0.02}
    cases = [small_plan(tmp_path, settings=settings | curve(va)) for va in (0, 0.005)]
    plain, adjusted = (closing_at(0, case, prepared(case)).estimates for case in cases)
    assert adjusted["scr.life"].value != approx(plain["scr.life"].value, rel=1e-3)
    assert adjusted["risk_margin"].value == approx(plain["risk_margin"].value, rel=1e-9)
