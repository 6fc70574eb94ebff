"""The cells of Implementing Regulation 2023/894, Annex II, on a book whose flows are known."""

import pandas as pd
import pytest
from pytest import approx

from alm.solvency.templates.checks import templates_control
from alm.solvency.templates.layout import Template
from tests.support.cases import small_case
from tests.support.runs import closing_of, figures, sound

SETTINGS = {"assets.cash": 2000, "fund.social_levy_rate": 0.1, "outputs.parts": ["solvency"]}


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    """Cash earns 3%, nobody dies, and 10% of all interest is withheld."""
    folder = tmp_path_factory.mktemp("templates")
    tables = {
        "savings": [
            {"reserve": 1000, "term": 1, "guaranteed_rate": 0.01, "profit_share": 0.9},
            {"reserve": 500, "term": 2, "guaranteed_rate": 0.02, "profit_share": 0},
        ],
        "covers": [{"death_capital": 0, "survival_capital": 200, "term": 1, "premium": 50}],
        "unit_linked": [{"reserve": 300, "term": 1}, {"reserve": 400, "term": 1, "death_floor": 1}],
    }
    small_case(folder, tables)
    sound(closing_of(folder, SETTINGS), folder / "run")
    return folder / "run"


def cells(run, code):
    table = pd.read_csv(run / f"templates/{code}.cells.csv")
    assert list(table) == ["row", "column", "amount"] and not table.duplicated(["row", "column"]).any()
    return table.set_index(["row", "column"])["amount"]


def test_s_25_01_has_net_then_gross_and_the_rest_in_a_column_of_its_own(run):
    found, value = cells(run, "S.25.01"), {name: figure["value"] for name, figure in figures(run).items()}
    assert found["R0020"].to_dict() == approx({"C0030": value["scr.default"], "C0040": value["bscr.default"]})
    assert value["scr.default"] < value["bscr.default"]
    rest = found.xs("C0100", level="column")
    assert list(rest.index) == ["R0120", "R0130", "R0140", "R0150", "R0200", "R0220", "R0450", "R0460"]
    assert found["R0100", "C0040"] + rest[:"R0150"].sum() == approx(rest["R0200"]) == approx(value["scr"])


def test_s_13_01_splits_each_line_of_business_and_counts_social_levies_as_expenses(run):
    found = cells(run, "S.13.01")
    assert len(found) == 33 * 18 and found.index[-1] == ("R0330", "C0125")
    first = {"C0011": 1009, "C0015": 0.9 * 17, "C0020": 2.7, "C0051": 721, "C0091": 200, "C0100": 1, "C0110": 50}
    known = {("R0010", column): amount for column, amount in first.items()}
    known |= {("R0020", "C0091"): 509 * 1.018, ("R0020", "C0100"): 509 * 0.002}
    assert found[found.abs() > 1e-9].to_dict() == approx(known)
    whole = pd.read_csv(run / "templates/S.13.01.csv")
    assert list(whole) == ["year", "benefits", "expenses", "premiums"]
    assert whole.iloc[0].tolist() == approx([1, 1024.3 + 721 + 200, 3.7, 50])


def test_s_12_01_sets_contracts_with_options_or_guarantees_apart(run):
    found = cells(run, "S.12.01")
    best = {"C0020": 1027 / 1.03, "C0040": 300, "C0050": 400, "C0070": 200 / 1.03 - 50}
    best["C0080"] = 1 / 1.03 + 509 * 1.02 / 1.03**2
    assert found["R0030"].to_dict() == approx(best | {"C0150": sum(best.values())})
    assert list(found["R0100"].index) == list(found["R0200"].index) == ["C0020", "C0030", "C0060", "C0150"]


@pytest.mark.parametrize("code", ["S.02.01", "S.23.01", "S.25.01", "S.28.01"])
def test_the_cells_hold_every_amount_of_the_table_beside_them(run, code):
    table = pd.read_csv(run / f"templates/{code}.csv").drop(columns=["row", "item"])
    subtotals = ["R0070", "R0130", "R0330", "R0340", "R0650", "R0690"] * (code == "S.02.01")
    assert sorted(cells(run, code).drop(subtotals, level="row")) == sorted(table.melt()["value"].dropna())


def test_s_12_01_splits_the_best_estimate_by_kind_of_flow(run):
    found = cells(run, "S.12.01")
    assert found["R0270"].to_dict() == approx({"C0020": 0, "C0030": 0, "C0060": 50, "C0150": 50})
    assert found["R0260", "C0020"] == approx(2.7 / 1.03)
    assert found["R0300"].to_dict() == approx({"C0020": 1000, "C0030": 700, "C0060": 650, "C0150": 2350})


def test_any_one_wrong_amount_that_two_templates_share_fails_the_control(run):
    codes = [file.name.removesuffix(".cells.csv") for file in (run / "templates").glob("*.cells.csv")]
    stored = {code: Template(None, pd.read_csv(run / f"templates/{code}.cells.csv")) for code in codes}
    assert templates_control(stored, 2700).passed
    shared = {
        "S.02.01": "R0410 R0670 R0720 R1000",
        "S.12.01": "R0030 R0100 R0200 R0260",
        "S.23.01": "R0130 R0580 R0600",
    }
    shared |= {"S.25.01": "R0030 R0130 R0150", "S.26.01": "R0120", "S.26.03": "R0900", "S.28.01": "R0230 R0310"}
    for code, rows in shared.items():
        for row in rows.split():
            wrong = stored[code].cells.copy()
            wrong.loc[wrong.index[wrong["row"] == row][-1], "amount"] += 0.01
            assert templates_control(stored | {code: Template(None, wrong)}, 2700).passed is False, (code, row)


def test_s_26_is_net_of_reinsurance_and_s_28_has_no_negative_provision(tmp_path):
    small_case(tmp_path, {"covers": [{"death_capital": 1e4, "premium": 400, "term": 5}]}, death_rate=0.02)
    treaty = {"reinsurance": {"half": {"share": 0.5, "rating": "AA"}}, "horizon": 5}
    found = sound(closing_of(tmp_path, SETTINGS | treaty), run := tmp_path / "run")
    mortality, owed = cells(run, "S.26.03")["R0100"], found["best_estimate"]["value"]
    assert (mortality["C0020"], mortality["C0030"]) == approx((2000, owed / 2))
    assert cells(run, "S.28.01")["R0240", "C0050"] == 0 > owed
