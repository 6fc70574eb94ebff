"""A table gives the clean file's result however it was saved, or a message that names the cause."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

import alm
from alm.case import layouts
from alm.files.folder import CaseFolder
from alm.files.tables import read_table
from alm.loading.life_tables import read_life_table, read_mortality, regulatory_table
from alm.settings.sources import MortalitySource
from tests.support.cases import EURO_FUND, copy_case

QUICK = {"scenarios.count": 2}
FRENCH = {
    "sex": "Sexe", "age": "Âge ", "seniority": "Ancienneté", "count": "NB_CONTR",
    "reserve": "PM (€)", "guaranteed_rate": "TMG",
    "profit_share": "Taux PB", "fee": "chgt_enc", "term": "Terme", "market_value": "Val marché",
    "book_value": "VNC",
    "maturity": " Maturité", "rate": "Taux",
}  # fmt: skip
RATES, AMOUNTS = ("guaranteed_rate", "profit_share", "fee", "coupon", "rate"), ("reserve", "market_value", "book_value")


def french(table, space="\u00a0"):
    def written(name, x):
        if pd.isna(x) or isinstance(x, str):
            return "" if pd.isna(x) else {"M": "H"}.get(x, x)
        if name in RATES:
            return f"{x * 100:.10g}{space}%".replace(".", ",")
        return f"{x:,.15g}".replace(",", space).replace(".", ",") + (f"{space}€" if name in AMOUNTS else "")

    return pd.DataFrame({FRENCH.get(name, name): [written(name, x) for x in column] for name, column in table.items()})


def cluttered(table, path):
    totals = pd.DataFrame(
        [{table.columns[0]: "Total"} | {name: table[name].sum() for name in AMOUNTS if name in table}]
    )
    rows = pd.concat([table.astype(object), totals], ignore_index=True).to_csv(sep=";").splitlines()
    path.write_text("\r\n".join(["Arrêté du 31/12/2025", "", *rows[:2], "", ";" * rows[0].count(";"), *rows[2:], ""]))


FORMS = {
    "windows": lambda table, path: french(table).to_csv(path, sep=";", index=False, encoding="cp1252"),
    "utf-16 with tabs": lambda table, path: french(table, "\u202f").to_csv(
        path, sep="\t", index=False, encoding="utf-16"
    ),
    "quoted with a mark": lambda table, path: french(table, " ").to_csv(path, index=False, encoding="utf-8-sig"),
    "cluttered": cluttered,
    "excel": lambda table, path: table.to_excel(
        path.open("wb"), startrow=2, startcol=1, index=False, engine="xlsxwriter"
    ),
    "parquet": lambda table, path: table.to_parquet(path),
}


def best_estimate(folder, changes=()):
    return alm.value(alm.load_case(folder, QUICK | dict(changes)))["best_estimate"]


@pytest.mark.parametrize("form", FORMS)
def test_every_table_saved_in_another_form_gives_the_same_best_estimate(tmp_path, form):
    folder = copy_case(EURO_FUND, tmp_path)
    for path in folder.glob("*.csv"):
        FORMS[form](pd.read_csv(path), path)
    (folder / "case.yaml").write_text(
        "# Arrêté\n" + (folder / "case.yaml").read_text(), encoding="utf-16" if "16" in form else "cp1252"
    )
    assert best_estimate(folder) == approx(best_estimate(EURO_FUND), rel=1e-12)


def test_dates_and_a_mapping_stand_for_ages_and_terms(tmp_path):
    table = pd.read_csv(EURO_FUND / "savings.csv")
    dated = table.drop(columns=["age", "seniority", "term", "reserve", "profit_share"]).assign(
        naissance=[f"14/07/{2025 - age}" for age in table["age"]],
        date_effet=[f"{2025 - years}-12-31" for years in table["seniority"]],
        echeance=["" if np.isnan(years) else f"31/12/{2025 + years:.0f}" for years in table["term"]],
        keur=table["reserve"] / 1000,
    )
    dated.to_csv(tmp_path / "dated.csv", index=False)
    columns = {"birth_date": "Naissance", "reserve": {"column": "keur", "scale": 1000}, "profit_share": 0.9}
    source = {"liabilities.savings": {"file": str(tmp_path / "dated.csv"), "columns": columns}}
    assert best_estimate(EURO_FUND, source) == approx(best_estimate(EURO_FUND), rel=1e-12)


def holdings(folder, text):
    (folder / "t.csv").write_text(text)
    return read_table(CaseFolder(folder), "t.csv", layouts.HOLDINGS)["market_value"].tolist()


@settings(max_examples=150, deadline=None, derandomize=True, database=None)
@given(
    cents=st.lists(st.integers(0, 10**12), min_size=1, max_size=5),
    marks=st.sampled_from([("", "."), ("", ","), (" ", ","), ("\u202f", ","), (".", ","), (",", "."), ("'", ".")]),
    decimals=st.sampled_from([0, 2, 3]),
)
def test_a_number_is_read_right_or_refused(tmp_path_factory, cents, marks, decimals):
    values = [round(amount / 100, decimals) for amount in cents]
    cells = [f"{value:,.{decimals}f}".translate({44: marks[0], 46: marks[1]}) for value in values]
    text = "vm;vnc\n" + "".join(f"{cell};0{marks[1]}5\n" for cell in cells)
    try:
        assert holdings(tmp_path_factory.mktemp("n"), text) == values
    except alm.InputError as refusal:
        assert "two ways" in str(refusal)
        assert decimals != 2


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("id,market_value,book_value\na,1,5,2\n", "row 2: 4 cells"),
        ("id,market_value,book_value\n", "the table has no rows"),
        ("id,market_value,book_value", "the table has no rows"),
        ("id,market_value,book_value\na\0,1,2\n", "line 2 holds a null character"),
        ("id;vm;vnc\na;1.234;2,5\n", "row 2, market_value: '1.234'"),
        ("id;vm;vnc\na;10;1\nb;10;1\nTotal;30;2\n", "the rows add up to 20.00"),
        ("id;vm;vm;vnc\na;1;2;3\n", "appears twice"),
        ("id;vm;vnc;curency\na;1;2;USD\n", "Is it 'curency'?"),
        ("id;vm %;vnc\na;1;2\n", "percent or decimals?"),
        ("", "empty"),
    ],
)
def test_what_could_be_misread_is_refused(tmp_path, text, words):
    with pytest.raises(alm.InputError) as refusal:
        holdings(tmp_path, text)
    assert words in str(refusal.value)


def test_a_totals_row_without_a_label_is_not_counted_twice(tmp_path):
    assert holdings(tmp_path, "id,vm,vnc\na,10,1\nb,20,2\n,30,3\n") == [10, 20]


@pytest.mark.parametrize("text", ["a: " + "[" * 99 + "]" * 99, "a: &a [*a]", "a: !!python/name:os.getcwd"])
def test_a_case_file_cannot_fill_the_memory_or_run_code(tmp_path, text):
    (tmp_path / "case.yaml").write_text(text)
    with pytest.raises(alm.InputError, match=r"levels|constructor"):
        alm.load_case(tmp_path)


def test_assets_short_of_the_provisions_draw_a_warning():
    assert any("do not cover" in warning for warning in alm.load_case(EURO_FUND, {"assets.cash": -1e8}).warnings)


@pytest.mark.parametrize(
    ("file", "name", "tolerance"),
    [
        ("mortality/xtbml/t1580.xml", "TH00-02", 1e-5),
        ("mortality/xtbml/t1577.xml", "TGF05", 1e-12),
        ("field/bamouni/th_dc_00_02.csv", "TH00-02", 1e-5),
    ],
)
def test_other_layouts_of_the_regulatory_tables(data, file, name, tolerance):
    np.testing.assert_allclose(
        read_life_table(CaseFolder(data), file).rates, regulatory_table(name).rates, atol=tolerance
    )


def test_age_shifts_follow_their_bands(tmp_path):
    (tmp_path / "s.csv").write_text(
        "table,age_from,age_to,shift\nTH00-02,0,60,-10\nTH00-02,61,120,-3\nTF00-02,0,120,1\n"
    )
    tables = read_mortality(
        CaseFolder(tmp_path), MortalitySource(male="TH00-02", female="TF00-02", age_shifts="s.csv"), 2025
    )
    assert tables.male.rates[0, [60, 61]] == approx(regulatory_table("TH00-02").rates[0, [50, 58]])


def test_the_valuation_date_may_be_day_first():
    assert str(alm.load_case(EURO_FUND, {"valuation_date": "01/04/2026"}).settings.valuation_date) == "2026-04-01"


def test_a_file_in_two_encodings_is_refused(tmp_path):
    (tmp_path / "t.csv").write_bytes("id;vm;vnc\né;1;1\n".encode() + "è;2;2\n".encode("cp1252"))
    with pytest.raises(alm.InputError, match="line 2 is in UTF-8"):
        read_table(CaseFolder(tmp_path), "t.csv", layouts.HOLDINGS)
