import pandas as pd
import pytest
from pytest import approx

from alm import InputError
from alm.fingerprint import fingerprint
from alm.studies.pricing.accounts import central_run
from alm.studies.pricing.book import pool
from alm.studies.pricing.markets import source_of
from alm.studies.pricing.study import value_quote
from tests.support.plans import PLAN, PUBLISHED, example, small_plan


@pytest.mark.parametrize(
    ("row", "settings", "message"),
    [
        ({"age": 62}, {}, "census.csv, row 3, age: at 62, this member has reached the retirement age"),
        ({"salary": None}, {}, "census.csv, row 3, salary: the cell is empty"),
        ({"salary": -5}, {}, "census.csv, row 3, salary: -5 must be above 0"),
        ({"sex": "X"}, {}, "census.csv, row 3, sex"),
        ({"id": "a"}, {}, "row 3, id: 'a' appears twice"),
        ({"married": "maybe"}, {}, "row 3, married: 'maybe'"),
        ({"profile": "bold"}, {}, "row 3, profile: 'bold' is not under savings.profiles"),
        ({"seniority": 55}, {}, "row 3, seniority: 55 years"),
        ({}, {"commitments": {"discount_rate": 0.03, "indemnity": {}}}, "row 2, seniority: commitments need"),
        ({}, {"census.columns.salary.scale": 0.001}, "salary: the median is 10 euros a year"),
        ({}, {"tariff.premium_loading": 0.05}, "tariff.premium_loading: 5% is over its cap of 4.5%"),
        ({}, {"tariff.annuity_fee": 0.011}, "tariff.annuity_fee: 1.1% is over its cap of 1%, which caps.asset_fee"),
        ({}, {"tariff.distribution": 0.8}, "tariff.distribution: 80% is under its floor of 85%"),
        ({}, {"offers.dear.annuity_loading": 0.04}, "offers.dear.annuity_loading: 4% is over its cap of 3%"),
        ({}, {"fund": {"equities": 0.7, "bonds": 0.3}}, "fund.equities: 70% is over its cap of 65%"),
        ({}, {"fund": {"bonds": 1, "largest_issuer": 0.06}}, "fund.largest_issuer: 6% is over its cap of 5%"),
        ({}, {"annuity": {"technical_rate": 0.015, "tme": 0.022}}, "technical_rate: 1.5% is over its cap of 1.25%"),
        ({}, {"annuity": {"technical_rate": 0.01}}, "Give annuity.tme"),
        ({}, {"annuity.guaranteed_years": 30}, "row 2, annuity.guaranteed_years: 30 is over this member's limit"),
        ({}, {"annuity.steps": {5: 2, 10: 1}}, "the first from year 1"),
        ({}, {"riders": {"death_lump_sum": {}, "death_annuity": {}}}, "exclude each other"),
        ({}, {"contributions": {}}, "contributions: nobody pays anything"),
        ({}, {"valuation_date": "2031-06-30"}, "contributions.ceiling: give that of 2031"),
        ({}, {"scenarios.measure": "real_world"}, "scenarios.measure"),
        ({}, {"decision.accept_above": 0.3}, "give both accept_above and decline_below"),
        ({}, {"decision.target": 60}, "Write 0.6 or 60%"),
        ({"age": 20, "spouse_age": 100}, {"annuity.reversion": 0.6}, "row 3, spouse_age: nobody is 142"),
    ],
)
def test_an_impossible_plan_is_refused_by_row_or_key(tmp_path, row, settings, message):
    with pytest.raises(InputError) as refusal:
        small_plan(tmp_path, [{"id": "a"}, {"id": "b"} | row], settings)
    assert message in str(refusal.value)


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ("year,euro_return\n2013,0.02\n", "it starts in 2013, and the plan in 2025"),
        ("year,euro_return\n2025,0.02\n2027,0.02\n", "row 3, year: 2027 does not follow"),
        ("year,euro_return,inflation\n0,,0.02\n1,0.02,0.02\n", "row 2, euro_return: the cell is empty"),
        ("year,discount_factor\n1,0.97\n", "0.97 must be 1"),
        ("year,euro_return\n0,1.89\n", "Write 0.0189 or 1.89%"),
        ("year,euro_fund_return_pct\n0,1.89\n", "none of its columns"),
    ],
)
def test_a_wrong_central_table_is_refused(tmp_path, table, message):
    (tmp_path / "central.csv").write_text(table)
    with pytest.raises(InputError, match=message):
        small_plan(tmp_path, settings={"central.table": "central.csv"})


def test_the_example_has_no_warning_and_its_census_is_the_published_one():
    published = example({"census": PUBLISHED / "census.csv"})
    assert example().warnings == published.warnings == ()
    assert fingerprint(published.census) == fingerprint(example().census)


def test_a_census_from_a_french_payroll_gives_the_same_margin(tmp_path):
    census = pd.read_csv(PLAN / "census.csv")
    french = {
        "Matricule": census["id"],
        "Date de naissance": "15/02/" + census["birth_year"].astype(str),
        "Salaire annuel brut (€)": census["salary"].map(lambda x: f"{x:,.2f}".replace(",", " ").replace(".", ",")),
        "Collège": census["category"].map({"manager": "Cadre", "employee": "Non cadre"}),
        "Marié": "Oui",
        "Sexe": census["sex"].replace("M", "H"),
    }
    pd.DataFrame(french).to_csv(tmp_path / "paie.csv", sep=";", index=False, encoding="cp1252")
    case = example({"census": tmp_path / "paie.csv"})
    assert central_run(case).nbm == approx(central_run(example()).nbm)
    assert case.census["manager"].sum() == 16


def test_a_totals_row_is_left_out_only_if_the_salaries_add_up_to_it(tmp_path):
    census = tmp_path / "census.csv"
    census.write_text((PLAN / "census.csv").read_text() + "Total,,1512138,,,\n")
    assert pool(example({"census": census})).ape == approx(75_606.9)
    census.write_text((PLAN / "census.csv").read_text() + "Total,,1612138,,,\n")
    with pytest.raises(InputError, match="the total is 1,612,138"):
        example({"census": census})


def test_a_spreadsheet_s_ones_and_zeros_say_who_is_married(tmp_path):
    case = small_plan(tmp_path, [{"married": 1.0}, {"married": 0.0}, {}], {"members.married": 0.7})
    assert case.census["married"].to_list() == [1, 0, 0.7]


def test_what_may_be_a_mistake_draws_a_warning(tmp_path):
    members = [{"salary": 3_000, "category": "chef"}, {"salary": 3_000}, {"salary": 200_000}]
    settings = {"members.method": "model_point", "contributions.band_b": 0.2, "fund": {"equities": 0.2, "bonds": 0.8}}
    warnings = "\n".join(small_plan(tmp_path, members, settings).warnings)
    for expected in ("yearly euros", "not: chef", "the model point pays", "no volatility", "no drift or risk_premium"):
        assert expected in warnings


def test_supplied_scenarios_are_the_risk_neutral_basis(tmp_path):
    settings = {"horizon": 20, "scenarios.count": 8}
    generated = example(settings)
    source_of(generated, "risk_neutral").block(0, 8).to_dataset().to_zarr(tmp_path / "own.zarr", consolidated=False)
    supplied = example(settings | {"scenarios.seed": 1, "scenarios.supplied.zarr": tmp_path / "own.zarr"})
    ours, theirs = (value_quote(case).estimates["risk_neutral.nbm"].value for case in (generated, supplied))
    assert theirs == approx(ours)
