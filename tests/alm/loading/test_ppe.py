"""The vintages of the PPE as a table. The amounts are made up."""

from datetime import date

import pytest

from alm.loading.case_file import CaseFile
from alm.loading.ppe import read_vintages
from alm.settings.root import Settings
from tests.support.cases import EURO_FUND
from tests.support.tables import TODAY, folder_with, refusal

TEXT = "Millésime;Montant (€)\n2023;20\n2025;30\n2018;10\n2016;0\nTotal;60\n"


@pytest.mark.parametrize("day", [TODAY, date(2026, 6, 30)])
def test_each_vintage_takes_the_place_of_its_year(tmp_path, day):
    assert read_vintages(folder_with(tmp_path, TEXT), "t.csv", day) == [10, 0, 0, 0, 0, 20, 0, 30]


def test_the_newest_years_may_have_no_row(tmp_path):
    assert read_vintages(folder_with(tmp_path, "year,amount\n2023,5"), "t.csv", TODAY) == [0, 0, 0, 0, 0, 5, 0, 0]


@pytest.mark.parametrize(
    ("rows", "words"),
    [("2017,5", "2017 has expired"), ("2026,5", "after the valuation date"), ("2020,1\n2020,2", "appears twice")],
)
def test_a_vintage_that_has_no_place_is_refused(tmp_path, rows, words):
    assert words in refusal(read_vintages, folder_with(tmp_path, f"year,amount\n{rows}"), "t.csv", TODAY)


def test_it_is_named_like_any_table_and_the_run_keeps_its_hash(tmp_path):
    (path := tmp_path / "p.csv").write_text("canton,an,k\nA,2025,1.5\nB,2025,9\n")
    table = {
        "file": str(path),
        "where": {"canton": "A"},
        "columns": {"year": "an", "amount": {"column": "k", "scale": 1000}},
    }
    file = CaseFile.at(EURO_FUND, {"funds.a.ppe": table, "fund.ppe": "8e6"})
    settings = file.settings(Settings)
    assert (settings.funds["a"].ppe[-2:], settings.fund.ppe) == ((0, 1500), (1e6,) * 8)
    assert str(path) in file.folder.hashes
