"""Whatever the bytes, a parser gives a result or an InputError. ALM_FUZZ multiplies the number of tries."""

import io
import os
import random
import tracemalloc
from contextlib import suppress

import pandas as pd
import pytest
import xlsxwriter

from alm.case import layouts
from alm.errors import InputError
from alm.files import values
from alm.files.tables import read_table
from alm.loading.case_file import CaseFile
from alm.loading.curves import read_curve
from alm.loading.index_levels import levels
from alm.loading.life_tables import read_life_table
from alm.loading.scenario_tables import read_array
from alm.settings.root import Settings
from alm.settings.sources import CurveSource, TableFile
from alm.studies.calibration.inputs.histories import read_history
from alm.studies.calibration.inputs.quotes import read_swaptions
from tests.support.tables import folder_with, refusal

TIMES = int(os.environ.get("ALM_FUZZ", "1"))
SCRAPS = [
    *',;\t|\n\r"\'\0 .-%€!*:#\\/[]{}&~é', "", "\n\n", "Total", "0", "-1", "1e999", "9" * 25, "nan", "1,234", "2 ans",
    "31/02/2025", "0000-01-01", "9999-12-31", "\ufeff", "\u0663", "²", "!!int ", "!!timestamp ", "*a", "<<: ", "null",
]  # fmt: skip


def damaged(content, draw):
    for _ in range(draw.randint(1, 4)):
        lines, at = content.splitlines(keepends=True) or [b""], draw.randrange(len(content) + 1)
        line = draw.randrange(len(lines))
        content = draw.choice(
            [
                *[content[:at] + draw.choice(SCRAPS).encode() + content[at + draw.choice((0, 1, 4)) :]] * 5,
                content[:at] + draw.randbytes(1) + content[at + 1 :],
                content[:at],
                b"".join(lines[:line] + lines[line + 1 :]),
                b"".join([*lines[:line], draw.choice(lines), *lines[line:]]),
            ]
        )
    return content


def saved(method):
    getattr(pd.DataFrame({"id": ["a", "b"], "vm": [1.5, 2], "vnc": [3, 4]}), method)(content := io.BytesIO())
    return content.getvalue()


def table(layout, **source):
    return lambda folder: read_table(folder, TableFile(file="t.xml", **source), layout)


def index(folder):
    return levels(read_array(folder, "t.xml", "equity", ["year"]), "equity", None, 2)


def curves(folder):
    return read_array(folder, "t.xml", "zero_price", ["year", "maturity"])


def life_table(folder):
    (folder.root / "t.csv").write_bytes((folder.root / "t.xml").read_bytes())
    return read_life_table(folder, "t.csv")


def xtbml(year=1951):
    ages = "".join(
        f'<Axis t="{a}"><Axis><Y t="1950">0.{9 - a}</Y><Y t="{year}">0.{9 - a}</Y></Axis></Axis>' for a in (0, 1)
    )
    return f"<XTbML><Table><Values>{ages}</Values></Table></XTbML>"


CASE = """valuation_date: 2025-12-31
curve: {file: c.csv}
liabilities:
  savings: {file: s.csv, where: {day: 2025-12-31, kind: [a, 1]}, columns: {fee: {scale: 1%}}}
scenarios: &a {count: 8, include: []}
assumptions: {lapse: {structural: 2%}}
fund:
  ppe: 8e6
  target_rate: 0.02
"""
MONTHS = "".join(f"2024-{month:02};1{month},5;A\n" for month in range(1, 13))
SAMPLES = {  # all made up
    "savings": (
        table(layouts.SAVINGS),
        "Titre\nid;sexe;birth_date;pm;terme\n;;;€;ans\na;H;01/02/1960;1 000,5;2 ans\n"
        "b;F;1970-03-04;2;\nTotal;;;1002,5;\nSource : x",
    ),
    "filtered": (
        table(layouts.HOLDINGS, where={"k": ["A", 1, "2025-12-31"]}),
        "k,vm,vnc\nA,1,2\nA,2,5\nB,x,y\nA,3,7\n",
    ),
    "Prophet": (table(layouts.SAVINGS), "NUMLINES,2\n!,sex,age,pm\n*,M,40,1\n*,F,50,2\n##END##\n"),
    "workbook": (table(layouts.HOLDINGS), saved("to_excel")),
    "Parquet": (table(layouts.HOLDINGS), saved("to_parquet")),
    "curve": (
        lambda f: read_curve(f, CurveSource(file="t.xml")),
        "Au 31/12/2025\nmaturite;taux\n0;0\n6M;2,125%\n2;3%\n",
    ),
    "life table": (life_table, "Age;Génération;\n;1950;1951\n0;100;100\n1;90;95\n2;0;10\n"),
    "XTbML": (lambda folder: read_life_table(folder, "t.xml"), xtbml()),
    "case file": (lambda folder: CaseFile.at(folder.root / "t.xml").settings(Settings), CASE),
    "wide": (index, "scenario,0,1,2\n1,1,1.1,1.2\n2,1,0.9,0.8\n"),
    "bare": (index, "100;101,5;99\n100;98;97,5\n"),
    "across": (index, "annee,sim 1,sim 2\n2025,1,1\n2026,1.1,0.9\n"),
    "long": (index, "scenario,year,variable,value\n1,0,equity,1\n1,1,equity,1.1\n1,0,property,1\n"),
    "curves": (curves, "scenario,year,1Y,5Y\n1,0,0.01,0.02\n1,1,0.01,0.03\n"),
    "history": (lambda f: read_history(f, "equity=t.xml", None), f"Libellé;Indice;Codes\nPériode;;\n{MONTHS}"),
    "swaptions": (
        lambda f: read_swaptions(f, "t.xml", False, None),
        "Tenor\\Expiry,6M,2Y\n1Y,0.007,0.008\n5Y,0.006,\n",
    ),
}


