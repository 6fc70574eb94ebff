"""A row that adds up other rows is never counted, and a holding is never taken for one. All amounts are made up."""

import io

import pandas as pd
import pytest

from alm.case import layouts
from alm.files import limits
from alm.files.tables import read_pieces
from tests.support.tables import folder_with, read, refusal

A, B, C, D = "Alpha;510;400", "Total Gabon;230;310", "Gamma;120;90", "Delta;75;80"
ALL, AB, CD = "935;880", "740;710", "195;170"
LAYOUTS = {
    "last": [A, B, C, D, f"TOTAL GÉNÉRAL;{ALL}"],
    "first": [f"Ensemble du portefeuille;{ALL}", A, B, C, D],
    "any word, last": [A, B, C, D, f"Poche cotée;{ALL}"],
    "any word, first": [f"Poche cotée;{ALL}", A, B, C, D],
    "no word": [A, B, C, D, f";{ALL}"],
    "after each group": [A, B, f"Sous-total Europe;{AB}", C, D, f"Sous-total Asie;{CD}", f"Total;{ALL}"],
    "as Excel writes them": [A, B, f"Europe Total;{AB}", C, D, f"Asia Total;{CD}", f"Grand Total;{ALL}"],
    "before each group": [f"Total;{ALL}", f"Total Europe;{AB}", A, B, f"Total Asie;{CD}", C, D],
    "both ways": [f"Cumul;{ALL}", A, B, f"Total Europe;{AB}", C, D, f"Total Asie;{CD}"],
    "a group of one": [A, B, C, "Total Europe;860;800", D, "Total Asie;75;80"],
    "groups of one": [A, "Total Nord;510;400", B, C, "Total Sud;350;400", D, "Total Est;75;80"],
    "groups under any word": [A, B, f"Europe;{AB}", C, D, f"Asie;{CD}", f"Monde;{ALL}"],
    "a pivot table": [f"Europe;{AB}", A, B, f"Asie;{CD}", C, D, f"Total général;{ALL}"],
    "with headings": ["Europe;;", A, B, f"Total Europe;{AB}", "Asie;;", C, D, f"Total Asie;{CD}"],
    "one amount": [A, B, C, D, "Somme;935;"],
    "rounded": [A, B, C, D, "Total actions;936;879"],
}


@pytest.mark.parametrize("label", ["id", "Désignation"])
@pytest.mark.parametrize("layout", LAYOUTS)
def test_totals_are_left_out_whatever_their_label_and_place(tmp_path, layout, label):
    table, warnings = read(tmp_path, "\n".join([f"{label};vm;vnc", *LAYOUTS[layout]]), layouts.HOLDINGS)
    assert table["market_value"].tolist() == [510, 230, 120, 75]
    assert "totals row" in warnings


@pytest.mark.parametrize("save", ["to_excel", "to_parquet"])
def test_in_any_type_of_file(tmp_path, save):
    content = io.BytesIO()
    rows = {"nom": ["a", "b", "Portefeuille"], "vm": [10.5, 20.25, 30.75], "vnc": [9, 8, 17]}
    getattr(pd.DataFrame(rows), save)(content, index=False)
    assert read(tmp_path, content.getvalue(), layouts.HOLDINGS)[0]["book_value"].tolist() == [9, 8]


@pytest.mark.parametrize(
    ("layout", "text", "column", "expected"),
    [
        (
            layouts.SAVINGS,
            "sexe;age;pm\nH;40;10\nH;50;25\nTotal H;;35\nF;45;7\nTotal F;;7\n;45;42",
            "reserve",
            [10, 25, 7],
        ),
        (layouts.SAVINGS, "produit;sexe;age;pm\nTous;;;35\nA;H;40;10\nB;F;50;25", "reserve", [10, 25]),
        (
            layouts.BONDS,
            "titre;nominal;coupon;maturite;vm;vnc\nOAT;100;2%;3;98;99\nBund;200;1%;9;170;190\nTaux;300;1,3%;7;268;289",
            "nominal",
            [100, 200],
        ),
        (layouts.HOLDINGS, "nom;vm;vnc\nTour;600;500\nTotal Paris;600;500", "book_value", [500]),
        (layouts.LAPSES, "anc;taux\n0;1%\n1;2%\nEnsemble;1,5%", "rate", [0.01, 0.02]),
    ],
)
def test_in_any_table(tmp_path, layout, text, column, expected):
    assert read(tmp_path, text, layout)[0][column].tolist() == expected


@pytest.mark.parametrize(
    ("rows", "is_doubted"),
    [
        (["TOTAL SA;900;700", "Air;650;600", "Vin;450;400"], False),
        (["Air;650;600", "Vin;450;400", "Total;300;200"], False),
        (["Air;100;80", "Total Capital;100;80", "Total Capital;100;80", "Vin;100;80"], False),
        (["Ensemble immobilier Lyon;300;200", "Tour;650;600"], False),
        (["E1;900;700", "E2;350;360", "E3;1250;1060"], True),
        (["Air;100;100", "Vin;100;100", "Eau;200;200"], True),
        (["Air;100;80", "Vin;150;90", "Eau;250;170", "Fer;40;30"], False),
        (["Air;100;80", "Vin;150;90", "Total Europe;270;190"], True),
    ],
)
def test_holdings_stay(tmp_path, rows, is_doubted):
    table, warnings = read(tmp_path, "\n".join(["nom;vm;vnc", *rows]), layouts.HOLDINGS)
    assert len(table) == len(rows)
    assert ("counted as data" in warnings) == is_doubted


def test_policies_stay(tmp_path):
    text = "sexe;age;pm;rachat\nH;40;10;partiel\nF;50;10;total\nH;60;20;total\n"
    assert len(read(tmp_path, text, layouts.SAVINGS)[0]) == 3


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ([A, B, C, f"Total;{ALL}"], "row 5, book_value: the total is 880.00, but the rows add up to 800.00"),
        (
            [f"Total des actions;{ALL}", A, C, D],
            "row 2, book_value: the total is 880.00, but the rows add up to 570.00",
        ),
        ([A, f"Sous-total;{AB}", C, D, f"Sous-total;{CD}"], "row 3, book_value: the total is 710.00"),
        ([A, C, "Omega;;"], "row 4, market_value: the cell is empty"),
    ],
)
def test_a_wrong_total_means_that_rows_are_missing(tmp_path, rows, words):
    assert words in refusal(read, tmp_path, "\n".join(["nom;vm;vnc", *rows]), layouts.HOLDINGS)


def test_totals_reach_across_the_pieces_of_a_large_file(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "PIECE_BYTES", 300)
    group = [f"S;H;40;{n}" for n in range(1, 41)]  # 820 in all

    def reserves(total):
        rows = ["nom;sexe;age;pm", f"Total;;;{total}", *group, "Total A;;;820", *group, ";;;820"]
        return [
            piece["reserve"].sum()
            for piece in read_pieces(folder_with(tmp_path, "\n".join(rows)), "t.csv", layouts.SAVINGS)
        ]

    assert len(pieces := reserves(1640)) > 1
    assert sum(pieces) == 1640
    assert "row 2, reserve: the total is 1,700.00" in refusal(reserves, 1700)
