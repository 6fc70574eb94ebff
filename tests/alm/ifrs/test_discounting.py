"""The curve of IFRS 17, and the rates that each group has locked in."""

import pandas as pd
import pytest
from pytest import approx

from tests.support.cases import close, small_case
from tests.support.runs import closing_of, sound

ENDOWMENT = {"death_capital": 0, "survival_capital": 100, "term": 10}


@pytest.mark.parametrize(
    "curve", [{"liquidity_premium": 0.005}, {"liquidity_premium": {5: 0, 15: 0.01}}, {"curve": {"file": "own.csv"}}]
)
def test_b80_ifrs_discounts_on_its_own_curve_and_solvency_does_not(tmp_path, curve):
    pd.DataFrame({"maturity": range(1, 151), "rate": 0.025}).to_csv(tmp_path / "own.csv", index=False)
    f = close(small_case(tmp_path, {"covers": [ENDOWMENT]}, {"ifrs": curve, "outputs.parts": ["ifrs"]}, rate=0.02))
    assert (f["ifrs_best_estimate"], f["best_estimate"]) == approx((78.12, 82.03), abs=0.005)
    assert f["ifrs_equity"] == approx(1000 - 100 / 1.025**10 - f["risk_adjustment"] - f["csm"])


def test_b72_each_group_accretes_at_its_own_rates_and_a_new_one_locks_in_those_of_its_day(tmp_path):
    rows = [ENDOWMENT | {"id": year, "cohort": year} for year in (2020, 2023)]
    small_case(tmp_path, {"covers": rows}, rate=0.02)
    rates = {"covers/2020": 0.01, "covers/2023": 0.03}
    first = {"outputs.parts": ["ifrs"], "ifrs": {"opening_csm": dict.fromkeys(rates, 100), "locked_in_rate": rates}}
    sound(closing_of(tmp_path, first), tmp_path / "old")
    small_case(
        tmp_path,
        {"covers": [row | {"term": 9} for row in rows] + [ENDOWMENT | {"id": 2026, "cohort": 2026}]},
        rate=0.04,
    )
    later = {"outputs.parts": ["ifrs"], "valuation_date": "2026-12-31", "ifrs.previous": "old"}
    sound(closing_of(tmp_path, later), tmp_path / "new")
    period = pd.read_csv(tmp_path / "new/csm_roll_forward.csv").set_index("group")
    assert period.loc[list(rates), "csm_accretion"].tolist() == approx([1, 3])
    carried = pd.read_json(tmp_path / "new/ifrs.json", typ="series")["groups"]
    assert {name: own["locked_in_rates"][0] for name, own in carried.items()} == approx(rates | {"covers/2026": 0.04})
