"""The PAF and the PGG, against hand calculations."""

import numpy as np
from pytest import approx

from alm.loading.own_rules import with_rules
from alm.valuation.statutory_provisions import paf, prudent_yields
from alm.valuation.supplier import pool_book
from tests.support.cases import close, small_case

SAVER = {"savings": [{"reserve": 100, "guaranteed_rate": 0.025, "term": 5}]}


def paf_of(folder, tables, asset_yield, **options):
    case = small_case(folder, tables, {"statutory": {"tme": 0.03, "asset_yield": asset_yield}}, **options)
    return paf(case, pool_book(case))["paf"].value


def test_the_paf_discounts_the_reserves_again_at_60_percent_of_the_tme(tmp_path):
    assert paf_of(tmp_path, SAVER, 0.02) == approx(100 * (1.025 / 1.018) ** 5 - 100) == approx(3.49, abs=0.005)


def test_no_paf_is_due_while_80_percent_of_the_yield_covers_the_guarantees(tmp_path):
    assert paf_of(tmp_path, SAVER, 0.0313) == 0 < paf_of(tmp_path, SAVER, 0.0312)


def test_the_paf_of_an_annuity_goes_on_past_the_horizon(tmp_path):
    years = np.arange(1, 71)
    at = [10 * 0.9**years @ (1 + rate) ** -years for rate in (0.018, 0.035)]
    assert paf_of(tmp_path, {"annuities": [{"annuity": 10, "technical_rate": 0.035}]}, 0.02, death_rate=0.1) == approx(
        at[0] - at[1]
    )


def test_the_paf_counts_what_is_paid_and_received_at_the_start_of_a_year(tmp_path):
    def at(rate):
        alive, v = 0.9 ** np.arange(71), (1 + rate) ** -np.arange(72.0)
        endowment = 1000 * (0.1 * alive[:5] @ v[1:6] + alive[5] * v[5]) - 100 * alive[:5] @ v[:5]
        return 10 * alive @ v[:-1], endowment

    annuity = {"annuity": 10, "technical_rate": 0.035, "timing": "advance"}
    cover = {"death_capital": 1000, "survival_capital": 1000, "premium": 100, "term": 5, "technical_rate": 0.035}
    found = [paf_of(tmp_path, book, 0.02, death_rate=0.1) for book in ({"annuities": [annuity]}, {"covers": [cover]})]
    assert found == approx(np.subtract(at(0.018), at(0.035)))


def test_the_yields_of_the_pgg(tmp_path):
    bonds = [
        {
            "nominal": 3000,
            "coupon": 0.04,
            "maturity": 2,
            "market_value": 3000 * (0.04 / 1.03 + 1.04 / 1.03**2),
            "book_value": 3000,
        }
    ]
    case = small_case(tmp_path, SAVER | {"bonds": bonds}, {"statutory.tme": 0.02})
    on_bonds = np.array([0.04, 0.04, 0.015, 0.015, 0.015, 0.012])
    assert prudent_yields(case).forwards(6) == approx(0.75 * on_bonds + 0.25 * 0.028)


def test_the_pgg_covers_the_costs_of_each_group_that_its_own_margins_do_not(tmp_path):
    """With a TME of 0 nothing is earned or discounted. The second group's surplus of fees is no help to the first."""
    rows = [
        {"reserve": 100, "count": 1, "fee": 0.01, "kind": "small"},
        {"reserve": 800, "count": 1, "fee": 0.01, "kind": "large"},
    ]
    rows = [row | {"term": 2, "guarantee_basis": "gross"} for row in rows]
    given = {
        "statutory.tme": 0,
        "outputs.parts": ["solvency"],
        "assumptions.expenses.per_policy": 3,
        "assumptions.lapse.structural": 0.25,
    }
    f = close(small_case(tmp_path, {"savings": rows}, given | {"assumptions.segments.small.where": {"kind": "small"}}))
    fees = 100 - 20 * 0.99**0.5 - 80 * 0.99 * (0.2 * 0.99**0.5 + 0.8 * 0.99)
    assert f["pgg"] == approx(3 + 0.8 * 3 - fees)


def test_the_pgg_has_no_dynamic_lapse_of_the_users_either(tmp_path):
    settings = {"statutory.tme": 0.02, "assumptions.expenses.per_policy": 3, "outputs.parts": ["solvency"]}
    plain = small_case(tmp_path, SAVER, settings)
    (tmp_path / "board.py").write_text("def extra_lapse(gap, year):\n    return 0.3\n")
    assert close(with_rules(plain, tmp_path / "board.py"))["pgg"] == approx(close(plain)["pgg"]) != 0
