"""Which contracts are measured together, and under which model."""

import pytest
from pytest import approx

import alm
from alm.rolling.fraction import as_expected
from tests.support.cases import NO_VOLATILITY, small_case
from tests.support.ifrs import CERTAIN, ONLY, by_group, closed, cover, following, warned

ANNUITY = {"age": 100, "annuity": 100, "technical_rate": 0}


@pytest.mark.parametrize(
    ("column", "values", "settings"),
    [
        ("cohort", (2023, 2024), {}),
        ("cohorte", (2023, 2024), {"valuation_date": "2026-03-31", "ifrs.cohort_exemption": False}),
        ("cohort", (2023, 2024), {"ifrs.group_by": ["cohort"]}),
        ("seniority", (2, 1), {}),
    ],
)
def test_paragraph_22_a_year_of_covers_does_not_hide_the_loss_of_another(tmp_path, column, values, settings):
    covers = [cover(margin, **{column: value}) for margin, value in zip((30, -10), values, strict=True)]
    case = small_case(tmp_path, {"covers": covers}, CERTAIN | settings, rate=0.0, death_rate=0.01)
    figures, ifrs = closed(case)
    assert (figures["csm"], figures["loss_component"]) == approx((30, 10))
    assert by_group(ifrs, "csm") == approx({"covers/2023": 30, "covers/2024": 0})
    assert "year of issue" not in warned(case)


def test_a_year_of_issue_that_is_missing_or_guessed_is_reported(tmp_path):
    tables = {"covers": [cover(30, seniority=2), cover(-10)], "annuities": [ANNUITY] * 2}
    case = small_case(tmp_path, tables, CERTAIN | {"valuation_date": "2026-03-31"})
    assert case.model_points["covers"]["group_cohort"].tolist() == ["2023", ""]
    for table, rows in (("covers", 1), ("annuities", 2)):
        assert any(line.startswith(f"{table}.csv: rows") and f": {rows}." in line for line in warned(case).splitlines())
    assert "'covers.csv': on 2026-03-31, seniority leaves two possible years" in warned(case)


@pytest.mark.parametrize(("exempt", "names"), [(None, [""]), (True, [""]), (False, ["/2022", "/2025"])])
def test_article_2_the_exemption_of_units_is_the_insurers_to_confirm(tmp_path, exempt, names):
    rows = [{"reserve": 100, "seniority": years} for years in (0, 3)]
    given = CERTAIN | {"ifrs.portfolios.unit_linked.cohort_exemption": exempt}
    groups = {"euro": 0} | {f"unit_linked{name}": 0 for name in names}
    case = small_case(tmp_path, {"savings": rows, "unit_linked": rows}, given | {"ifrs.opening_csm": groups})
    assert "grouped differently" not in warned(case)
    assert ("unit_linked is taken to be exempt" in warned(case)) == (exempt is None)


def test_paragraph_24_a_contract_keeps_its_group_as_it_ages_and_becomes_an_annuity(tmp_path):
    deferred = [{"age": 63, "retirement_age": 64, "annuity": 10, "seniority": 5}]
    case = small_case(tmp_path, {"deferred_annuities": deferred}, CERTAIN, death_rate=0.05)
    later = as_expected(case, 1.25).case
    assert list(later.model_points) == ["annuities"]
    assert list(by_group(closed(later)[1], "csm")) == ["annuities/2020"]


@pytest.mark.parametrize(("group_by", "name"), [([], "euro"), (["product", "guaranteed_rate"], "euro/savings/0.05")])
def test_paragraph_14_the_euros_and_the_units_of_a_contract_are_in_one_group(tmp_path, group_by, name):
    contract = {
        "reserve": 400,
        "guaranteed_rate": 0.05,
        "term": 5,
        "unit_linked_reserve": 1000,
        "unit_linked_fee": 0.01,
    }
    figures, ifrs = closed(small_case(tmp_path, {"savings": [contract]}, CERTAIN | {"ifrs.group_by": group_by}))
    fees, guarantee = 1000 * (1 - 0.99**5), 400 * ((1.05 / 1.03) ** 5 - 1)
    assert by_group(ifrs, "csm") == approx({name: fees - guarantee})
    assert figures["loss_component"] == 0


