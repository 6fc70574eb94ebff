"""Whole valuations: closed forms, invariances and controls."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import alm
from alm.studies.closing import projecting
from alm.valuation import supplier
from alm.valuation.present_values import present_values
from tests.support.cases import CASES, EURO_FUND, EXAMPLE, NO_VOLATILITY, copy_case, expected, project, small_case


@pytest.fixture(scope="module")
def base():
    return alm.value(alm.load_case(EURO_FUND))


@pytest.mark.parametrize("name", ["fixed-rate-savings", "annuities"])
def test_cases_with_a_closed_form(name):
    results = alm.value(alm.load_case(CASES / name))
    for figure in ("assets", "best_estimate_ce"):
        assert results[figure] == approx(expected(name)[figure], rel=1e-12)


def test_fixed_flows_have_no_time_value():
    tvog = alm.value(alm.load_case(CASES / "fixed-rate-savings")).figures["tvog"]
    assert abs(tvog.value) < 4 * tvog.standard_error


def test_nothing_leaks(base):
    assert base["identity_error"] < 1e-13
    assert abs(base["leak"]) < 4 * base.figures["leak"].standard_error
    assert base["best_estimate"] + base["tax"] + base["shareholder_value"] == approx(base["assets"], rel=1e-12)


def test_tvog_is_nil_without_volatility_and_grows_with_it(base):
    def tvog(scale):
        volatilities = dict(zip(NO_VOLATILITY, scale * np.array([0.008, 0.18, 0.1]), strict=True))
        return alm.value(alm.load_case(EURO_FUND, volatilities))["tvog"]

    assert abs(tvog(0)) < 1e-13 * base["assets"]
    assert 0 < tvog(0.5) < base["tvog"] < tvog(1.5)


def test_splitting_and_reordering_rows_changes_nothing(tmp_path, base):
    folder = copy_case(EURO_FUND, tmp_path)
    for name, amounts in {"savings": ["count", "reserve"], "bonds": ["nominal", "book_value", "market_value"]}.items():
        rows = pd.read_csv(folder / f"{name}.csv")
        parts = [rows.assign(id=rows["id"] + str(k), **{a: rows[a] * k for a in amounts}) for k in (0.3, 0.7)]
        pd.concat(parts).sample(frac=1, random_state=1).to_csv(folder / f"{name}.csv", index=False)
    assert alm.value(alm.load_case(folder))["best_estimate"] == approx(base["best_estimate"], rel=1e-12)


def test_block_sizes_change_nothing(base):
    case = alm.load_case(EURO_FUND, {"execution.scenario_block": 77, "execution.model_point_block": 13})
    assert alm.value(case).figures["best_estimate"] == approx(base.figures["best_estimate"], rel=1e-12)


@pytest.mark.parametrize("count", [1, 2, 3, 17])
def test_any_number_of_scenarios_gives_a_figure(count):
    assert np.isfinite(alm.value(alm.load_case(EURO_FUND, {"scenarios.count": count}))["best_estimate"])


def test_a_planted_leak_of_one_euro_shows_on_its_path():
    case = alm.load_case(EURO_FUND)
    scenarios = case.scenarios.block(0, 4)
    accounts = project(case, scenarios)
    accounts["lapses"][2, 1] -= 1
    gaps = present_values(accounts, scenarios, expected("euro-fund")["assets"])["identity_gap"]
    assert gaps == approx([0, 0, 1.02331**-0.5, 0], abs=1e-5)


def test_a_leak_planted_in_the_pooled_book_fails_the_balance_sheet(monkeypatch):
    case = alm.load_case(EURO_FUND, {"scenarios.count": 4})
    pool = supplier.pool_book(case)
    pool.vectors["dying"][0, 3] -= 10  # ten euros leave the reserves and reach nobody
    supplier.SUPPLIER.forget()
    monkeypatch.setattr(projecting, "pool_pieces", lambda *_: pool)
    with pytest.raises(alm.ControlError, match="balance_sheet failed"):
        alm.value(case)


@dataclass
class Altered:
    """A scenario source whose equity index is multiplied by `factor` each year."""

    source: object
    factor: float

    def __getattr__(self, name):
        return getattr(self.source, name)

    def block(self, start, stop):
        block = self.source.block(start, stop)
        return replace(block, equity=block.equity * self.factor ** np.arange(block.equity.shape[1]))


def test_a_biased_set_fails_the_martingale_test_and_gets_no_control_variates():
    case = alm.load_case(EURO_FUND)
    results = alm.value(replace(case, scenarios=Altered(case.scenarios, 1.01)), check=False)
    assert [control.name for control in results.controls if not control.passed] == ["martingale"]
    assert results["assets"] - results["best_estimate"] - results["tax"] - results["shareholder_value"] == approx(
        results["leak"]
    )


def test_a_nan_fails_the_run():
    case = alm.load_case(EURO_FUND, {"scenarios.count": 64})
    with pytest.raises(alm.ControlError, match="finite failed") as failure:
        alm.value(replace(case, scenarios=Altered(case.scenarios, np.nan)))
    assert '"value": null' in failure.value.results.to_json()


def test_the_example_is_a_believable_fund():
    results = alm.value(alm.load_case(EXAMPLE))
    assert 2e9 < results["assets"] < 5e9
    assert 0.85 < results["best_estimate"] / results["assets"] < 0.98
    assert 0 < results["tvog"] < 0.04 * results["best_estimate"]


@pytest.mark.parametrize(
    ("floor", "count", "doubtful"), [(4e6, 256, True), (4e6, 1024, True), (1e5, 256, True), (1.1e6, 1024, False)]
)
def test_a_floor_that_few_paths_cross_says_that_its_error_cannot_be_trusted(tmp_path, floor, count, doubtful):
    tables = {"unit_linked": [{"reserve": 1e6, "maturity_floor": floor, "term": 5}]}
    settings = {"scenarios": {"count": count, "seed": 7, "equity": {"volatility": 0.18}}, "assets.cash": 3e6}
    assert ("cannot be trusted" in " ".join(alm.value(small_case(tmp_path, tables, settings)).warnings)) == doubtful
