"""Each kind of table, in made-up samples, reads the same however it is saved."""

from datetime import date

import numpy as np
import pytest

from alm.case import layouts
from alm.curves.curve import Curve
from alm.files.tables import read_table
from alm.loading.assets.inventory import read_inventory
from alm.loading.assets.tpt import read_portfolios
from alm.loading.curves import read_curve
from alm.loading.lapses import read_lapses
from alm.loading.life_tables import read_life_table
from alm.loading.ppe import read_vintages
from alm.loading.scenario_tables import read_array
from alm.settings.sources import CurveSource
from alm.studies.calibration.inputs.histories import read_history
from alm.studies.calibration.inputs.quotes import read_bonds, read_calls, read_swaptions
from alm.studies.monitoring.inputs import OBSERVATIONS
from alm.studies.movement.inputs import read_actual_flows
from tests.support.tables import TODAY, folder_with

BORN = date(1961, 7, 14)


def columns(layout, *names):
    return lambda folder: read_table(folder, "t.csv", layout)[list(names)]


KINDS = {  # a reader, the rows, and the numbers that it must give
    "savings": (
        columns(layouts.SAVINGS, "age", "reserve"),
        [["sex", "birth_date", "reserve"], ["M", BORN, 10.5], ["F", date(1980, 1, 2), 7]],
        [64, 10.5, 45, 7],
    ),
    "units": (columns(layouts.UNIT_LINKED, "reserve"), [["sex", "age", "reserve"], ["F", 30, 2.5]], [2.5]),
    "annuities": (
        columns(layouts.ANNUITIES, "annuity", "spouse_age"),
        [["sex", "age", "annuity", "spouse_birth_date"], ["M", 70, 1.5, BORN]],
        [1.5, 64],
    ),
    "deferred": (
        columns(layouts.DEFERRED_ANNUITIES, "annuity"),
        [["sex", "age", "annuity", "retirement_age"], ["M", 50, 1.5, 64]],
        [1.5],
    ),
    "covers": (
        columns(layouts.COVERS, "death_capital", "term"),
        [["sex", "age", "death_capital", "maturity_date"], ["F", 50, 9.5, date(2030, 12, 15)]],
        [9.5, 5],
    ),
    "bonds": (
        lambda f: read_table(f, "t.csv", layouts.BONDS).pipe(
            lambda t: [t["coupon"], t["maturity_date"].dt.day_of_year]
        ),
        [["nominal", "coupon", "maturity_date", "market_value", "book_value"], [9, 0.02, date(2035, 11, 25), 8.5, 9]],
        [0.02, 329],
    ),
    "investment funds": (
        columns(layouts.INVESTMENT_FUNDS, "bonds", "duration"),
        [["id", "market_value", "book_value", "bonds", "duration"], ["f", 10.5, 9, 0.75, 4.5]],
        [0.75, 4.5],
    ),
    "derivatives": (
        columns(layouts.DERIVATIVES, "strike", "maturity", "market_value"),
        [
            ["kind", "notional", "strike", "maturity", "market_value"],
            ["payer_swap", 100, 0.03, date(2030, 12, 31), -1.5],
        ],
        [0.03, 5, -1.5],
    ),
    "tripartite template": (
        lambda f: read_portfolios(f, ["t.csv"])["F"].lines.pipe(lambda t: [t["coupon"], t["maturity_date"].dt.day]),
        [
            ["1_Portfolio_id", "12_CIC_code", "24_Market_valuation_(B)", "33_Coupon_rate", "39_Maturity_date"],
            ["f", "fr11", 10.5, 2.5, date(2035, 11, 25)],
        ],
        [0.025, 25],
    ),
    "list of assets": (
        lambda f: read_inventory(f, ["t.csv"], Curve(np.zeros(1)), []).lines[["market_value", "coupon"]],
        [["C0040", "C0140", "C0170", "C0180", "C0290", "C0390"], ["a", 100, 99.5, 1.84, "fr11", date(2035, 6, 30)]],
        [97.66, 0.0365],
    ),
    "holdings": (columns(layouts.HOLDINGS, "book_value"), [["market_value", "book_value"], [1.5, 2.5]], [2.5]),
    "curve": (
        lambda folder: read_curve(folder, CurveSource(file="t.csv")).rates,
        [["maturity", "rate"], [1, 0.02], [2, 0.03]],
        [0.02, 0.03],
    ),
    "swaps": (columns(layouts.SWAPS, "rate"), [["tenor", "rate"], [1, 0.02], [2, 0.03]], [0.02, 0.03]),
    "lapses": (lambda f: read_lapses(f, "t.csv").rates, [["seniority", "rate"], [0, 0.01], [1, 0.05]], [0.01, 0.05]),
    "life table": (lambda f: read_life_table(f, "t.csv").rates[0, :2], [["age", "lx"], [0, 2.5], [1, 2]], [0.2, 1]),
    "generations": (
        lambda folder: read_life_table(folder, "t.csv").rates[:, 0],
        [["age", 1950, 1951], [0, 10, 10], [1, 8, 9.5]],
        [0.2, 0.05],
    ),
    "ppe": (lambda f: read_vintages(f, "t.csv", TODAY)[-2:], [["year", "amount"], [2025, 1.5], [2024, 4]], [4, 1.5]),
    "wide scenarios": (
        lambda folder: read_array(folder, "t.csv", "equity", ["year"]),
        [["scenario", 0, 1], [1, 1, 1.25], [2, 1, 0.75]],
        [1, 1.25, 1, 0.75],
    ),
    "long scenarios": (
        lambda folder: read_array(folder, "t.csv", "equity", ["year"]),
        [["scenario", "date", "value"], [1, TODAY, 1], [1, date(2026, 12, 31), 1.25]],
        [1, 1.25],
    ),
    "history": (
        lambda folder: read_history(folder, "equity=t.csv", None).values,
        [["date", "close"], *([date(2024, month, 28), month + 0.5] for month in range(1, 11))],
        np.arange(1, 11) + 0.5,
    ),
    "swaptions": (
        lambda folder: read_swaptions(folder, "t.csv", False, None),
        [["tenor \\ expiry", "1y", "2y"], ["5y", 0.007, 0.008]],
        [1, 5, 0.007, 2, 5, 0.008],
    ),
    "bond prices": (
        lambda f: read_bonds(f, "t.csv", None),
        [["price", "coupon", "maturity"], [98.5, 0.02, 4]],
        [0.985, 0.02, 4],
    ),
    "calls": (lambda f: read_calls(f, "t.csv", None), [["expiry", "volatility"], ["6m", 0.25]], [0.5, 0.25]),
    "flows": (
        lambda folder: [read_actual_flows(folder, "t.csv")["deaths"]],
        [["kind", "amount"], ["deaths", 1.5], ["lapses", 2]],
        [1.5],
    ),
    "observations": (columns(OBSERVATIONS, "equity"), [["date", "equity"], [date(2026, 1, 31), 0.9]], [0.9]),
}


