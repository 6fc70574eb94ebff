"""Each group's share of the risk adjustment."""

from pytest import approx

from tests.support.cases import NO_VOLATILITY, small_case
from tests.support.ifrs import CERTAIN, ONLY, by_group, closed

BY_ID = ONLY | NO_VOLATILITY | {"ifrs.group_by": ["id"]}


def test_b91_a_cover_with_no_best_estimate_bears_the_adjustment_for_its_own_risk(tmp_path):
    """The savings lose 10% of expenses of 100, and the cover 0.15% of its capital."""
    tables = {"savings": [{"reserve": 900, "term": 10}], "covers": [{"death_capital": 10 / 0.0015, "term": 1}]}
    given = CERTAIN | {"assumptions.expenses.on_reserve": 1 / 90, "ifrs.risk_adjustment.share": 0.006}
    ifrs = closed(small_case(tmp_path, tables, given, rate=0.0))[1]
    assert by_group(ifrs, "best_estimate") == approx({"covers": 0, "euro": 1000})
    assert by_group(ifrs, "life_charge") == approx({"covers": 10, "euro": 10})
    assert by_group(ifrs, "risk_adjustment") == approx({"covers": 3, "euro": 3})


def test_a_groups_own_charge_is_the_life_charge_of_a_book_that_holds_it_alone(tmp_path):
    rows = {
        "savings": {"id": "s", "reserve": 400, "guaranteed_rate": 0.01, "term": 8},
        "unit_linked": {"id": "u", "reserve": 300, "fee": 0.01},
        "annuities": {"id": "a", "age": 110, "annuity": 30},
        "covers": {"id": "c", "death_capital": 500, "term": 6, "premium": 40},
    }
    given = BY_ID | {"assumptions.lapse.structural": 0.05, "assumptions.expenses.per_policy": 1, "horizon": 12}
    alone = {
        row["id"]: closed(small_case(tmp_path, {product: [row]}, given, death_rate=0.05))[0]["life_charge"]
        for product, row in rows.items()
    }
    thrice = {product: [row | {"id": row["id"] + n} for n in "123"] for product, row in rows.items()}
    case = small_case(tmp_path, thrice, given | {"execution.model_point_block": 2}, death_rate=0.05)
    figures, ifrs = closed(case)
    for name, charge in by_group(ifrs, "life_charge").items():
        assert charge == approx(alone[name.split("/")[1][0]])
    assert sum(by_group(ifrs, "risk_adjustment").values()) == approx(figures["risk_adjustment"])


def test_a_ppe_that_passes_from_leavers_to_stayers_is_no_risk(tmp_path):
    """The second row has no margin to lose. It is left more of the PPE when the first lapses."""
    savings = [
        {"id": name, "reserve": 400, "guaranteed_rate": rate, "term": 10} for name, rate in (("a", 0), ("b", 0.04))
    ]
    without, held = (
        by_group(closed(small_case(tmp_path, {"savings": savings}, BY_ID | {"fund.ppe": ppe}))[1], "life_charge")
        for ppe in (0, 40)
    )
    assert without["euro/a"] > 30 and without["euro/b"] == approx(0, abs=1e-9)
    assert held["euro/b"] < 0.02 * held["euro/a"] and held["euro/a"] == approx(without["euro/a"], rel=0.02)
