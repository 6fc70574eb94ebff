"""One made-up extract holds several tables."""

from datetime import date

import pytest

import alm
from alm.case import layouts
from alm.files import limits
from alm.files.tables import read_pieces
from alm.settings.sources import TableFile
from tests.support.cases import EURO_FUND
from tests.support.tables import folder_with, read, refusal

EXTRACT = """Date d'arrêté;Canton;Catégorie;Code;Notation;Coté;vm;vnc
31/12/2025;euro;Actions cotées;010;A+;Oui;1;1
31/12/2025;euro;OPCVM;8;A-;Non;20;20
30/09/2025;euro;Actions cotées;010;A+;Oui;300;300
31/12/2025;perp;Immobilier;2,5;A;Non;4000;4000
31/12/2025;perp;Swap;0;A;Non;n.d.;-5
"""


@pytest.mark.parametrize(
    ("where", "expected"),
    [
        ({"categorie": "ACTIONS COTEES"}, [1, 300]),
        ({"Catégorie": ["opcvm", "Immobilier"]}, [20, 4000]),
        ({"date_d_arrete": date(2025, 12, 31), "fund": "euro"}, [1, 20]),
        ({"Date d'arrêté": "30 sept. 2025"}, [300]),
        ({"code": [10, 2.5]}, [1, 300, 4000]),
        ({"notation": "A-"}, [20]),
        ({"cote": True}, [1, 300]),
    ],
)
def test_rows_are_picked_by_any_column_and_the_others_are_not_checked(tmp_path, where, expected):
    assert read(tmp_path, EXTRACT, layouts.HOLDINGS, where=where)[0]["market_value"].tolist() == expected


@pytest.mark.parametrize(
    ("where", "words"),
    [
        ({"categori": "OPCVM"}, "Did you mean 'Catégorie'?"),
        ({"categorie": "Action"}, "no row has 'Action' in categorie. It holds: Actions cotées, OPCVM"),
        ({"categorie": "OPCVM", "canton": "perp"}, "no row meets all the conditions"),
    ],
)
def test_a_filter_that_picks_nothing_is_refused(tmp_path, where, words):
    assert words in refusal(read, tmp_path, EXTRACT, layouts.HOLDINGS, where=where)


def test_what_a_filter_may_have_missed_draws_a_warning(tmp_path):
    _, warnings = read(tmp_path, "k;vm;vnc\nA;1;1\n;2;2\n", layouts.HOLDINGS, where={"k": ["A", "Z"]})
    assert "no row has 'Z'" in warnings
    assert "row 3: left out, for an empty cell" in warnings


def test_so_does_a_word_that_is_nearly_the_one_wanted(tmp_path):
    _, warnings = read(tmp_path, "k;vm;vnc\nAction;1;1\nActions;2;2\n", layouts.HOLDINGS, where={"k": "Action"})
    assert "'Actions', first in row 3, is left out" in warnings


def test_columns_that_we_read_may_pick_the_fund_and_the_class(tmp_path):
    (tmp_path / "x.csv").write_text("canton,type,vm,vnc\nEURO,ACTION,5,5\nEURO,OBLIGATION,6,6\nPERP,ACTION,7,7\n")
    source = {"file": str(tmp_path / "x.csv"), "where": {"canton": "EURO", "type": "ACTION"}}
    equities = alm.load_case(EURO_FUND, {"assets.equities": source}).assets.equities
    assert equities[["fund", "type", "market_value"]].to_numpy().tolist() == [["", "", 5]]


def test_rows_of_another_date_draw_a_warning(tmp_path):
    _, warnings = read(tmp_path, EXTRACT, layouts.HOLDINGS, where={"canton": "euro"})
    assert "row 4, Date d'arrêté: it is of 2025-09-30" in warnings


def test_the_rows_left_out_still_show_what_a_point_means(tmp_path):
    text = "k;vm;vnc\nA;900.000;800.000\nB;1.200.000;1.100.000\n"
    assert "two ways" in refusal(read, tmp_path, text, layouts.HOLDINGS, where={"k": "A"})


def test_a_filter_may_leave_whole_pieces_empty(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "PIECE_BYTES", 100)
    folder = folder_with(tmp_path, "k;vm;vnc\n" + "A;1;1\n" * 50 + "B;2;2\n" * 30 + "A;1;1\n" * 50)
    pieces = read_pieces(folder, TableFile(file="t.csv", where={"k": "B"}), layouts.HOLDINGS)
    assert sum(piece["market_value"].sum() for piece in pieces) == 60


def test_a_filter_may_be_set_on_the_command_line_and_a_code_is_not_octal(tmp_path):
    (tmp_path / "x.csv").write_text("code,vm,vnc\n010,5,5\n008,7,7\n")
    case = alm.load_case(EURO_FUND, [f"assets.equities={tmp_path / 'x.csv'}", "assets.equities.where.code=010"])
    assert case.assets.equities["market_value"].tolist() == [5]