@pytest.mark.filterwarnings("error::RuntimeWarning")
@pytest.mark.parametrize("kind", SAMPLES)
def test_a_damaged_file_is_read_or_refused(tmp_path, kind):
    read, sample = SAMPLES[kind]
    sample, draw = sample if isinstance(sample, bytes) else sample.encode(), random.Random(kind)
    read(folder_with(tmp_path, sample, "t.xml"))
    for _ in range(25 * TIMES):
        content = damaged(sample, draw)
        try:
            with suppress(InputError):
                read(folder_with(tmp_path, content, "t.xml"))
        except Exception as error:
            error.add_note(repr(content[:400]))
            raise


def test_any_cells_give_numbers_terms_and_dates_or_nothing():
    draw = random.Random(1)
    for _ in range(10 * TIMES):
        cells = pd.Series(["".join(draw.choices([*SCRAPS, *"0123456789"], k=draw.randint(0, 6))) for _ in range(50)])
        for found in (values.numbers(cells, True), values.numbers(cells, None), values.years_of(cells)):
            assert (found.isna() | (found.abs() < float("inf"))).all()
        assert len(values.dates(cells)) == len(cells)


def far_cell(place):
    with xlsxwriter.Workbook(content := io.BytesIO()) as book:
        sheet = book.add_worksheet()
        sheet.write_row("A1", ["vm", "vnc"])
        sheet.write(place, 1)
    return content.getvalue()


@pytest.mark.parametrize(
    ("read", "content", "words"),
    [
        (table(layouts.HOLDINGS), "vm,vnc" + ",x" * 1900 + "\n" + "1\n" * 20_000, "far fewer cells"),
        (table(layouts.HOLDINGS), "," * 50_000 + "vm\n1", "2,000 columns at most"),
        (table(layouts.HOLDINGS), far_cell("XFD1048576"), "sheet Sheet1: the cell XFD1048576 is far"),
        (table(layouts.HOLDINGS), far_cell("Z1048576"), "the cell Z1048576 is far"),
        (table(layouts.HOLDINGS), far_cell("XFD999"), "the cell XFD999 is far"),
        (curves, "scenario,year,maturity,value\n" + "".join(f"{n},{n},{n},1\n" for n in range(1, 1500)), "missing"),
        (SAMPLES["XTbML"][0], xtbml(2_000_000_000), "not ages and birth years"),
        (SAMPLES["XTbML"][0], '<!DOCTYPE x [<!ENTITY a "aa">]><x>&a;</x>', "document type"),
    ],
    ids=[
        "short rows",
        "many columns",
        "a far cell",
        "a low cell",
        "a wide cell",
        "a diagonal of scenarios",
        "a far generation",
        "entities",
    ],
)
def test_a_small_file_cannot_stand_for_a_huge_table(tmp_path, read, content, words):
    folder = folder_with(tmp_path, content, "t.xml")
    tracemalloc.start()
    try:
        assert words in refusal(read, folder)
        assert tracemalloc.get_traced_memory()[1] < 30e6
    finally:
        tracemalloc.stop()
