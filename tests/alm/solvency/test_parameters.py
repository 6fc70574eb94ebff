"""Every cell of the standard formula's tables, through the function that reads it."""

from itertools import combinations

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from alm.curves.curve import Curve
from alm.curves.regulatory import shocked
from alm.settings.solvency import Counterparty
from alm.solvency.counterparties import type1_charge
from alm.solvency.credit import concentration_falls
from alm.solvency.scr import aggregate
from alm.valuation.estimators import Estimate
from tests.alm.solvency.test_formulas import ACCOUNT, CURRENT, FLAT, LATER, TAIL, par_zero
from tests.support.assets import spread_falls
from tests.support.cases import ROOT, close, small_case

TABLES = ROOT / "tests" / "published" / "standard-formula"
RATINGS = ("AAA", "AA", "A", "BBB", "BB", "B", "CCC")


def test_articles_166_and_167_at_each_maturity():
    table, high = pd.read_csv(TABLES / "rate_shocks.csv", index_col="maturity") / 100, Curve(np.full(150, 0.1))
    for way, sign in (("up", 1), ("down", -1)):
        factors = np.interp(np.arange(1, 151), table.index, table[f"{way}_pct"])
        assert shocked(high, high, way, "current", TAIL).rates == approx(0.1 * (1 + sign * factors))


def test_the_rate_shocks_of_2027_at_each_maturity():
    table = pd.read_csv(TABLES / "rate_shocks_2027.csv", index_col="maturity") / 100
    for way, sign in (("up", 1), ("down", -1)):
        factor, shift = table[f"{way}_pct"].to_numpy(), table[f"{way}_shift_pct"].to_numpy()
        assert shocked(FLAT, FLAT, way, "2027", TAIL).rates[:20] == approx((0.03 + sign * (0.03 * factor + shift))[:20])
        # The euro's curve is extrapolated past 20 years, so nothing reads the later cells.
        assert np.array([LATER["rates"][way], LATER["rates"][f"{way}_shift"]]) == approx(np.array([factor, shift]))


def test_articles_176_and_180_in_each_band(tmp_path):
    cells = pd.read_csv(TABLES / "spread.csv")
    bonds = [
        par_zero(cell.duration_from + 3, f"I{cell.Index}", RATINGS[int(cell.step)] if cell.step >= 0 else "")
        | {"type": cell.type, "currency": "TRY" if cell.type == "other_government" else "EUR"}
        for cell in cells.itertuples()
    ]
    falls = spread_falls(small_case(tmp_path, ACCOUNT | {"bonds": bonds}))
    assert falls == approx((cells["a_pct"] + 3 * cells["b_pct"]).to_numpy() / 100)


@pytest.mark.parametrize(
    ("kind", "thresholds", "factors"),
    [
        ("corporate", [3, 3, 3, 1.5, 1.5, 1.5, 1.5], [12, 12, 21, 27, 73, 73, 73]),
        ("other_government", [3, 3, 3, 1.5, 1.5, 1.5, 1.5], [0, 0, 12, 21, 27, 73, 73]),
        ("covered", [15, 15], [12, 12]),
    ],
)
def test_articles_185_to_187_at_each_step(tmp_path, kind, thresholds, factors):
    own = {"type": kind, "currency": "TRY" if kind == "other_government" else "EUR"}
    for rating, threshold, factor in zip(RATINGS, thresholds, factors, strict=False):
        bonds = [par_zero(1, "X", rating, 40) | own, par_zero(1, "government", "AA", 60) | {"currency": "EUR"}]
        falls = concentration_falls(small_case(tmp_path, ACCOUNT | {"bonds": bonds}).assets, CURRENT)
        assert falls["bonds"] @ [40, 60] == approx((40 - threshold) * factor / 100)


def test_article_199_at_each_step():
    for rating, percent in zip(RATINGS, (0.002, 0.01, 0.05, 0.24, 1.2, 4.2, 4.2), strict=True):
        deviation = np.sqrt(percent * (100 - percent))
        expected = 3 * deviation if deviation <= 7 else 5 * deviation if deviation <= 20 else 100
        assert type1_charge([Counterparty(loss_given_default=100, rating=rating)], CURRENT) == approx(expected)


@pytest.mark.parametrize(
    ("kind", "fall"),
    [
        ("type1", 0.39 + 0.05),
        ("type2", 0.49 + 0.05),
        ("infrastructure", 0.3 + 0.77 * 0.05),
        ("infrastructure_corporate", 0.36 + 0.92 * 0.05),
        ("strategic", 0.22),
        ("long_term", 0.22),
    ],
)
def test_article_169_for_each_type(tmp_path, kind, fall):
    tables = {
        "savings": [{"reserve": 1, "profit_share": 0}],
        "equities": [{"market_value": 100, "book_value": 100, "type": kind}],
    }
    given = {"solvency.symmetric_adjustment": 0.05, "outputs.parts": ["solvency"], "horizon": 2}
    assert close(small_case(tmp_path, tables, given))["scr.market.equity"] == approx(100 * fall)


@pytest.mark.parametrize(
    ("module", "above_the_diagonal"),
    [
        ("top", [0.25, 0.25, 0.25, 0.25, 0.25, 0.25, 0.5, 0.25, 0, 0]),
        ("market", [0, 0, 0, 0, 0.25, 0.75, 0.75, 0, 0.25, 0.5, 0, 0.25, 0, 0.25, 0]),
        ("life", [-0.25, 0.25, 0.25, 0, 0, 0.25, 0, 0.25, 0.25, 0.25, 0, 0.5, 0, 0, 0.25, 0.5, 0.5, 0.25, 0, 0, 0.25]),
    ],
)
def test_each_pair_of_charges_has_its_correlation(module, above_the_diagonal):
    places = range(len(CURRENT[module]["modules"]))
    for pair, correlation in zip(combinations(places, 2), above_the_diagonal, strict=True):
        total = aggregate([Estimate(float(place in pair)) for place in places], CURRENT[module]["correlations"])
        assert total.value**2 == approx(2 + 2 * correlation)