def saved(rows, separator=",", day="%Y-%m-%d", case=str, title="", gap="\n", encoding="utf-8"):
    def written(cell):
        if isinstance(cell, date):
            return cell.strftime(day)
        return str(cell).replace(".", ",") if separator == ";" else case(str(cell))

    return (title + gap.join(separator.join(map(written, row)) for row in rows) + gap).encode(encoding)


FORMS = {
    "French": {"separator": ";", "day": "%d/%m/%Y", "title": "Données fictives, à l'essai\r\n", "encoding": "cp1252"},
    "upper case, tabs, UTF-16": {"separator": "\t", "case": str.upper, "day": "%d-%b-%Y", "encoding": "utf-16"},
    "bars and empty rows": {"separator": "|", "day": "%Y%m%d", "gap": "\r\n\r\n", "title": "\nMade up\n\n"},
    "a mark and a title": {"case": str.title, "day": "%d.%m.%Y", "title": "Made up,,\n", "encoding": "utf-8-sig"},
}


@pytest.mark.parametrize("kind", KINDS)
def test_a_table_reads_the_same_however_it_is_saved(tmp_path, kind):
    reader, rows, expected = KINDS[kind]
    for name, form in FORMS.items():
        found = np.ravel(np.asarray(reader(folder_with(tmp_path, saved(rows, **form)))))
        np.testing.assert_allclose(found.astype(float), expected, rtol=1e-12, err_msg=name)
