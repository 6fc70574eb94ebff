"""The pooled, compiled kernel against the plain projection."""

import numpy as np
import pandas as pd
import pytest

import alm
from tests.support.cases import EURO_FUND, EXAMPLE, copy_case, project
from tests.support.reference import Reference


def assert_matches_reference(case, paths):
    scenarios, scale = case.scenarios.block(0, paths), case.assets.total("market_value")
    accounts = project(case, scenarios)
    for number in range(paths):
        for name, values in Reference(case, scenarios, number).run().items():
            error = np.abs(accounts[name][number, 1:] - values[1:]) * scenarios.deflator[number, 1:] / scale
            assert error.max() < 1e-10, f"{name}, scenario {number}, year {error.argmax() + 1}"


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
    assert_matches_reference(alm.load_case(EURO_FUND, changes), paths=8)


def test_kernel_matches_the_reference_on_savings_and_annuities_together(tmp_path):
    folder = copy_case(EXAMPLE, tmp_path)
    savings = pd.read_csv(folder / "savings.csv").head(150)
    savings.assign(reserve=savings["reserve"] * 20, last_served_rate=np.resize([0.0, 0.02, np.nan], 150)).to_csv(
        folder / "savings.csv", index=False
    )
    annuities = pd.read_csv(folder / "annuities.csv").head(30)
    annuities.assign(annuity=annuities["annuity"] * 20, profit_share=np.resize([0.9, 0.9, 0], 30)).to_csv(
        folder / "annuities.csv", index=False
    )
    assert_matches_reference(alm.load_case(folder, {"stress.mortality_multiplier": 0.8}), paths=4)
