"""The list of assets S.06.02, with made-up lines."""

import pandas as pd
from pytest import approx

import alm
from alm.fingerprint import fingerprint
from tests.support.cases import close, small_case
from tests.support.tables import refusal

SAVER = {"savings": [{"reserve": 900}]}
TITLES = {
    "C0040": "Asset ID Code",
    "C0090": "Asset held in unit linked and index linked contracts",
    "C0140": "Par amount",
    "C0160": "Acquisition value",
    "C0170": "Total Solvency II amount",
    "C0180": "Accrued interest",
    "C0200": "Issuer Name",
    "C0270": "Issuer Country",
    "C0280": "Currency",
    "C0290": "CIC",
    "C0340": "Credit quality step",
    "C0360": "Duration",
    "C0390": "Maturity date",
}
_ = None
ROWS = [
    ("OAT", 2, 200, 198, 201, 6 * 220 / 365, "State", "FR", "EUR", "FR11", 1, 7.2, "2034-05-25"),
    ("OAT", 2, 100, 103, 100.5, 3 * 220 / 365, "State", "FR", "EUR", "FR11", 1, 7.2, "2034-05-25"),
    ("EIB", 2, 50, 50, 48, 0, "Bank of the Union", "EU", "EUR", "LU12", 0, _, "2028-03-01"),
    ("CORP", 2, 100, 99, 101, 4 * 291 / 365, "Company A", "DE", "EUR", "DE21", "3a", 3.7, "2030-03-15"),
    ("FRN", 2, 100, 100, 100.4, 0.4, "Company B", "NL", "EUR", "NL21", 9, 0.12, "2031-02-15"),
    ("COVERED", 2, 60, 60, 58, 0, "Bank C", "FR", "EUR", "FR27", 0, _, "2027-10-01"),
    ("LISTED", 2, _, 80, 120, _, "Company D", "US", "USD", "US31", _, _, _),
    ("UNLISTED", 2, _, 30, 35, _, "Company E", "FR", "EUR", "XL31", _, _, _),
    ("UCITS", 2, _, 60, 70, _, "Manager", "FR", "EUR", "FR41", _, _, _),
    ("OFFICE", 2, _, 70, 90, _, _, "FR", "EUR", "XT91", _, _, _),
    ("BANK", 2, 40, _, 40, _, "Bank C", "FR", "EUR", "XT72", 2, _, _),
    ("DOLLARS", 2, 8, _, 8, _, "Bank C", "FR", "USD", "XT72", 2, _, _),
    ("NOTE", 2, 25, 25, 24, 0, "Bank C", "FR", "EUR", "XL51", 2, _, "2030-01-01"),
    ("UNITS", 1, _, 500, 555, _, "Manager", "FR", "EUR", "FR41", _, _, _),
]
LIST = pd.DataFrame(ROWS, columns=list(TITLES))


def listed(folder, table=LIST, settings=(), **tables):
    inventory = {"inventory": table.to_dict("records")}
    return small_case(folder, SAVER | inventory | tables, {"assets.cash": 0} | dict(settings))


def test_each_line_is_classed_by_its_code_and_none_is_lost(tmp_path):
    case = listed(tmp_path)
    assets, text = case.assets, " ".join(case.warnings)
    assert case.opening_assets == approx(LIST["C0170"].sum() - 555)
    held = {"bonds": 608.9, "equities": 179, "property": 90, "investment_funds": 78, "derivatives": 0, "cash": 40}
    assert assets.by_class("market_value") == approx(held)
    bonds = assets.bonds.set_index("id")
    assert bonds["type"].tolist() == ["government", "government", "corporate", "corporate", "covered"]
    assert bonds["coupon"][["OAT", "EIB", "CORP"]].tolist() == approx([0.03, 0, 0.04])
    assert bonds["book_value"]["OAT"] == approx(301 + 9 * 220 / 365)
    assert (bonds["floating"].tolist(), bonds["rating"].tolist()) == ([0, 0, 0, 1, 0], ["1", "0", "3", "", "0"])
    assert "row 14: CIC 51, worth 24: it cannot be projected, and is type 2 equity" in text
    assert "row 15: 555 is held for unit-linked contracts" in text
    assert "row 10: 70 is not looked through" in text
    assert "acquisition values stand in" in text
    figures = close(
        alm.load_case(tmp_path, {"assets.cash": 0, "outputs.parts": ["solvency"], "fund.terminal_gain_share": 0})
    )
    charges = [figures[f"bscr.market.{name}"] for name in ("equity.type1", "equity.type2", "property", "currency")]
    assert charges == approx([0.39 * 120, 0.49 * (35 + 70 + 24), 0.25 * 90, 0.25 * 128])


