"""Random funds that hold every kind of asset, through the closing and the studies that roll it forward."""

import numpy as np
import pytest
from pytest import approx

import alm
from alm.curves.curve import Curve
from alm.fund.projection import Projection
from alm.rolling.fraction import as_expected
from alm.rolling.paths import YearEnd
from alm.rolling.roll import rolled
from alm.settings.orsa import Shock
from alm.studies.closing.stages import central_valuation
from alm.studies.nested.inner import inner_source, value_a_year_on
from alm.studies.orsa.shocks import with_behaviour
from alm.studies.study import conduct
from alm.valuation.supplier import case_pieces, pool_book
from tests.support.assets import real_case
from tests.support.cases import close, small_case
from tests.support.runs import closing_of


def failed(case):
    return [c.name for c in central_valuation(case).controls if c.passed is False and c.name != "martingale"]


@pytest.mark.parametrize("seed", [0, 1, 3])
def test_no_path_leaks_today_or_after_years_of_rough_markets(tmp_path, seed):
    case, random = real_case(tmp_path, seed), np.random.default_rng(seed)
    assert failed(case) == []
    for mass_lapse in (0, 0.2, 0):
        case = with_behaviour(case, Shock(mass_lapse=mass_lapse))
        end = YearEnd(
            Curve(case.curve.rates + random.normal(0, 0.01)), *np.exp(random.normal([0, 0, 0.02], [0.3, 0.1, 0.01]))
        )
        assert failed(case) == []
        case, _, _, gap = rolled(case, pool_book(case), end)
        assert gap < 1e-12


def test_a_whole_closing_passes_its_controls_and_its_values_add_up(tmp_path):
    results = close(real_case(tmp_path, 3, {"scenarios.count": 256, "outputs.key_rates": [2, 10]}))
    assert abs(results["leak"]) < 3.5 * results.figures["leak"].standard_error
    assert results["best_estimate"] + results["tax"] + results["shareholder_value"] == approx(
        results["assets"], rel=1e-9
    )
    assert results["key_rate"] == approx(results["key_rate.2y"] + results["key_rate.10y"])


def test_a_quarter_on_the_forwards_keeps_the_shareholders_value(tmp_path):
    case = real_case(tmp_path, 4, {"scenarios.count": 512})
    before, after = (alm.value(own, check=False) for own in (case, as_expected(case, 0.25).case))
    assert after["assets"] == approx(before["assets"], rel=0.03)
    assert failed(as_expected(case, 1.25).case) == []
    assert after["shareholder_value"] == approx(before["shareholder_value"], abs=0.01 * before["assets"])


def test_a_nested_run_values_a_put_after_a_crash(tmp_path):
    """With no liability to speak of, shareholders own the put, which is then deep in the money."""
    put = {"kind": "put", "notional": 100, "strike": 1, "maturity": 3, "market_value": 9.264}
    tables = {"savings": [{"reserve": 1e-6}], "derivatives": [put]}
    case = small_case(tmp_path, tables, {"scenarios.rates.volatility": 0, "scenarios.equity.volatility": 0.2})
    end = YearEnd.expected(case)._replace(equity=0.3)
    projection = Projection.prepare(case, pool_book(case))
    value, dividend, error = value_a_year_on(
        case, projection, case_pieces(case), end, inner_source(case, end, 1024, [0])
    )
    deep = 100 / 1.03**2 - 30
    assert (value.value + dividend, error) == (approx(1030 + deep, abs=0.1), approx(0, abs=1e-9))
    assert rolled(case, pool_book(case), end).case.assets.by_class("market_value")["derivatives"] == approx(
        deep, rel=1e-3
    )


def test_durations_key_rates_and_the_gap_follow_from_the_flows(tmp_path):
    """1,000 is owed in five years, and a bond pays 2,000 in ten."""
    bond = {"nominal": 2000, "coupon": 0, "maturity": 10, "market_value": 2000 / 1.03**10, "book_value": 1400}
    given = {"assets.cash": 0, "outputs": {"parts": ["solvency"], "key_rates": [5, 10, 20]}, "scenarios.count": 64}
    small_case(tmp_path, {"savings": [{"reserve": 1000, "term": 5}], "bonds": [bond]})
    run = conduct(closing_of(tmp_path, given | {"scenarios.rates.volatility": 0}), tmp_path / "run")
    results = run.results
    assert (results["duration.assets"], results["duration.liabilities"]) == approx((10 / 1.03, 5 / 1.03), rel=1e-5)
    expected = [1000 * (1.03**-5 - 1.031**-5) / 10, 2000 * (1.031**-10 - 1.03**-10) / 10, 0]
    assert [results[f"key_rate.{key}y"] for key in (5, 10, 20)] == approx(expected, abs=1e-6)
    gap = run["expected_flows"]["gap"].to_numpy()
    assert gap == approx([0, 0, 0, 0, 0, -1000, 0, 0, 0, 0, 2000], abs=1e-6)
