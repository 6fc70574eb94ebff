"""Whole nested runs, and their proxy."""

import json

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from pytest import approx
from scipy.stats import norm

from alm.loading.case_file import CaseFile
from alm.studies.nested.study import Nested
from tests.support.cases import EURO_FUND, figures_of, run_alm, small_case
from tests.support.reports import chart_titles
from tests.support.runs import interrupted, sound

PREMIUM, VOLATILITY = 0.04, 0.2


@pytest.fixture(scope="module")
def equities(tmp_path_factory):
    """All in equities against a fixed debt: a year on, the shareholders hold a lognormal amount less a known one."""
    folder = tmp_path_factory.mktemp("nested")
    tables = {"savings": [{"reserve": 500, "term": 2}], "equities": [{"market_value": 1000, "book_value": 1000}]}
    small_case(folder, tables)
    given = {"horizon": 2, "assets.cash": 0, "scenarios.count": 256, "scenarios.equity.volatility": 0.15}
    given |= {"real_world.equity_premium": PREMIUM, "real_world.equity_volatility": VOLATILITY}
    given |= {"nested.outer": 1024, "nested.inner": 144}
    return folder / "run", given, sound(Nested(CaseFile.at(folder, given)), folder / "run")


def test_the_value_at_risk_matches_the_closed_form(equities):
    run, _, figures = equities
    exact = 1000 * (1 - np.exp(PREMIUM - VOLATILITY**2 / 2 + VOLATILITY * norm.ppf(0.005)))
    assert figures["value_at_risk.lower"]["value"] < exact < figures["value_at_risk.upper"]["value"]
    assert figures["value_at_risk"]["value"] == approx(exact, abs=2 * figures["value_at_risk"]["standard_error"])
    paths = xr.open_zarr(run / "nested.zarr")
    np.testing.assert_allclose(paths["loss"], 1000 * (1 - (1 + paths["equity"]) / 1.03), atol=1e-7)


def test_the_worst_paths_are_valued_again_and_listed(equities):
    paths, tail = xr.open_zarr(equities[0] / "nested.zarr"), pd.read_csv(equities[0] / "tail.csv")
    assert paths["refined"].sum() == len(tail) == 21
    assert tail["scenario"].tolist() == np.argsort(paths["equity"].values)[:21].tolist()


def test_the_proxy_gives_an_instant_estimate(equities):
    figures = figures_of("proxy", equities[0], "--at", "equity=-0.3")
    assert figures["proxy_loss"]["value"] == approx(1000 * (1 - 0.7 / 1.03))
    assert run_alm("proxy", equities[0], "--at", "rate=0.1").returncode == 2


def test_an_interrupted_run_resumes_with_what_is_missing(equities):
    run, given, figures = equities
    manifest, marks = json.loads((run / "manifest.json").read_text()), run / "progress" / "outer.zarr"
    interrupted(run)
    (marks / f"{manifest['key']}.0").unlink()
    kept = {mark: mark.stat().st_mtime_ns for mark in marks.iterdir()}
    assert sound(Nested(CaseFile.at(run.parent, given)), run) == figures
    assert kept == {mark: mark.stat().st_mtime_ns for mark in kept}


def test_risk_neutral_outer_paths_give_todays_value_back(tmp_path):
    given = {"nested.measure": "risk_neutral", "nested.outer": 384, "nested.inner": 32, "horizon": 20}
    figures = sound(Nested(CaseFile.at(EURO_FUND, given)), tmp_path)
    today, later = figures["shareholder_value"], figures["discounted_shareholder_value"]
    noise = np.hypot(today["standard_error"], later["standard_error"])
    assert later["value"] == approx(today["value"], abs=3.5 * noise)
    assert noise < 0.02 * today["value"]


def test_its_report_has_the_distribution(equities):
    assert "Loss of value over one year" in chart_titles(equities[0])
