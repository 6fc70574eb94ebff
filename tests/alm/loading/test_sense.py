"""Made-up inputs that cannot belong together."""

import pytest

import alm
from alm.loading.curves import read_curve
from alm.settings.sources import CurveSource
from tests.support.cases import ROOT, small_case
from tests.support.tables import folder_with, refusal

SAVINGS = [{"reserve": 1e6, "count": 20, "guaranteed_rate": 0, "profit_share": 0, "seniority": 0}]
PAR = {"id": "B", "nominal": 1e6, "coupon": 0.03, "maturity": 10, "market_value": 1e6, "book_value": 1e6}


def warnings(folder, **tables):
    """On a flat curve at 3%."""
    return "\n".join(small_case(folder, {"savings": SAVINGS, "bonds": [PAR]} | tables).warnings)


def holding(name, value, book=None):
    return {"id": name, "market_value": value, "book_value": book or value}


@pytest.mark.parametrize(
    ("change", "column"),
    [
        ({"nominal": 1000}, "nominal"),
        ({"nominal": 1e5}, "nominal"),
        ({"nominal": 1e8}, "nominal"),
        ({"nominal": 1e7, "rating": "AA"}, "nominal"),
        ({"market_value": 101.3}, "nominal"),
        ({"market_value": 1000, "book_value": 1000, "rating": "CCC"}, "nominal"),
        ({"book_value": 99.5}, "book_value"),
    ],
)
def test_a_bond_whose_amounts_cannot_be_in_one_unit_is_refused(tmp_path, change, column):
    assert f"bonds.csv, row 3, {column}: " in refusal(warnings, tmp_path, bonds=[PAR, PAR | {"id": "C"} | change])


def test_sound_bonds_far_from_par_pass_in_silence(tmp_path):
    changes = [
        {"coupon": 0, "maturity": 100, "market_value": 1e6 / 1.05**100},
        {"coupon": 0.1, "maturity": 30, "market_value": 2.37e6},
        {"coupon": 0.08, "maturity": 1, "market_value": 1.12e6},
        {"market_value": 4e5, "rating": "B"},
        {"market_value": 1e4, "rating": "D"},
        {"coupon": 0.001, "market_value": 1.3e6, "indexation": "prices"},
    ]
    bonds = [PAR | {"id": f"B{n}", "book_value": 2e5} | change for n, change in enumerate(changes)]
    assert not warnings(tmp_path, bonds=bonds)


@pytest.mark.parametrize(
    ("tables", "words"),
    [
        ({"bonds": [PAR | {"market_value": 3e5}]}, "bonds.csv, row 2: the price implies a spread above 10.0%"),
        ({"bonds": [PAR | {"market_value": 1.6e6}]}, "bonds.csv, row 2: the price implies a spread below -2.5%"),
        ({"equities": [holding("a", 5e4), holding("b", 9e6)]}, "The largest is equities.csv, row 3"),
        ({"equities": [holding("a", 90), holding("b", 120)]}, "equities.csv, rows 2, 3: a usual line is worth 105"),
        ({"property": [holding("a", 3e5, 250)]}, "property.csv, row 2: the market value and the book value"),
        ({"annuities": [{"annuity": 60, "count": 12}]}, "annuities.csv, all rows: the mean annuity is 5.00"),
        ({"equities": [holding("e 1", 5e4), holding("E1", 6e4)]}, "equities.csv, row 3: the id is repeated"),
        ({"equities": [holding("B", 1e6)]}, "equities.csv, row 2: the same id and amounts are among the bonds"),
        ({"equities": [holding("", 5e4), holding("", 6e4)] * 2}, "equities.csv, rows 4, 5: each is an earlier row"),
    ],
)
def test_a_warning_names_the_rows(tmp_path, tables, words):
    assert words in warnings(tmp_path, **tables)


@pytest.mark.parametrize(
    ("name", "text", "is_other"),
    [
        ("zc_20250930.csv", "maturity,rate\n1,0.02", True),
        ("zc_2025-12-31.csv", "maturity,rate\n1,0.02", False),
        ("zc.csv", "Courbe au 30 juin 2025\nmaturity,rate\n1,0.02", True),
        ("zc_20260320.csv", "Courbe au 31/12/2025, éditée le 20/03/2026\nmaturity,rate\n1,0.02", False),
        ("zc.csv", "date,maturity,rate\n2024-12-31,1,0.02", True),
    ],
)
def test_a_curve_of_another_date(tmp_path, name, text, is_other):
    read_curve(folder := folder_with(tmp_path, text, name), CurveSource(file=name))
    assert any("but valuation_date is 2025-12-31" in warning for warning in folder.warnings) == is_other


@pytest.mark.parametrize("example", ["default", "ifrs-2014", "mutual", "savings-2007", "starter", "two-quarters"])
def test_the_examples_draw_no_warning_of_sense(example):
    found = alm.load_case(ROOT / "configs" / example, {"scenarios.count": 16}).warnings
    of_assumptions = ("no column", "not used", "not applied to", "surrender_share", "recovering the debit")
    assert [text for text in found if not any(words in text for words in of_assumptions)] == []


@pytest.mark.parametrize(
    ("models", "named"),
    [((), []), (("rates",), ["equity", "property"]), (("equity",), ["property"]), (("equity", "property"), [])],
)
def test_an_index_that_is_held_and_has_no_model_is_reported(tmp_path, models, named):
    tables = {"unit_linked": [{"reserve": 1000}], "property": [{"market_value": 100, "book_value": 100}]}
    case = small_case(tmp_path, tables, {f"scenarios.{name}.volatility": 0.01 for name in models})
    found = [warning.partition(":")[0] for warning in case.warnings if "no model is given" in warning]
    assert found == [f"scenarios.{name}" for name in named]