def test_it_reads_the_same_by_titles_under_both_and_as_two_tables(tmp_path):
    expected = fingerprint(listed(tmp_path).assets)
    assert fingerprint(listed(tmp_path, LIST.rename(columns=TITLES)).assets) == expected
    with pd.ExcelWriter(tmp_path / "list.xlsx") as book:
        for sheet, table in (
            ("positions", LIST.iloc[:, :6]),
            ("assets", LIST.drop(columns=LIST.columns[1:6]).drop_duplicates()),
        ):
            head = pd.DataFrame([[TITLES[code] for code in table], list(table)], columns=table.columns)
            pd.concat([head, table]).to_excel(book, sheet_name=sheet, index=False, header=False, startrow=2)
    sheets = [{"file": "list.xlsx", "sheet": name} for name in ("positions", "assets")]
    case = alm.load_case(tmp_path, {"assets.cash": 0, "assets.inventory": sheets})
    for name, table in listed(tmp_path).assets.tables().items():
        pd.testing.assert_frame_equal(case.assets.tables()[name].reset_index(drop=True), table.reset_index(drop=True))


def test_a_row_of_ones_own_replaces_that_of_the_list(tmp_path):
    case = listed(
        tmp_path, investment_funds=[{"id": "ucits", "market_value": 70, "book_value": 65, "equities": 1, "type": 1}]
    )
    assert case.opening_assets == approx(LIST["C0170"].sum() - 555)
    assert case.assets.equities.groupby("type")["market_value"].sum().to_dict() == approx({"type1": 190, "type2": 59})


def test_ring_fenced_funds_take_their_own_lines_and_cash(tmp_path):
    table = LIST.assign(C0070=["a", "b"] * 7)
    tables = {"savings": [{"reserve": 400, "fund": name} for name in "ab"]}
    case = listed(tmp_path, table, {"funds": {"a": {"cash": 1}, "b": {}}}, **tables)
    held = table[table["C0090"] == 2].groupby("C0070")["C0170"].sum() + pd.Series({"a": 1, "b": 0})
    assert {name: own.opening_assets for name, own in case.ring_fenced().items()} == approx(held.to_dict())
    assert alm.value(case).passed
    assert "row 3, fund: 'b' is not named" in refusal(alm.load_case, tmp_path, {"assets.cash": 0, "funds": {"a": {}}})


def test_units_are_known_in_french_too_and_an_unknown_word_is_refused(tmp_path):
    words = {1: "En unités de compte ou indexés", 2: "Ni en unités de compte, ni indexés"}
    case = listed(tmp_path, LIST.assign(C0090=LIST["C0090"].map(words)))
    assert case.opening_assets == approx(LIST["C0170"].sum() - 555)
    assert "row 2, unit_linked: 'x91'" in refusal(listed, tmp_path, LIST.assign(C0090="x91"))


def test_positions_of_one_id_keep_what_tells_them_apart(tmp_path):
    share = {"C0040": "A", "C0290": "FR31", "C0145": 2, "C0280": "EUR"}
    cash = share | {"C0040": "B", "C0290": "XT72", "C0340": 5}
    rows = [
        share | {"C0170": 10, "C0145": 1},
        share | {"C0170": 90},
        cash | {"C0170": 7},
        cash | {"C0170": 3, "C0280": "USD"},
    ]
    case = listed(tmp_path, pd.DataFrame(rows))
    assert case.assets.equities.groupby("type")["market_value"].sum().to_dict() == {"long_term": 10, "type1": 90}
    assert (case.assets.cash, case.assets.by_class("market_value")["investment_funds"]) == (7, 3)
    assert "rows 4, 5: all cash is taken to be at one bank" in " ".join(case.warnings)
