"""Headers of several rows, notes and Prophet's marks. All the tables are made up."""

import io

import pytest
import xlsxwriter
from pytest import approx

from alm.case import layouts
from alm.loading.life_tables import read_life_table
from alm.settings.sources import TableFile
from tests.support.tables import folder_with, read, refusal

LINES = "a;10;8\nb;25;31\n"


def workbook(rows, merged=()):
    content = io.BytesIO()
    with xlsxwriter.Workbook(content) as book:
        sheet = book.add_worksheet()
        for cells in merged:
            sheet.merge_range(cells, "")
        for number, row in enumerate(rows):
            sheet.write_row(number, 0, row)
    return content.getvalue()


@pytest.mark.parametrize(
    "text",
    [
        "id;VM;VNC\n;en euros;en euros\n" + LINES,
        "id;Valeur;\n;de marché;comptable\n" + LINES,
        "Inventaire\n\nTitre;Valeur;Valeur\n;de marché;nette comptable\n" + LINES,
        ";Montants;\nid;vm;vnc\n" + LINES,
        "id;VM (1);VNC²\n--;---;---\n" + LINES,
        "Devise;EUR\nnom;vm;vnc\n" + LINES,
        "id;vm;vnc\n" + LINES + "Source : back-office\n(1) Hors coupons; hors frais; hors taxes; arrondis\n",
        "id;vm;vnc\n" + LINES + ";;\nDocument confidentiel;;\nNe pas diffuser;;\n",
        "id;vm;vnc\n" + LINES + "Exporté le;05/01/2026\n",
    ],
)
def test_the_data_lies_between_a_header_of_any_depth_and_the_notes(tmp_path, text):
    table, _ = read(tmp_path, text, layouts.HOLDINGS)
    assert table[["market_value", "book_value"]].to_numpy().tolist() == [[10, 8], [25, 31]]


def test_a_holding_is_no_note(tmp_path):
    assert len(read(tmp_path, "nom;vm;vnc\n3M;1;2\nSource Capital;3;4", layouts.HOLDINGS)[0]) == 2


def test_notes_are_left_out_with_a_word(tmp_path):
    assert "row 4: taken for notes" in read(tmp_path, f"id;vm;vnc\n{LINES}* provisoire", layouts.HOLDINGS)[1]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("id;vm;vnc\nc;n/a;n/a\n" + LINES, "row 2, market_value: 'n/a' is not a number"),
        ("id;vm;vnc\nE1;dix;huit\nE2;1;2\n", "row 2, market_value: 'dix'"),
        ("id;vm;vnc\nE1;1;2\n\nE2;;\n", "row 4, market_value: the cell is empty"),
        ("id;vm;vnc\n" + LINES + "Note structurée;5;\n", "row 4, book_value: the cell is empty"),
        ("id;vm;vnc\n;k€;k€\n" + LINES, "market_value: the file says 'k€'"),
        ("id;vm;vnc\n;%;€\n" + LINES, "percent or decimals?"),
    ],
)
def test_a_bad_row_or_a_unit_is_not_passed_over(tmp_path, text, words):
    assert words in refusal(read, tmp_path, text, layouts.HOLDINGS)


def test_a_title_in_thousands_draws_a_warning(tmp_path):
    assert "says 'milliers'" in read(tmp_path, "En milliers d'euros\nid;vm;vnc\n" + LINES, layouts.HOLDINGS)[1]


def test_merged_cells_name_each_column_under_them(tmp_path):
    rows = [["Sexe", "Âge", "PM", "", "Taux", ""], ["", "", "UC", "euro", "garanti", "servi"]]
    rows += [["F", 40, 5, 100, 0.01, 0.02], ["", 50, 7, 200, 0, 0.03]]
    table, _ = read(tmp_path, workbook(rows, ["A1:A2", "B1:B2", "C1:D1", "E1:F1", "A3:A4"]), layouts.SAVINGS)
    found = table[["sex", "unit_linked_reserve", "reserve", "guaranteed_rate", "last_served_rate"]]
    assert found.to_numpy().tolist() == [["F", 5, 100, 0.01, 0.02], ["F", 7, 200, 0, 0.03]]


BOTH = ";Hommes;;Femmes;\nAge;Quotient;Survivants;Quotient;Survivants\n0;1;1000;1;1000\n1;2;900;2;950\n2;3;450;3;760\n"


@pytest.mark.parametrize(
    ("text", "columns"),
    [
        (BOTH, {"lx": "Femmes"}),
        (BOTH, {"lx": "Femmes survivants"}),
        ("Age,Males,,Females,\n,Alive,Dead,Alive,Dead\n0,9,1,1000,50\n1,8,1,950,190\n2,7,1,760,9\n", {"lx": "Females"}),
        (
            "Âge x,Survivants S(x) à l'âge x\n0,1000\n1,950\n2,760\nLecture : sur 1 000 nés, 950 survivent, en 2024\n",
            {},
        ),
        ("Âge;Génération;\n;1950;1951\n0;1000;1000\n1;950;950\n2 ou plus;760;760\nInsee\n", {}),
    ],
)
def test_life_tables_as_statistical_offices_lay_them_out(tmp_path, text, columns):
    table = read_life_table(folder_with(tmp_path, text), TableFile(file="t.csv", columns=columns))
    assert table.rates[0, :3] == approx([0.05, 0.2, 1])


def test_two_sexes_side_by_side_must_be_told_apart(tmp_path):
    assert "Hommes Survivants, Femmes Survivants" in refusal(read_life_table, folder_with(tmp_path, BOTH), "t.csv")


@pytest.mark.parametrize(
    "text",
    [
        "OUTPUT_FORMAT,X\n!,SEX,AGE,PM\n*,M,40,10\n*,F,50,20\n##END##\nRun by,nobody,on,a,Monday",
        '"!";"SEX";"AGE";"PM"\r\n"*";"M";40;10\r\n;F;99;999\r\n"*";"F";50;20\r\n',
        "sex age pm\n!SEX\tAGE\tPM\nVARIABLE_TYPES\tI\tN\n*M\t40\t10\n\n*F\t50\t20\n",
        "!3,AGE,SEX,PM\n*,40,M,10\ncomment\n*,50,F,20\n",
    ],
)
def test_in_a_prophet_file_only_starred_rows_are_data(tmp_path, text):
    table, _ = read(tmp_path, text, layouts.SAVINGS)
    assert table[["sex", "age", "reserve"]].to_numpy().tolist() == [["M", 40, 10], ["F", 50, 20]]


def test_a_prophet_file_that_is_cut_short_or_holds_two_tables(tmp_path):
    text = "NUMLINES, 3\n!,SEX,AGE,PM\n*,M,40,10\n"
    assert "NUMLINES is 3, but 1" in read(tmp_path, text, layouts.SAVINGS)[1]
    assert "row 4: a second row of names" in refusal(read, tmp_path, text + "!,SEX,PM,AGE\n*,M,9,40", layouts.SAVINGS)
