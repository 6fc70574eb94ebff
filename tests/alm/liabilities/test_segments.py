"""Assumptions by segment: each part of the book is valued as it would be alone, on those assumptions."""

import pytest
from pytest import approx

import alm
from alm.case.layouts import MODEL_POINTS
from alm.files.folder import CaseFolder
from alm.loading.load import read_more_policies
from alm.rolling.fraction import as_expected
from alm.settings.holdings import LiabilitySources
from alm.studies.movement.steps import chain
from tests.support.cases import central_path, close, run_alm, sets, small_case
from tests.support.random_cases import random_case

ROWS = {
    "savings": {"reserve": 1000, "term": 6, "annuitisation": 0.5, "premium": 50, "guaranteed_rate": 0.01},
    "unit_linked": {"reserve": 1000, "fee": 0.01, "death_floor": 1200},
    "annuities": {"annuity": 20},
    "deferred_annuities": {"annuity": 20, "retirement_age": 55},
    "covers": {"death_capital": 1000, "survival_capital": 900, "premium": 50, "term": 8},
}
GENERAL = {
    "assumptions.lapse": {"structural": 0.05, "covers": 0.02},
    "assumptions.expenses": {"per_policy": 1, "on_reserve": 0.001},
    "assets.cash": 9000,
}
OWN = {
    "mortality": {"male": "TH00-02", "female": "TF00-02"},
    "mortality_factor": 0.8,
    "lapse": {"structural": 0.02, "partial": 0.03, "dynamic": "acpr_upper", "deferred_annuities": 0.04},
    "expenses": {"per_policy": 6, "inflation": 0.02, "on_benefits": 0.01, "fixed_share": 0.5},
    "premiums": {"boundary": 2},
}
STRESS = {"stress": {"lapse_multiplier": 1.2, "mortality_multiplier": 1.1, "expense_multiplier": 1.3}}


def as_general(own):
    blocks = {name: value for name, value in own.items() if name in ("lapse", "expenses", "premiums")}
    keys = {f"assumptions.{name}": value for name, value in own.items() if name not in blocks}
    return keys | {f"assumptions.{name}.{key}": value for name, block in blocks.items() for key, value in block.items()}


def test_with_nothing_shared_the_segments_add_up_under_stresses_and_life_shocks(tmp_path):
    def closed(codes, settings):
        tables = {product: [row | {"code": code} for code in codes] for product, row in ROWS.items()}
        given = GENERAL | STRESS | settings | {"outputs.parts": ["solvency"]}
        return close(small_case(tmp_path, tables, given, death_rate=0.02))

    both = closed(["V12", "V20"], {"assumptions.segments.wealth": OWN | {"where": {"code": ["V12", "V13"]}}})
    wealth, others = closed(["V12"], as_general(OWN)), closed(["V20"], {})
    charges = ("mortality", "longevity", "expense", "catastrophe", "lapse.up", "lapse.down", "lapse.mass")
    for name in ("best_estimate", *(f"by_product.{p}" for p in ROWS), *(f"scr.life.{c}" for c in charges)):
        assert both[name] == approx(wealth[name] + others[name], rel=1e-9), name


def test_a_segment_that_takes_every_row_is_the_general_assumptions(tmp_path):
    own = OWN | {"target_spread": 0.003, "expenses": OWN["expenses"] | {"on_assets": 0.002}}
    tables = {product: [row] for product, row in ROWS.items()}
    shared = GENERAL | {"fund.legal_minimum": True, "fund.ppe": 80, "fund.target_rate": 0.02}
    segment = close(small_case(tmp_path, tables, shared | {"assumptions.segments.all": own | {"where": {"age": 50}}}))
    general = as_general(own) | {"assumptions.target_spread": 0, "fund.target_rate": 0.023}
    for name, figure in close(small_case(tmp_path, tables, shared | general)).figures.items():
        assert segment[name] == approx(figure.value, rel=1e-9, abs=1e-9), name


def test_a_row_takes_the_first_segment_that_it_meets_and_check_counts_them(tmp_path):
    rows = [
        {"reserve": amount, "sex": sex, "product": code}
        for amount, sex, code in ((1, "F", "A"), (20, "M", "A"), (300, "F", "B"))
    ]
    wheres = {
        "women": {"sex": "F", "product": "A"},
        "a": {"product": "a"},
        "none": {"product": "covers"},
        "typo": {"kode": 1},
    }
    given = {"assumptions.segments": {name: {"where": where} for name, where in wheres.items()}}
    small_case(tmp_path, {"savings": rows})
    done = run_alm("check", tmp_path, *sets(given))
    counted = [line.split() for line in done.stdout.partition("Segments")[2].splitlines()]
    assert ["women", "1", "1.00", "1.00"] in counted and ["a", "1", "1.00", "20.00"] in counted
    assert ["no", "segment", "1", "1.00", "300.00"] in counted
    assert "segments.none takes no row" in done.stderr and "no table fills a column 'kode'" in done.stderr


def test_the_expected_rate_is_not_a_segments(tmp_path):
    with pytest.raises(alm.InputError, match="same for the whole book"):
        small_case(
            tmp_path,
            {"savings": [{"reserve": 1}]},
            {"assumptions.segments.a": {"where": {}, "lapse": {"expected_rate": 0.01}}},
        )


