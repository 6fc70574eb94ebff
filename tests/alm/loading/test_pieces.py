"""A table that is read in pieces gives what it gives whole."""

import pandas as pd
import pytest

import alm
from alm.files import limits
from alm.fingerprint import fingerprint
from tests.support.cases import EURO_FUND, copy_case

SAVINGS = pd.read_csv(EURO_FUND / "savings.csv", dtype={"term": "Int64"})


@pytest.fixture
def load(tmp_path, monkeypatch):
    """Reads those bytes as the savings, in pieces of about forty rows."""
    monkeypatch.setattr(limits, "PIECE_BYTES", 2000)
    monkeypatch.setattr(limits, "PIECE_ROWS", 40)
    folder = copy_case(EURO_FUND, tmp_path)

    def read(content, **settings):
        (folder / "savings.csv").write_bytes(content if isinstance(content, bytes) else content.encode())
        return alm.load_case(folder, settings)

    return read


def with_totals(missing=0):
    return pd.concat([SAVINGS, pd.DataFrame([{"id": "Total", "reserve": SAVINGS["reserve"].sum() + missing}])])


WHOLE = alm.load_case(EURO_FUND).model_points["savings"]
FORMS = {
    "plain": SAVINGS.to_csv(index=False),
    "French, with a title": (
        "Épargne\r\n" + SAVINGS.to_csv(index=False, sep=";", decimal=",", lineterminator="\r\n")
    ).encode("cp1252"),
    "line ends in quotes": SAVINGS.assign(note='two\nlines, "quoted"').to_csv(index=False),
    "totals": with_totals().to_csv(index=False) + "\n\n",
    "UTF-16": SAVINGS.to_csv(index=False).encode("utf-16"),
    "Parquet": SAVINGS.to_parquet(),
}


@pytest.mark.parametrize("form", FORMS)
def test_the_pieces_make_the_whole(load, form):
    assert fingerprint(load(FORMS[form]).model_points["savings"]) == fingerprint(WHOLE)


def test_a_problem_in_a_later_piece_has_its_row_in_the_file(load):
    with pytest.raises(alm.InputError, match=r"(?s)row 152, fee: 6 would be 600%.*rows from 1\d\d on were not checked"):
        load(SAVINGS.assign(fee=SAVINGS["fee"].mask(SAVINGS.index == 150, 6)).to_csv(index=False))


def test_an_id_may_not_come_again_in_another_piece(load):
    with pytest.raises(alm.InputError, match="row 192, id: an earlier row has the same"):
        load(SAVINGS.assign(id=SAVINGS["id"].mask(SAVINGS.index == 190, "S1")).to_csv(index=False))


def test_a_total_is_that_of_all_pieces(load):
    with pytest.raises(alm.InputError, match="the total is"):
        load(with_totals(missing=5000).to_csv(index=False))


def test_a_point_cannot_be_decimal_in_one_piece_and_thousands_in_another(load):
    reserves = ["1.234"] * 150 + ["1.234.567"] * (len(SAVINGS) - 150)
    with pytest.raises(alm.InputError, match=r"reserve: by row .*, a mark has meant decimals and thousands"):
        load(SAVINGS.assign(reserve=reserves).to_csv(index=False))


def test_digits_of_other_scripts_are_no_number(load):
    with pytest.raises(alm.InputError, match=r"row 2, age: .* is not a number"):
        load(SAVINGS.assign(age=["\uff17\uff16", *SAVINGS["age"][1:]]).to_csv(index=False))
