"""Bad input is refused with its place and its cause."""

import pandas as pd
import pytest

import alm
from tests.support.cases import CASES, EURO_FUND, copy_case


def problems(folder, overrides=()):
    with pytest.raises(alm.InputError) as refusal:
        alm.load_case(folder, overrides)
    return str(refusal.value)


def with_cell(folder, file, row, column, text):
    table = pd.read_csv(folder / file, dtype=str)
    table.loc[row - 2, column] = text
    table.to_csv(folder / file, index=False)
    return folder


@pytest.mark.parametrize(
    ("file", "row", "column", "text", "cause"),
    [
        ("savings.csv", 14, "guaranteed_rate", "2.5", "2.5 would be 250%. Write 0.025 or 2.5%."),
        ("savings.csv", 3, "reserve", "-5", "at least 0"),
        ("savings.csv", 3, "reserve", "", "empty"),
        ("savings.csv", 3, "fee", "", "empty"),
        ("savings.csv", 201, "reserve", "inf", "not a number"),
        ("savings.csv", 9, "sex", "X", "'X'"),
        ("savings.csv", 9, "age", "125", "nobody is 125"),
        ("savings.csv", 9, "id", "S1", "appears twice"),
        ("bonds.csv", 2, "market_value", "0", "0 must be above 0"),
        ("bonds.csv", 2, "nominal", "-5", "-5 must be above 0"),
        ("curve.csv", 5, "rate", "2.6", "260%"),
        ("male.csv", 50, "lx", "200000", "more than at the age before"),
        ("lapse.csv", 5, "seniority", "2", "appears twice"),
    ],
)
def test_a_bad_cell_is_named_by_file_row_and_column(tmp_path, file, row, column, text, cause):
    message = problems(with_cell(copy_case(EURO_FUND, tmp_path), file, row, column, text))
    assert f"{file}, row {row}, {column}: " in message
    assert cause in message


@pytest.mark.parametrize(
    ("override", "words"),
    [
        ("fund.tax_rat=0.2", "fund: unknown key 'tax_rat'. Did you mean 'tax_rate'?"),
        ("fund.tax_rate=25", "fund.tax_rate: 25 would be 2500%"),
        ("fund.allocation.bonds=0.5", "add up to 0.7"),
        ("scenarios.count=many", "scenarios.count"),
        ("scenarios.correlations.rates_equity=-0.95", "not positive definite"),
        ("assumptions.lapse.structural=4", "assumptions.lapse.structural: 4 would be 400%"),
        ("assumptions.lapse.dynamic=acpr_mid", "Did you mean 'acpr_midpoint'?"),
        ("assumptions.mortality.male=TH00-03", "Did you mean 'TH00-02'?"),
        ("liabilities.savings=absent.csv", "absent.csv: no such file"),
        ("horizon", "write dotted.key=value"),
    ],
)
def test_a_bad_setting_is_named_by_its_key(override, words):
    assert words in problems(EURO_FUND, [override])


def test_problems_in_several_files_come_together(tmp_path):
    folder = with_cell(copy_case(EURO_FUND, tmp_path), "savings.csv", 2, "age", "old")
    message = problems(with_cell(folder, "bonds.csv", 3, "coupon", "4"))
    assert "savings.csv, row 2, age" in message
    assert "bonds.csv, row 3, coupon" in message


def test_a_reversion_needs_a_spouse(tmp_path):
    folder = with_cell(copy_case(CASES / "annuities", tmp_path), "annuities.csv", 2, "spouse_age", "")
    assert "annuities.csv, row 2, spouse_age" in problems(folder)


def test_a_key_given_twice_is_refused(tmp_path):
    folder = copy_case(EURO_FUND, tmp_path)
    (folder / "case.yaml").write_text((folder / "case.yaml").read_text() + "horizon: 20\n")
    assert "'horizon' appears twice" in problems(folder)


def test_parquet_reads_as_csv_does(tmp_path):
    pd.read_csv(EURO_FUND / "savings.csv").to_parquet(tmp_path / "savings.parquet")
    parquet = alm.load_case(EURO_FUND, {"liabilities.savings": tmp_path / "savings.parquet"}).model_points["savings"]
    csv = alm.load_case(EURO_FUND).model_points["savings"]
    pd.testing.assert_frame_equal(parquet.reset_index(drop=True), csv.reset_index(drop=True))


def test_a_path_given_as_an_override_may_be_relative_to_the_working_directory(tmp_path, monkeypatch):
    (tmp_path / "flat.csv").write_text("maturity,rate\n100,0.01\n")
    monkeypatch.chdir(tmp_path)
    assert alm.load_case(EURO_FUND, ["curve.file=flat.csv"]).curve.rates == pytest.approx(0.01)
