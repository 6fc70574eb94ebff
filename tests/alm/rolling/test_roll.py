"""A fund taken up again at a later date goes on as if it had never stopped."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import alm
from alm.curves.curve import Curve
from alm.fund.accounts import SURPRISES
from alm.fund.projection import LABELS, Projection
from alm.fund.units import tile_flows
from alm.rolling.paths import YearEnd, after_a_year, source_after
from alm.rolling.roll import rolled
from alm.rolling.transfers import with_assets, with_fund
from alm.settings.orsa import Shock
from alm.studies.orsa.shocks import with_behaviour
from alm.valuation.supplier import case_pieces, pool_book
from tests.support.cases import EURO_FUND, small_case
from tests.support.random_cases import random_case

RANDOM = settings(max_examples=5, deadline=None, derandomize=True, database=None, phases=["generate"])
FLOWS = [
    name
    for name, label in LABELS.items()
    if label.units == "EUR" and name not in (*SURPRISES, "own_funds_flow", "own_funds_tax")
]


def accounts(case, path):
    return Projection.prepare(case, pool_book(case)).accounts(path, tile_flows(case, case_pieces(case), [path]))[0]


@RANDOM
@given(seed=st.integers(0, 10**9), year=st.integers(1, 15))
def test_restarting_from_a_saved_state_reproduces_the_projection(tmp_path_factory, seed, year):
    case = random_case(tmp_path_factory.mktemp("case"), seed)
    projection, path = Projection.prepare(case, pool_book(case)), case.scenarios.block(3, 4)
    units = tile_flows(case, case_pieces(case), [path])
    whole, restarted = projection.accounts(path, units), projection.after(year, path, units).accounts(path, units)
    for name in LABELS:
        np.testing.assert_allclose(restarted[name][:, year + 1 :], whole[name][:, year + 1 :], rtol=1e-12, atol=0)
    assert not restarted["deaths"][:, : year + 1].any()


@RANDOM
@given(seed=st.integers(0, 10**9))
def test_a_case_rolled_year_by_year_follows_the_uninterrupted_projection(tmp_path_factory, seed):
    changes = {"assumptions.premiums.boundary": None, "assumptions.lapse.expected_rate": {"model": "moving_average"}}
    case = random_case(tmp_path_factory.mktemp("case"), seed, changes)
    for name in case.ring_fenced():  # as lines, the bonds bought would default at once and not year by year
        case = with_fund(case, name, keep_rating_mix=False, new_bonds={})
    random, cases, ends = np.random.default_rng(seed), [case], []
    for _ in range(5):
        curve = Curve(cases[-1].curve.rates + random.normal(0, 0.01))
        ends.append(YearEnd(curve, *np.exp(random.normal([0, 0, 0.02], [0.2, 0.1, 0.01]))))
        step = rolled(cases[-1], pool_book(cases[-1]), ends[-1])
        assert step.gap < 1e-12
        cases.append(step.case)
    later = path = cases[-1].scenarios.block(0, 1)
    for earlier, end in zip(reversed(cases[:-1]), reversed(ends), strict=True):
        path = after_a_year(earlier.scenarios.certainty_equivalent(), end, path)

    whole, resumed = accounts(case, path), accounts(cases[-1], later)
    for name in FLOWS:  # up to the year before the first horizon
        assert np.abs(resumed[name][1:11] - whole[name][6:16]).max() < 1e-12 * case.opening_assets, name


@RANDOM
@given(seed=st.integers(0, 10**9))
def test_rolling_keeps_the_balance_sheet_under_every_rule(tmp_path_factory, seed):
    case = random_case(tmp_path_factory.mktemp("case"), seed)
    for mass_lapse in (0, 0.2, 0.05):
        case = with_behaviour(case, Shock(mass_lapse=mass_lapse))
        case, _, _, gap = rolled(case, pool_book(case), YearEnd.expected(case))
        assert gap < 1e-12


def test_a_year_on_the_account_has_earned_its_guarantee_and_lost_its_dead(tmp_path):
    savings = [{"reserve": 1000, "guaranteed_rate": 0.02, "term": 5, "count": 10, "seniority": 3}]
    case = small_case(tmp_path, {"savings": savings}, {"assumptions.lapse.structural": 0.1}, death_rate=0.01)
    later = rolled(case, pool_book(case), YearEnd.expected(case)).case
    [row] = later.model_points["savings"].itertuples()
    assert (row.age, row.term, row.seniority, str(later.settings.valuation_date)) == (51, 4, 4, "2026-12-31")
    assert (row.reserve, row.count) == pytest.approx((1000 * 0.99 * 0.9 * 1.02, 10 * 0.99 * 0.9), rel=1e-14)


def test_later_scenarios_start_from_that_date():
    case = alm.load_case(
        EURO_FUND, {"scenarios.inflation": {"model": "wilkie", "mean": 0.02, "persistence": 0.5, "volatility": 0}}
    )
    end = replace_curve(YearEnd.expected(case), 0.05)._replace(inflation=np.exp(0.06))
    path = source_after(case.scenarios, end).block(0, 1)
    assert path.zero_price[0, 0, 9] == pytest.approx(1.05**-10)
    assert np.log(path.inflation[0, 1]) == pytest.approx(0.04)


def replace_curve(end, rate):
    return end._replace(curve=replace(end.curve, rates=np.full(100, rate)))


@pytest.mark.parametrize("amount", [-1e8, 1e8])
def test_assets_join_at_market_value_and_leave_with_their_share_of_the_book(amount):
    case = alm.load_case(EURO_FUND)
    before, after = case.assets, with_assets(case, {"": amount}).assets
    assert after.total("market_value") - before.total("market_value") == pytest.approx(amount)
    booked = amount if amount > 0 else amount * before.total("book_value") / before.total("market_value")
    assert after.total("book_value") - before.total("book_value") == pytest.approx(booked)


def test_lifo_sells_the_ratings_of_one_purchase_together(tmp_path):
    mix = {"government": {"share": 0.5}, "BBB": {"share": 0.5, "spreads": {10: 0.02}}}
    rules = {"bond_sales": "lifo", "new_bonds": mix, "allocation": {"bonds": 1}}
    rules["allocation_from_year"] = {2: {"bonds": 0.5, "cash": 0.5}}
    case = small_case(tmp_path, {"savings": [{"reserve": 900, "term": 9}]}, {"fund": rules})
    for _ in range(2):
        case = rolled(case, pool_book(case), YearEnd.expected(case)).case
    government, bbb = case.assets.bonds["market_value"]
    assert government == pytest.approx(bbb) == pytest.approx(case.opening_assets / 4, rel=0.05)
