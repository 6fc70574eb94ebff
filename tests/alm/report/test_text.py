"""Users' text in the page, the workbook and the tables; and the report of a failed run."""

import csv

import pandas as pd
import pytest

import alm
from alm.report.language import Language
from alm.studies.study import conduct
from tests.support.cases import EURO_FUND, copy_case, run_alm, sets
from tests.support.reports import opened, sheets
from tests.support.runs import closing_of, grid_of, sound

MARKUP, FORMULA = '<img src=x onerror="document.title=1"></svg> $x^$ {0}', '=HYPERLINK("x","y")'


def test_users_text_stays_text_and_a_failed_control_comes_first(tmp_path):
    case, run = copy_case(EURO_FUND, tmp_path), tmp_path / "run"
    pd.read_csv(case / "savings.csv").assign(segment=FORMULA).to_csv(case / "savings.csv", index=False)
    wild = {"scenarios.rates": {"mean_reversion": 0, "volatility": 0.05}, "scenarios.count": 64}
    given = wild | {"name": MARKUP, "outputs.group_by": ["segment"], "outputs.parts": ["policies"]}
    conduct(closing_of(case, given), run)
    assert run_alm("close", case, "--out", run, *sets(given)).returncode == 3
    with opened(run / "report.html") as page:
        assert MARKUP in page.inner_text(".lead")
        assert page.inner_text(".state").startswith("Do not rely on these figures")
        assert page.locator("img").count() == 0
    book = sheets(run / "results.xlsx")
    assert "Do not rely" in book["Figures"][0][0].value
    assert FORMULA in [row[1].value for row in book["Breakdown"]]


def test_users_text_stays_text_in_a_grids_charts_and_table(tmp_path):
    sound(grid_of(EURO_FUND, {"grid.vary": {"name": [MARKUP, FORMULA]}, "scenarios.count": 32, "horizon": 5}), tmp_path)
    with opened(tmp_path / "report.html") as page:
        assert page.locator("img").count() == 0
        assert "<img src=x" in page.locator("svg").last.text_content()
    assert FORMULA in [row[0].value for row in sheets(tmp_path / "results.xlsx")["Grid"]]
    with (tmp_path / "grid.csv").open() as file:
        assert [row["name"] for row in csv.DictReader(file)] == [MARKUP, f"'{FORMULA}"]


@pytest.mark.parametrize(
    ("code", "texts"),
    [("en", ["\u22121,234,568", "12.35%", "0.5"]), ("fr", ["\u22121\u202f234\u202f568", "12,35\u202f%", "0,5"])],
)
def test_each_language_has_its_number_formats(code, texts):
    say = Language(code)
    assert [say.number(-1234567.8), say.number(0.123456, "ratio"), say.number(0.5, "number")] == texts


def test_an_unfinished_run_and_an_unknown_language_are_refused(tmp_path):
    with pytest.raises(alm.InputError, match="not a run folder"):
        alm.open_run(tmp_path)
    assert "'de' is not one of en, fr" in run_alm("report", tmp_path, "--language", "de").stderr
