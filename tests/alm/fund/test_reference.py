"""The pooled, compiled kernel against the plain projection."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import alm
from alm.arrays import cut
from alm.fund.projection import Projection
from alm.fund.units import tile_flows
from alm.lanes import LANES
from alm.studies.closing.figures import limited_to
from alm.studies.closing.stages import close_in_process
from alm.valuation.statements import imbalance
from alm.valuation.supplier import case_pieces, pool_book
from tests.support.cases import EURO_FUND
from tests.support.random_cases import random_case
from tests.support.reference.fund import Reference


def assert_matches_reference(case, paths):
    scenarios = case.scenarios.block(0, paths)
    units = tile_flows(case, case_pieces(case), [scenarios])
    by_fund = Projection.prepare(case, pool_book(case)).by_fund(scenarios, units)
    for fund, own in case.ring_fenced().items():
        for number, accounts in enumerate(by_fund[fund]):
            for name, values in Reference(own, scenarios, number, fund).run().items():
                error = np.abs(accounts[name][1:] - values) * scenarios.deflator[number, 1:] / case.opening_assets
                assert error.max() < 1e-10, f"{name}, scenario {number}, from year {(error >= 1e-10).argmax() + 1}"
        assert imbalance(by_fund[fund], np.ones_like(scenarios.deflator)).max() < 1e-10 * case.opening_assets


@pytest.mark.parametrize(
    "changes",
    [
        {},
        {"scenarios.rates.volatility": 0.02, "assumptions.lapse.dynamic": "acpr_upper"},
        {"fund.target_rate": "none", "fund.legal_minimum": False, "horizon": 12},
        {"assets.cash": -150e6, "fund.reinvestment_maturity": 3},
    ],
    ids=["as given", "wild rates", "no rules", "assets run out"],
)
def test_kernel_matches_the_reference_on_the_euro_fund(changes):
    assert_matches_reference(alm.load_case(EURO_FUND, changes), paths=3)


@settings(max_examples=30, deadline=None, derandomize=True, database=None, phases=["generate"])
@given(seed=st.integers(0, 10**9))
def test_random_books_and_rules_match_the_reference_and_leak_nothing(tmp_path_factory, seed):
    case = random_case(tmp_path_factory.mktemp("case"), seed, {"fund.annuities_at_horizon": "reserve"})
    assert_matches_reference(case, paths=2)

    closed = close_in_process(limited_to(case, "policies"))
    central = closed.central.projected
    assert max(central.worst("identity_gap"), central.worst("balance_gap")) < 1e-10
    total = central.estimator()(central.paths["best_estimate"]).value
    assert closed.breakdown["product"].sum() == pytest.approx(total, rel=1e-10)
    assert [control.name for control in closed.valuation.controls if control.passed is False] in ([], ["martingale"])


@pytest.mark.parametrize("seed", [1, 2, 4])
def test_selling_the_shortest_bonds_first_matches_the_reference(tmp_path, seed):
    rules = {"annuities_at_horizon": "reserve", "bond_sales": "shortest_first"}
    rules["allocation"] = {"bonds": 0.5, "equities": 0.3, "property": 0.1, "cash": 0.1}
    assert_matches_reference(random_case(tmp_path, seed, {f"fund.{key}": own for key, own in rules.items()}), paths=2)


def test_a_path_is_the_same_in_any_lane_and_beside_any_others(tmp_path):
    case = random_case(tmp_path, 4)
    projection = Projection.prepare(case, pool_book(case))
    whole = projection.accounts(case.scenarios.block(0, 2 * LANES + 3))
    for size in (1, 5):
        parts = [projection.accounts(case.scenarios.block(b.start, b.stop)) for b in cut(range(len(whole)), size)]
        assert np.concatenate(parts).view(np.float64) == pytest.approx(whole.view(np.float64), rel=1e-10, abs=1e-7)
