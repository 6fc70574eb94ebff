"""The ledger on the worked examples of Savidan (2015), and on any history."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from alm.ifrs.ledger import Balance, Period, absorbed, release_shares, run_ledger
from alm.studies.closing.tvog_comparison import volatilities
from tests.support.cases import ROOT

PUBLISHED = ROOT / "tests" / "published" / "ifrs-tvog"


def results(lines):
    return (lines["insurance_revenue"] - lines["service_expense"] - lines["finance_expense"])[0, 1:]


@pytest.mark.parametrize(
    ("method", "units", "exact"),
    [
        ("future_profits", [30, 0, 0], [30, 0, 0]),
        ("benefits", [330, 320, 320], [10.21, 9.90, 9.90]),
        ("average_account", [805, 480, 160], [16.71, 9.97, 3.32]),
    ],
)
def test_the_three_release_patterns(method, units, exact):
    lines = run_ledger(Balance(30, 0), Period(release_shares(np.array([units], float))), False, None)
    printed = pd.read_csv(PUBLISHED / "csm_example.csv").query("method == @method")
    assert results(lines) == approx(exact, abs=0.005)
    assert lines["csm"][0].round().tolist() == printed["csm"].tolist()


def tvog_example(treatment, tvog=(7, 15, 5, 0)):
    expected = 7 * np.array([1440, 640, 160, 0]) / 1440
    years = Period(
        release_shares(np.array([[800.0, 480, 160]])),
        tvog_release=-np.diff(expected),
        tvog_change=np.diff(tvog - expected),
    )
    return years, run_ledger(Balance(33, 0), years, False, treatment)


@pytest.mark.parametrize(
    ("treatment", "exact", "csm", "oci", "deviation"),
    [
        ("result", [10.33, 21, 8.67], [33, 14.67, 3.67, 0], [0, 0, 0, 0], 6.69),
        ("oci", [22.22, 13.33, 4.44], [33, 14.67, 3.67, 0], [0, -11.89, -4.22, 0], 8.89),
        ("csm", [13.89, 15.83, 10.28], [33, 11.11, 5.28, 0], [0, 0, 0, 0], 2.82),
    ],
)
def test_the_three_treatments_of_the_tvog(treatment, exact, csm, oci, deviation):
    years, lines = tvog_example(treatment)
    assert -years.tvog_change == approx([-11.89, 7.67, 4.22], abs=0.005)
    assert results(lines) == approx(exact, abs=0.005)
    assert lines["csm"][0] == approx(csm, abs=0.005)
    assert lines["liability_oci"][0].cumsum() == approx(oci, abs=0.005)
    planned = results(tvog_example(treatment, 7 * np.array([1440, 640, 160, 0]) / 1440)[1])
    measures = volatilities(results(lines), planned)
    assert measures[0] == approx(deviation, abs=0.005)
    assert (measures[1] < 1e-12) == (treatment == "oci")


@pytest.mark.parametrize(("method", "treatment"), [(1, "result"), (2, "oci")])
def test_the_printed_tables_are_those_results_rounded(method, treatment):
    printed = pd.read_csv(PUBLISHED / "tvog_example.csv").query("method == @method")
    assert results(tvog_example(treatment)[1]).round().tolist() == printed["result"].tolist()[1:]


def test_the_opening_csm_of_the_case_study():
    given = pd.read_csv(PUBLISHED / "valuation_t0.csv", index_col="item")["stochastic_eur"] / 1000
    ra = 0.01 * given["best_estimate"]
    assert (ra, absorbed(Balance(0, 0), given["assets_total"] - given["best_estimate"] - ra).csm) == approx(
        (1156.15, 5930.88), abs=0.005
    )


def test_the_statements_of_years_8_to_10_follow_from_their_lines():
    printed = pd.read_csv(PUBLISHED / "ifrs_years_8_10.csv", index_col="item").T
    for _, year in printed.iterrows():
        period = Period(
            np.array([[year["csm_release"] / 5000]]),
            interest=-year["unwinding"] + year["ra_unwinding"],
            ra_interest=-year["ra_unwinding"],
            ra_release=year["ra_release"],
        )
        result = results(run_ledger(Balance(5000, 0), period, False, "oci"))[0] + year["investment_income"]
        assert result == approx(year["ifrs_result"], abs=1)


def test_a_csm_turns_onerous_and_back():
    years = Period(np.array([[0.0, 0, 0, 1]]), future_service=np.array([30.0, -15, -25, 0]))
    lines = run_ledger(Balance(10, 0), years, False, None)
    assert lines["loss_component"][0].tolist() == [0, 20, 5, 0, 0]
    assert lines["csm"][0].tolist() == [10, 0, 0, 20, 0]
    assert results(lines).tolist() == [-20, 15, 5, 20]


def amounts(years, low=-100.0):
    return st.lists(st.floats(low, 100), min_size=years, max_size=years).map(np.array)


@st.composite
def histories(draw):
    years = draw(st.integers(1, 8))
    free = ("interest", "financial_change", "future_service", "ra_interest", "tvog_release", "tvog_change")
    given = {name: draw(amounts(years)) for name in (*free, "underlying_return", "finance_in_oci")}
    given |= {name: draw(amounts(years, 0)) for name in ("ra_release", "service_costs")}
    period = Period(release_shares(draw(amounts(years, 0))[None]), locked_in_rate=draw(st.floats(-0.01, 0.1)), **given)
    return absorbed(Balance(0, 0), draw(st.floats(-100, 100))), period


@settings(max_examples=200, deadline=None, derandomize=True, database=None)
@given(histories(), st.booleans(), st.sampled_from([None, "csm", "result", "oci"]))
def test_any_history_ends_with_no_margin_and_the_same_total_income(history, variable_fee, treatment):
    opening, years = history
    lines = run_ledger(opening, years, variable_fee, treatment)
    assert min(lines["csm"].min(), lines["loss_component"].min(), lines["insurance_revenue"].min()) >= 0
    assert not (lines["csm"] * lines["loss_component"]).any()
    assert lines["csm"][0, -1] == lines["loss_component"][0, -1] == 0
    rise = years.interest + years.financial_change + years.future_service + years.ra_interest - years.ra_release
    rise = rise + years.tvog_change - years.tvog_release  # of the fulfilment cash flows, but for what is paid
    assert results(lines) + lines["liability_oci"][0, 1:] == approx(-rise - np.diff(lines["csm"][0]), abs=1e-9)


@settings(max_examples=100, deadline=None, derandomize=True, database=None)
@given(st.floats(0, 100), st.floats(0, 300), st.booleans())
def test_a_loss_that_is_reversed_before_any_release_leaves_no_trace(csm, loss, variable_fee):
    years = Period(np.array([[0.0, 0, 0.5, 1]]))
    shaken = run_ledger(
        Balance(csm, 0), replace(years, future_service=np.array([loss, -loss, 0, 0])), variable_fee, None
    )
    assert shaken["loss_component"][0, 1] == approx(max(loss - csm, 0))
    assert shaken["csm"][0, 2:] == approx([csm, csm / 2, 0], abs=1e-9)
    assert results(shaken)[:2].sum() == approx(0, abs=1e-9)
