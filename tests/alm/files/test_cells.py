"""What one cell may hold: numbers with three decimals, terms, dates and French words."""

import pandas as pd
import pytest
import xlsxwriter
from pytest import approx

import alm
from alm.case import layouts
from alm.files import values
from alm.loading.curves import read_curve
from alm.settings.sources import CurveSource
from tests.support.cases import small_case
from tests.support.tables import folder_with, read, refusal


@pytest.mark.parametrize(
    ("text", "columns"),
    [
        ("anc;taux\n0;1,875 %\n1;12,500 %", {}),
        ('anc,taux\n0,"1,875%"\n1,"12,500%"', {}),
        ("anc;taux\n0;1,875\n1;12,500", {"rate": {"scale": 0.01}}),
        ("anc;taux\n0,0;1.875\n1,000;12.500", {"rate": {"scale": 0.01}}),
    ],
)
def test_a_cell_is_read_when_one_reading_alone_is_in_range(tmp_path, text, columns):
    assert read(tmp_path, text, layouts.LAPSES, columns=columns)[0]["rate"].tolist() == approx([0.01875, 0.125])


def test_an_amount_with_three_decimals_stays_ambiguous_beside_such_rates(tmp_path):
    assert "reserve: '2,125'" in refusal(read, tmp_path, "sexe;age;pm;tmg\nH;40;2,125;1,125%", layouts.SAVINGS)


def test_a_percentage_without_its_sign_is_still_refused(tmp_path):
    assert "would be 187.5%" in refusal(read, tmp_path, "anc;taux\n0;1,875", layouts.LAPSES)


def test_terms():
    terms = {
        "3m": 0.25,
        "18 Mois": 1.5,
        "1,5 an": 1.5,
        "2 années": 2,
        "30 Yr": 30,
        "1Y6M": 1.5,
        "2 ans et 3 mois": 2.25,
    }
    terms |= {"10-year": 10, "73 jours": 0.2, "O/N": 1 / 365, "7": 7}
    assert values.years_of(pd.Series(list(terms))).tolist() == approx(list(terms.values()))
    assert values.years_of(pd.Series(["Y", "5 km", "5%", "1Y6", ""])).isna().all()


@pytest.mark.parametrize("today", ["0;0", "0M;", "0 an;-"])
def test_a_curve_may_have_labels_and_start_today(tmp_path, today):
    folder = folder_with(tmp_path, f"Tenor;Taux\n{today}\n3M;1%\n12M;2%\n2 ans;3%")
    assert read_curve(folder, CurveSource(file="t.csv")).rates == approx([0.02, 0.03])


def test_terms_have_units_in_every_table_and_no_scale_applies_to_them(tmp_path):
    assert read(tmp_path, "tenor,rate\n24M,0.02\n10Y,0.03", layouts.SWAPS)[0]["tenor"].tolist() == [2, 10]
    text = "sexe;age;pm;terme\nH;40 ans;1;8 ans\nF;50;1;24"
    table, _ = read(tmp_path, text, layouts.SAVINGS, columns={"term": {"scale": 1 / 12}})
    assert table[["age", "term"]].to_numpy().tolist() == [[40, 8], [50, 2]]
    assert "'5M' is not a number" in refusal(read, tmp_path, "vm;vnc\n5M;1", layouts.HOLDINGS)


def test_dates():
    cells = ["2024-08-13", "13.08.2024", "20240813", "13 août 2024", "13-AUG-2024", "Aug 13, 2024", "8/13/2024"]
    for cell in (*cells, "2024-08-13 00:00:00+02:00", "2024-08-13T17:30:00Z", "13/08/2024 08:45"):
        assert values.dates(pd.Series([cell])).tolist() == [pd.Timestamp(2024, 8, 13)], cell
    assert values.dates(pd.Series(["01/02/2024"])).tolist() == [pd.Timestamp(2024, 2, 1)]
    assert values.dates(pd.Series(["13/08/24", "13/08/2024", "08/13/2024"])).isna().tolist() == [True, False, True]


def test_dates_with_the_month_first_are_read_with_a_warning(tmp_path):
    table, warnings = read(tmp_path, "sexe;pm;birth_date\nH;1;12/31/1975\nF;1;01/02/1985", layouts.SAVINGS)
    assert table["age"].tolist() == [50, 40]
    assert "month first" in warnings


@pytest.mark.parametrize(
    ("layout", "column", "words"),
    [
        (layouts.SAVINGS, "guarantee_basis", {"BRUTE": "gross", "Net de frais": "net"}),
        (layouts.ANNUITIES, "timing", {"Terme échu": "arrears", "A ECHOIR": "advance", "d'avance": "advance"}),
        (layouts.ANNUITIES, "revisable", {"OUI": 1, "n": 0, "Vrai": 1, "FAUX": 0, "1": 1}),
        (layouts.ANNUITIES, "frequency", {"Mensuelle": 12, "trimestriel": 4, "ANNUELLE": 1, "2": 2}),
        (layouts.ANNUITIES, "indexation", {"Aucune": "none", "Inflation": "prices"}),
        (layouts.ANNUITIES, "spouse_sex", {"Madame": "F", "MASCULIN": "M"}),
        (layouts.BONDS, "type", {"Emprunt d'État": "government", "Sécurisée": "covered", "privé": "corporate"}),
        (layouts.BONDS, "issuer", {"État": "government", "Banque d'État": "Banque d'État"}),
        (layouts.HOLDINGS, "type", {"Stratégique": "strategic", "Long terme": "long_term"}),
        (layouts.HOLDINGS, "rating", {"Non noté": "NR", "A-": "A-"}),
    ],
)
def test_french_words(tmp_path, layout, column, words):
    own = tuple(c for c in layout if c.name == column)
    assert read(tmp_path, "\n".join([f"{column};n", *(f"{word};1" for word in words)]), own)[0][
        column
    ].tolist() == list(words.values())


def test_an_error_cell_of_a_workbook_is_not_an_empty_one(tmp_path):
    small_case(tmp_path, {"savings": [{"reserve": 1}]})
    with xlsxwriter.Workbook(tmp_path / "book.xlsx") as book:
        sheet = book.add_worksheet()
        for number, row in enumerate([("sex", "age", "reserve", "term"), ("F", 50, 100, 5), ("M", 60, 200)]):
            sheet.write_row(number, 0, row)
        sheet.write_formula(2, 3, "=NA()", value="#N/A")
    with pytest.raises(alm.InputError, match="row 3, term: '#N/A'"):
        alm.load_case(tmp_path, {"liabilities.savings": "book.xlsx"})
