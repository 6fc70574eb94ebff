from pytest import approx

import alm
from alm.fingerprint import fingerprint
from tests.support.cases import EURO_FUND, central_path, small_case


def test_a_curve_shift_reprices_bonds(tmp_path):
    bond = {"nominal": 100, "coupon": 0, "maturity": 5, "market_value": 80, "book_value": 80}
    case = small_case(tmp_path, {"savings": [{"reserve": 1}], "bonds": [bond]}, {"stress.curve_shift": 0.01})
    assert alm.value(case)["assets"] == approx(1000 + 80 * (1.03 / 1.04) ** 5)


def test_a_twist_turns_the_curve_between_1_and_20_years(tmp_path):
    case = small_case(tmp_path, {"savings": [{"reserve": 1}]}, {"stress.curve_twist": 0.01})
    assert case.curve.rates[[0, 19, 99]] == approx([0.025, 0.035, 0.035])


def test_multipliers_scale_the_first_years_flows(tmp_path):
    settings = {"assumptions.lapse.structural": 0.1, "assumptions.expenses.per_policy": 10}
    settings |= {"stress.mortality_multiplier": 2, "stress.lapse_multiplier": 0.5, "stress.expense_multiplier": 1.1}
    year = central_path(small_case(tmp_path, {"savings": [{"reserve": 1000}]}, settings, death_rate=0.01))[1]
    assert (year["deaths"], year["lapses"], year["expenses"]) == approx((20, 49, 11))


def test_an_equity_fall_changes_the_assets_and_nothing_else():
    base, fallen = alm.load_case(EURO_FUND), alm.load_case(EURO_FUND, {"stress.equity_fall": 0.4})
    assert base.assets.total("market_value") - fallen.assets.total("market_value") == approx(0.4 * 84621457)
    assert fingerprint(base.scenarios, base.basis, base.model_points) == fingerprint(
        fallen.scenarios, fallen.basis, fallen.model_points
    )