def test_b101_the_model_follows_the_portfolio_and_annuities_with_no_profit_share_have_their_own(tmp_path):
    tables = {
        "savings": [
            {"reserve": 100, "profit_share": 0.9, "line": ""},
            {"reserve": 100, "profit_share": 0, "line": "fixed"},
        ],
        "annuities": [ANNUITY | {"profit_share": share, "cohort": 2020} for share in (0, 0.9)],
    }
    given = CERTAIN | {"ifrs.portfolio_column": "line", "ifrs.portfolios.fixed.model": "general"}
    case = small_case(tmp_path, tables, given, death_rate=0.3)
    ifrs = closed(case)[1]
    assert by_group(ifrs, "model") == {"annuities/2020": "general", "euro": "variable_fee", "fixed/2025": "general"}
    survivors = 100 * 0.7
    assert by_group(ifrs, "insurance_revenue", 1)["annuities/2020"] == approx(
        survivors + by_group(ifrs, "csm_release", 1)["annuities/2020"]
    )
    assert "no profit_share" not in warned(case)
    assert "Rows of 'euro' have no profit_share" in warned(small_case(tmp_path, tables, CERTAIN))
    with pytest.raises(alm.InputError, match=r"savings.csv, row 3, line: 'fixed' is no portfolio"):
        small_case(tmp_path, tables, {"ifrs.portfolio_column": "line"})


@pytest.mark.parametrize(
    ("tables", "settings"),
    [
        ({"annuities": [ANNUITY]}, ONLY | NO_VOLATILITY),
        ({"annuities": [ANNUITY | {"frequency": 12}]}, CERTAIN | {"ifrs.risk_adjustment.share": 0.02}),
        ({"annuities": [ANNUITY]}, CERTAIN | {"fund.legal_minimum": True, "assumptions.expenses.on_assets": 0.002}),
        ({"covers": [{"death_capital": 1000, "term": 8, "premium": 300, "premium_commission": 0.1}]}, CERTAIN),
    ],
)
def test_b97_a_change_in_rates_does_not_adjust_the_csm_of_the_general_model(tmp_path, tables, settings):
    settings = settings | {"horizon": 25}
    before, first = closed(small_case(tmp_path, tables, settings | {"ifrs.opening_csm": 50}, 0.03, 0.1))
    after, _ = closed(
        small_case(tmp_path, tables, settings | following(tmp_path, first.carried.model_dump_json()), 0.01, 0.1)
    )
    assert abs(after["best_estimate"] - before["best_estimate"]) > 5
    assert after["csm"] == approx(50, abs=1e-8)


def test_b102_a_group_keeps_its_model_and_its_cohort(tmp_path):
    tables = {"annuities": [ANNUITY | {"cohort": 2020}]}
    previous = following(tmp_path, closed(small_case(tmp_path, tables, CERTAIN))[1].carried.model_dump_json())
    for key, value, why in (
        ("model", "variable_fee", "had another model"),
        ("cohort_exemption", True, "would be merged"),
    ):
        with pytest.raises(alm.InputError, match=f"'annuities/2020' {why}"):
            small_case(tmp_path, tables, CERTAIN | previous | {f"ifrs.portfolios.annuities.{key}": value})


def test_b97_the_tvog_of_the_general_model_stays_out_of_the_csm(tmp_path):
    tables = {"annuities": [ANNUITY | {"profit_share": 0.9, "technical_rate": 0.025}]}
    given = ONLY | {"ifrs.portfolios.euro.model": "general", "ifrs.tvog": "csm", "ifrs.opening_csm": 50}
    case = small_case(
        tmp_path, tables, given | {"scenarios.count": 16, "scenarios.rates.volatility": 0.01}, death_rate=0.1
    )
    figures, ifrs = closed(case)
    assert figures["tvog"] > 1 and ifrs.stores["groups"]["csm_adjustment"].values == approx(0, abs=1e-9)
    assert "ifrs.tvog: csm is not applied to 'euro'" in warned(case)
    assert "does not allow it" in warned(small_case(tmp_path, tables, given | {"ifrs.model": "general"}))


def test_a_choice_that_meets_no_group_is_refused_or_reported(tmp_path):
    tables = {"savings": [{"reserve": 100}]}
    with pytest.raises(alm.InputError, match=r"unknown portfolio 'cover'. Did you mean 'covers'"):
        small_case(tmp_path, tables, {"ifrs.portfolios.cover.model": "general"})
    with pytest.raises(alm.InputError, match="portfolio_column: no table of model points fills a column 'line'"):
        small_case(tmp_path, tables, {"ifrs.portfolio_column": "line"})
    warnings = warned(
        small_case(tmp_path, tables, {"ifrs.portfolios.covers.model": "general", "ifrs.locked_in_rate": 0.01})
    )
    assert "ifrs.portfolios.covers is not applied" in warnings and "ifrs.locked_in_rate is not applied" in warnings
