"""Every optional item of a closing at once: through the templates, a movement and an ORSA."""

import pandas as pd
import pytest
from pytest import approx

from alm.loading.case_file import CaseFile
from alm.store.folder import RunFolder
from alm.studies.movement.bridge import IF_ASKED_FOR
from alm.studies.movement.study import Movement
from alm.studies.orsa.study import Orsa
from tests.support.cases import small_case
from tests.support.runs import closing_of, sound

SAVER = {"reserve": 1000, "guaranteed_rate": 0.03, "profit_share": 0.5, "premium": 50, "premium_loading": 0.2}
TABLES = {
    "savings": [SAVER | {"id": "s", "fund": "plan"}],
    "annuities": [{"id": "a", "annuity": 40, "technical_rate": 0.035, "fund": "general"}],
    "unit_linked": [{"id": "u", "reserve": 100, "fee": 0.001, "fund": "general", "death_floor": 120}],
}
PLAIN = {
    "assets.cash": 0,
    "horizon": 6,
    "fund.tax_rate": 0.25,
    "funds": {"plan": {"cash": 1600, "ppe": 80}, "general": {"cash": 900}},
    "assumptions.expenses.per_policy": 2,
    "outputs.parts": ["solvency"],
    "orsa": {"years": 3, "stresses": [], "new_business": {"liabilities": {"savings": "savings.csv"}, "loading": 0.03}},
}
ITEMS = {
    "funds.plan": {"cash": 1600, "ppe": 80, "ring_fenced": True, "ppe_years": 15},
    "reinsurance": {"all": {"share": 0.2, "rating": "A"}, "more": {"share": 0.3, "rating": "BBB", "deposit": True}},
    "solvency": {"surplus_funds": 0.7, "future_profits": "plan", "epifp": True, "transitional": {"difference": 160}},
    "statutory": {"tme": 0.01},
}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    small_case(folder := tmp_path_factory.mktemp("items"), TABLES, PLAIN, death_rate=0.05)
    return folder


def test_a_movement_explains_each_item_with_nothing_left(folder):
    sound(closing_of(folder, PLAIN | {"solvency.transitional": {"difference": 160, "share": 0.4375}}), folder / "old")
    later = {"valuation_date": "2026-03-31", "outputs.parts": ["solvency", "embedded_value", "ifrs"]}
    new = {name: own["value"] for name, own in sound(closing_of(folder, PLAIN | ITEMS | later), folder / "new").items()}
    assert (
        new["own_funds"]
        == approx(new["statutory_own_funds"] + new["to_own_funds"])
        == approx(new["mcev"] + new["bridge"])
    )
    sound(Movement(RunFolder.at(folder / "old"), RunFolder.at(folder / "new")), folder / "movement")
    table = pd.read_csv(folder / "movement/movement.csv").set_index("step")
    for name in IF_ASKED_FOR:
        assert table.loc["closing", name] == approx(new[name]) and new[name] > 0, name
        assert table.loc["unexplained", name] == 0 and table[name].iloc[:-1].sum() == approx(new[name])
    assert table.loc["expected", "transitional_deduction"] == approx(-10)
    assert table.loc["assets", "transitional_deduction"] == 0
    assert table.loc["assets", "surplus_funds"] == approx(0.7 * 80)


def test_an_orsa_carries_each_item_forward(folder):
    sound(Orsa(CaseFile.at(folder, PLAIN | ITEMS | {"solvency.transitional.share": 0.375})), folder / "orsa")
    table = pd.read_csv(folder / "orsa/orsa.csv")
    assert table["transitional_deduction"].tolist() == approx([60, 50, 40, 30])
    assert table["surplus_funds"].tolist() == approx([56] * 4)
    assert (table[list(IF_ASKED_FOR)] > 0).all(axis=None) and table["reinsurance_recoverables"].is_monotonic_increasing
