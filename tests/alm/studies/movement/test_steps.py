"""Which step each input falls in, and what time alone does."""

import pandas as pd
import pytest
from pytest import approx

import alm
from alm.files.folder import CaseFolder
from alm.rolling.fraction import as_expected
from alm.studies.movement.inputs import on_method_of, read_actual_flows
from alm.studies.movement.steps import STEPS, chain
from tests.support.cases import EURO_FUND, copy_case, small_case

SMALL = {"scenarios.count": 32, "horizon": 12}


def surplus(case):
    figures = alm.value(case)
    return figures["best_estimate"], figures["assets"] - figures["best_estimate"]


def moves(old, new, folder, actual=()):
    """Of the best estimate and the surplus, by step."""
    steps = chain(on_method_of(new, old.origin.settings, CaseFolder(folder)), new, dict(actual))
    values = pd.DataFrame([surplus(case) for case in (old, *steps.cases.values())], ["opening", *STEPS])
    return values.diff()[1:].set_axis(["best_estimate", "surplus"], axis=1)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = copy_case(EURO_FUND, tmp_path_factory.mktemp("movement"))
    savings, bonds, curve = (pd.read_csv(folder / f"{name}.csv") for name in ("savings", "bonds", "curve"))
    savings[5:].to_csv(folder / "fewer.csv", index=False)
    pd.concat([savings, savings[:5].assign(id=[f"new{n}" for n in range(5)])]).to_csv(folder / "more.csv", index=False)
    bonds.assign(market_value=bonds["market_value"] * 0.98).to_csv(folder / "cheaper.csv", index=False)
    curve.assign(rate=curve["rate"] + 0.005).to_csv(folder / "higher.csv", index=False)
    return folder


@pytest.mark.parametrize(
    ("key", "value", "step"),
    [
        ("scenarios.seed", 8, "model"),
        ("horizon", 14, "model"),
        ("liabilities.savings", "fewer.csv", "experience"),
        ("liabilities.savings", "more.csv", "new_business"),
        ("assumptions.lapse.structural", 0.08, "operating"),
        ("assumptions.mortality.male", "TH00-02", "operating"),
        ("stress.expense_multiplier", 1.2, "operating"),
        ("assets.bonds", "cheaper.csv", "assets"),
        ("fund.target_rate.spread", 0.0, "assets"),
        ("fund.reinvestment_maturity", 40, "assets"),
        ("stress.equity_fall", 0.2, "assets"),
        ("curve.file", "higher.csv", "economic"),
        ("stress.curve_shift", 0.01, "economic"),
        ("scenarios.equity.volatility", 0.25, "economic"),
        ("scenarios.equity.dividend_yield", 0.04, "economic"),
    ],
)
def test_one_changed_input_puts_the_whole_movement_in_its_step(folder, key, value, step):
    table = moves(alm.load_case(folder, SMALL), alm.load_case(folder, SMALL | {key: value}), folder)
    assert table.loc[step].abs().min() > 100
    assert table.drop(step).abs().to_numpy().max() < 1e-5


@pytest.mark.parametrize("years", [0.25, 1, 1.5])
def test_time_alone_unwinds_the_best_estimate(tmp_path, years):
    case = small_case(tmp_path, {"savings": [{"reserve": 800, "guaranteed_rate": 0.01, "term": 8}]})
    whole, part = divmod(years, 1)
    grown = 1.03**whole * (1 + 0.03 * part)
    assert surplus(as_expected(case, years).case) == approx([amount * grown for amount in surplus(case)], rel=1e-12)


def test_a_quarter_with_a_surrender_and_a_sale(tmp_path):
    """At rates of zero, with a cost of 1% of the reserves in each of the two years of the horizon."""
    folders = [tmp_path / name for name in ("old", "new")]
    books = [[("a", 500), ("b", 300)], [("a", 500), ("c", 200)]]
    cash, days = (1000, 1000 - 2 - 290 + 210), ("2025-12-31", "2026-03-31")
    cases = []
    for folder, book, held, day in zip(folders, books, cash, days, strict=True):
        folder.mkdir()
        given = {"assets.cash": held, "valuation_date": day, "horizon": 2, "assumptions.expenses.on_reserve": 0.01}
        cases.append(small_case(folder, {"savings": [{"id": i, "reserve": r} for i, r in book]}, given, rate=0.0))
    table = moves(*cases, folders[0], {"lapses": 290, "new_premiums": 210})
    assert table.loc["experience"].tolist() == approx([-306, 16])
    assert table.loc["new_business"].tolist() == approx([204, 6])
    assert table.loc[["operating", "assets", "economic"]].abs().to_numpy().max() < 1e-9


def test_closings_in_the_wrong_order_and_unknown_flows_are_refused(folder):
    later = alm.load_case(folder, {"valuation_date": "2026-03-31"})
    with pytest.raises(alm.InputError, match="before the old one"):
        on_method_of(alm.load_case(folder), later.origin.settings, CaseFolder(folder))
    (folder / "flows.csv").write_text("kind,amount\nlapse,3\n")
    with pytest.raises(alm.InputError, match="row 2, kind: 'lapse' is not one of"):
        read_actual_flows(CaseFolder(folder), "flows.csv")