@pytest.mark.parametrize(("bounds", "ppe", "served"), [({"max": 0.03}, 30, 0.04), ({"min": 0.06}, 60, 0.01)])
def test_the_ppe_stays_within_its_bounds(tmp_path, bounds, ppe, served):
    """Without bounds, a target of 2% would take 20 of the 70."""
    settings = {"fund.ppe": [70], "fund.target_rate": 0.02, "fund.crediting.margin_share": 0, "fund.ppe_bounds": bounds}
    year = central_path(small_case(tmp_path, {"savings": [{"reserve": 1000}]}, settings))[1]
    assert (year["ppe"], year["served_rate"]) == approx((ppe, served))


@pytest.mark.parametrize(
    "where",
    [
        {"sex": ["H", "femme"]},
        {"guaranteed_rate": [0, "1%"]},
        {"guarantee_basis": ["brut", "net"]},
        {"product": "Savings"},
    ],
)
def test_where_reads_its_values_as_the_table_does(tmp_path, where):
    rows = [
        {"reserve": 100, "sex": "H", "guaranteed_rate": "0%", "guarantee_basis": "brut"},
        {"reserve": 100, "sex": "F", "guaranteed_rate": "1%", "guarantee_basis": ""},
    ]
    given = {"assumptions.segments.all": {"where": where, "lapse": {"structural": 1}}}
    case = small_case(tmp_path, {"savings": rows}, given)
    assert central_path(case)["savings_reserve"][1] == 0 and "no row has" not in " ".join(case.warnings)


def test_a_value_that_no_row_has_is_reported(tmp_path):
    given = {"assumptions.segments.some": {"where": {"code": ["V12", "V31"]}, "mortality_factor": 2}}
    case = small_case(tmp_path, {"savings": [{"reserve": 100, "code": "V12"}]}, given)
    assert "assumptions.segments.some.where: no row has 'V31' in code." in case.warnings


def test_a_column_of_one_product_may_be_named_for_the_whole_book(tmp_path):
    names = sorted({column.name for layout in MODEL_POINTS.values() for column in layout} - {"id", "fund", "cohort"})
    plain = {"scenarios.count": 4, "horizon": 12, "outputs.parts": ["solvency", "ifrs"]}
    given = {"assumptions.segments": {name: {"where": {name: 12345}} for name in names}}
    given |= {"outputs.group_by": ["seniority", "profit_share"], "ifrs.group_by": []}
    without, named = (as_expected(random_case(tmp_path, 3, plain | more), 1).case for more in ({}, given))
    assert close(named)["scr"] == approx(close(without)["scr"], rel=1e-9)


def warnings_of(folder, tables, segment, general=()):
    return " ".join(small_case(folder, tables, {"assumptions.segments.own": segment} | dict(general)).warnings)


def test_a_table_that_the_general_one_of_annuitants_hides_is_reported(tmp_path):
    tables, table = {"annuities": [ROWS["annuities"]]}, OWN["mortality"]
    segment, expected = {"where": {"age": 50}, "mortality": table}, "Give them assumptions.segments.own.annuitant_mort"
    assert expected in warnings_of(tmp_path, tables, segment, {"assumptions.annuitant_mortality": table})
    assert expected not in warnings_of(tmp_path, tables, segment)


def test_a_rate_that_a_segment_inherits_is_not_called_nil(tmp_path):
    tables = {name: [ROWS[name]] for name in ("savings", "covers")}
    segment = {"where": {"age": 50}, "lapse": {"structural": 0.02}}
    assert "is nil" in warnings_of(tmp_path, tables, segment)
    assert "is nil" not in warnings_of(tmp_path, tables, segment, {"assumptions.lapse.covers": 0.1})


def test_a_french_header_in_a_condition_is_given_its_name(tmp_path):
    found = warnings_of(tmp_path, {"savings": [{"reserve": 100, "tmg": 0.01}]}, {"where": {"tmg": 0.01}})
    assert "'tmg' is called 'guaranteed_rate'" in found


def test_a_cover_with_no_seniority_is_in_the_segment_of_new_contracts(tmp_path):
    rows = [ROWS["covers"] | {"seniority": years} for years in ("", 0, 1)]
    case = small_case(tmp_path, {"covers": rows}, {"assumptions.segments.new": {"where": {"seniority": 0}}})
    assert list(case.model_points["covers"]["segment_key"]) == ["new", "new", ""]


@pytest.mark.parametrize(("text", "count"), [("sex,age,reserve\nM,40,100", 1), ("sex,age,reserve,code\nM,40,100,A", 0)])
def test_sales_that_lack_the_column_of_a_segment_are_reported(tmp_path, text, count):
    given = {"assumptions.segments.own": {"where": {"code": "A"}}}
    case = small_case(tmp_path, {"savings": [{"reserve": 100, "code": "A"}]}, given)
    (tmp_path / "sales.csv").write_text(text)
    read_more_policies(case, LiabilitySources(savings="sales.csv"), folder := CaseFolder(tmp_path))
    assert sum("sales.csv: no row fills 'code'" in warning for warning in folder.warnings) == count


@pytest.mark.parametrize(
    ("later", "named"),
    [({"a": "A", "b": "B"}, None), ({"b": "B"}, "a"), ({"a": "A", "b": "C"}, "b"), ({"b": "B", "a": "A"}, "a, b")],
)
def test_a_movement_reports_the_segments_that_take_other_rows(tmp_path, later, named):
    tables = {"savings": [{"id": code, "reserve": 100, "code": code} for code in "ABC"]}
    old, new = (
        small_case(tmp_path, tables, {"assumptions.segments": {n: {"where": {"code": c}} for n, c in codes.items()}})
        for codes in ({"a": "A", "b": "B"}, later)
    )
    found = [warning.partition(" is gone")[0] for warning in chain(old, new, {}).warnings]
    assert found == ([f"The segment {named}"] if named else [])
