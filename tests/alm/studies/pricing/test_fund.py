"""A plan on the core: against closings that a user writes by hand, and against closed forms."""

import numpy as np
import pandas as pd
import pytest
import yaml
from pytest import approx

import alm
from alm.studies.closing.stages import central_valuation
from alm.studies.pricing.accounts import CAPITAL_AND_TAX, central_run
from alm.studies.pricing.fund import joined, prepared, projector
from alm.studies.pricing.inputs.load import load_pricing
from alm.studies.pricing.levers import levers
from alm.studies.pricing.markets import source_of
from alm.studies.pricing.model_points import at_the_start
from alm.studies.pricing.solvency import best_estimate, closing_at
from alm.studies.pricing.study import value_quote
from tests.alm.studies.pricing.test_projection import FULL, VARIANTS, drawn_members
from tests.support.cases import EXAMPLE
from tests.support.plans import IMMORTAL_SAVERS, small_plan
from tests.support.runs import grid_of, sound

SCENARIOS = {"count": 64, "rates": {"model": "hull_white", "mean_reversion": 0.05, "volatility": 0.008}}
SCENARIOS["equity"] = {"volatility": 0.2}
MIX, CASH = {"bonds": 0.8, "equities": 0.2}, {"cash": 1}
TEN_PERCENT = IMMORTAL_SAVERS | {"mortality.annuitants": {"male": "q.csv", "female": "q.csv"}}


def values(valuation):
    return {name: estimate.value for name, estimate in valuation.estimates.items()}


def closing(folder, name, tables, **keys):
    for product, rows in tables.items():
        pd.DataFrame(rows).to_csv(folder / f"{name}-{product}.csv", index=False)
    case = {"valuation_date": "2025-01-01", "horizon": 120, "curve": {"file": "curve.csv"}, "scenarios": SCENARIOS}
    case["liabilities"] = {product: f"{name}-{product}.csv" for product in tables}
    (folder / f"{name}.yaml").write_text(yaml.safe_dump(case | keys))
    return folder / f"{name}.yaml"


def test_the_best_estimate_is_that_of_the_same_members_as_deferred_annuities(tmp_path):
    """They bring a transfer and pay nothing more. Nobody dies before 62, since a deferred annuity pays nothing then.

    The fund is in cash: any other sets savings aside in the year of their term, which it does not do for annuities.
    """
    rates = np.where(np.arange(121) < 62, 0, 0.02 * 1.08 ** (np.arange(121) - 62.0)).clip(0, 1)
    pd.DataFrame({"age": range(121), "qx": rates}).to_csv(tmp_path / "late.csv", index=False)
    late, members = {"male": "late.csv", "female": "late.csv"}, [("M", 40, 5e4), ("F", 55, 2e5), ("M", 61, 8e4)]
    settings = {
        **{
            "contributions": {},
            "mortality": {"savers": late, "annuitants": late},
            "scenarios": SCENARIOS,
            "fund": CASH,
        },
        "tariff": {"distribution": 0.9, "asset_fee": 0.005, "guaranteed_rate": 0.01},
        "annuity": {"tme": 0.06, "technical_rate": 0.01, "reversion": 0.6, "frequency": 4, "increase": 0.01},
        "costs": {"unit_cost": 30},
    }
    plan = small_plan(tmp_path, [{"sex": s, "age": age, "transfer": paid} for s, age, paid in members], settings)
    ours = value_quote(plan)

    alive = np.r_[1, np.cumprod(1 - rates[62:120]), 0]
    single_life = (3 / 8 * alive[:-1] + 5 / 8 * alive[1:] / 1.01).sum()  # the rise offsets the technical rate
    terms = {"retirement_age": 62, "technical_rate": 0.01, "profit_share": 0.9, "fee": 0.005, "frequency": 4}
    rows = [
        terms | {"sex": sex, "age": age, "increase": 0.01, "annuity": paid * 1.01 ** (62 - age) / single_life}
        for sex, age, paid in members
    ]
    assumptions = {"mortality": late, "expenses": {"per_policy": 30}}
    assumptions["retirement"] = {"options": [{"share": 1, "reversion": 0.6}]}
    keys = {"assets": {"cash": 3.3e5 + 33}, "fund": {"allocation": CASH}}
    theirs = alm.value(
        alm.load_case(closing(tmp_path, "own", {"deferred_annuities": rows}, assumptions=assumptions, **keys))
    )
    assert theirs["tvog"] > 1000
    assert values(ours)["risk_neutral.best_estimate"] == approx(theirs["best_estimate"], rel=1e-9)
    assert {"identity", "surprises", "benefits", "profit_sharing", "accounts"} <= {
        c.name for c in ours.controls if c.passed
    }


SAVERS = [
    {"id": "old", "sex": "F", "age": 50, "reserve": 9e4, "guaranteed_rate": 0.02, "profit_share": 0.85, "fee": 0.006}
]
HOST = {
    "assumptions": {"mortality": {"male": "TH00-02", "female": "TF00-02"}, "lapse": {"structural": 0.05}},
    "assets": {"cash": 1e5},
    "fund": {"allocation": MIX, "ppe": 6e3, "target_rate": {"maturity": 10}},
    "scenarios": SCENARIOS | {"control_variates": False},
    "reinsurance": {"old": {"share": 0.3, "products": ["savings"], "rating": "AA", "where": {"id": "old"}}},
}
INSIDE = {"curve": "none", "inside.case": "host.yaml", "scenarios": {}}


def test_inside_a_fund_the_margin_is_the_change_in_its_value(tmp_path):
    before = closing(tmp_path, "host", {"savings": SAVERS}, **HOST)
    tariff = {"premium_loading": 0.03, "annuity_loading": 0.02, "asset_fee": 0.007, "distribution": 0.9}
    settings = {"tariff": tariff | {"annuity_loading_on": "capital"}, "costs.commission": 0.02}
    plan = small_plan(tmp_path, [{"age": 45}], INSIDE | settings)
    ours = values(value_quote(plan))

    row = {"id": "new", "sex": "M", "age": 45, "reserve": 0, "guaranteed_rate": 0, "profit_share": 0.9, "fee": 0.007}
    row |= {"premium": 1000, "premium_loading": 0.03, "premium_commission": 0.02, "term": 17, "annuitisation": 1}
    old = dict.fromkeys(row, 0) | SAVERS[0] | {"term": None}
    after = closing(tmp_path, "both", {"savings": [old, row]}, **HOST)
    own = {"annuitant_mortality": {"male": "TGH05", "female": "TGF05"}, "annuitisation.loading": 0.02 / 1.02}
    own["segments.new"] = {"where": {"id": "new"}, "lapse": {"structural": 0}}
    with_it = alm.value(alm.load_case(after, {f"assumptions.{key}": value for key, value in own.items()}))
    without = alm.value(alm.load_case(before))
    assert ours["risk_neutral.nbv"] == approx(with_it["shareholder_value"] - without["shareholder_value"], rel=1e-9)
    assert ours["risk_neutral.best_estimate"] == approx(with_it["best_estimate"] - without["best_estimate"], rel=1e-9)
    assert {lever.name for lever in levers(plan) if not lever.bases} == {"allocation"}


def test_a_grid_takes_the_files_of_the_fund_with_it(tmp_path):
    (tmp_path / "fund").mkdir()
    closing(tmp_path / "fund", "case", {"savings": SAVERS}, **HOST | {"curve": {"file": "../curve.csv"}})
    settings = INSIDE | {"inside.case": "fund", "horizon": 10, "scenarios": {"count": 4}}
    assert "fund/case-savings.csv" in small_plan(tmp_path, settings=settings).input_hashes
    sound(grid_of(tmp_path, settings, {"costs.acquisition": [0, 0.01]}), tmp_path / "run")
    assert pd.read_csv(tmp_path / "run" / "grid.csv")["nbm_difference"].to_list() == approx([0, -0.01])


def test_a_plan_joins_a_fund_of_every_product_and_asset(tmp_path):
    day = yaml.safe_load((EXAMPLE / "case.yaml").read_text())["valuation_date"]
    settings = INSIDE | {"inside.case": str(EXAMPLE), "valuation_date": day, "horizon": 30, "scenarios": {"count": 16}}
    quote = value_quote(small_plan(tmp_path, [{"age": 50, "transfer": 1e4}], settings | {"savings.unit_linked": 0.3}))
    assert [control.name for control in quote.controls if control.passed is False] == []


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"curve": {"file": "curve.csv"}}, "curve: the plan takes that of inside.case"),
        ({"fund.rules.legal_minimum": False}, "fund: the plan takes that of inside.case"),
        ({"inside.fund": "pensions"}, "inside.fund: 'pensions' is not a fund of that case"),
        ({"inside.case": "other.yaml"}, "inside.case: other.yaml: no such file"),
        ({"valuation_date": "2025-06-30"}, "must start on 2025-01-01"),
        ({"inside": "none"}, "curve: this key is required"),
    ],
)
def test_what_contradicts_the_fund_is_refused(tmp_path, settings, message):
    closing(tmp_path, "host", {"savings": SAVERS}, **HOST)
    with pytest.raises(alm.InputError, match=message):
        small_plan(tmp_path, settings=INSIDE | settings)


@pytest.mark.parametrize("variant", VARIANTS)
def test_a_fund_in_cash_with_no_legal_minimum_is_the_account_at_market_value(tmp_path, variant):
    """Only timing then differs: the fund takes premiums and pays costs at mid-year. That is worth under 3% here."""
    fund = {"fund": {"cash": 1, "rules": {"legal_minimum": False}}, "tariff.annuity_fee": 0.004}
    case, found = small_plan(tmp_path, drawn_members(), FULL | variant | fund), []
    for own in (case, case.changed("fund", accounting="market_value")):
        outcome = projector(own, prepared(own))("risk_neutral", source_of(own, "risk_neutral").certainty_equivalent())
        assert max(gap.max() for gap in outcome.gaps.values()) < 1e-12
        found.append(outcome.run.discounted(CAPITAL_AND_TAX).sum())
    assert found[0] == approx(found[1], rel=0.03)
    assert not [c for c in best_estimate(case, prepared(case)).controls if c.passed is False]


def test_the_legal_minimum_takes_nine_tenths_of_a_higher_fee(tmp_path):
    """With all of the return distributed, the insurer keeps 15% of it and a tenth of the fee, whatever the fee."""
    settings = IMMORTAL_SAVERS | {"fund": {"cash": 1}, "horizon": 1, "tariff.asset_fee": 0.01, "contributions": {}}
    for legal, kept in ((False, 10_000 * 0.01), (True, 10_000 * (0.15 * 0.03 + 0.1 * 0.01))):
        case = small_plan(tmp_path, [{"transfer": 10_000}], settings | {"fund.rules.legal_minimum": legal})
        assert values(value_quote(case))["risk_neutral.nbv"] == approx(kept / 1.03)


def test_rising_contributions_are_paid_in_full_and_pass_the_controls(tmp_path):
    settings = IMMORTAL_SAVERS | {"members.salary_growth": 0.04, "tariff": {"distribution": 0.85, "asset_fee": 0.01}}
    case, years = small_plan(tmp_path, [{"age": 50}], settings), np.arange(12)
    plan = prepared(case)
    figures, controls = central_valuation(joined(case, plan.book, plan.fund, at_the_start(case, plan.book, 1.0)))
    assert figures["best_estimate.premiums"].value == approx(-1000 * 1.04**years @ 1.03 ** -(years + 0.5))
    assert [control.name for control in controls if control.passed is False] == []


def test_the_longevity_charge_by_hand(tmp_path):
    """All of the return is distributed, so each payment is worth its share of the capital: 8% die in place of 10%."""
    fund = {"fund": {"cash": 1, "rules": {"legal_minimum": False}}, "contributions": {}}
    case, years = small_plan(tmp_path, [{"age": 61, "transfer": 1e4}], TEN_PERCENT | fund), np.arange(1, 59)
    loss = 1e4 * ((0.92**years).sum() / (0.9**years).sum() - 1)
    today, retired = (values(closing_at(year, case, prepared(case))) for year in (0, 1))
    assert [today["scr.life.longevity"], retired["scr.life.longevity"]] == approx([loss / 1.03, loss], rel=1e-3)


@pytest.mark.parametrize("year", [0, 10, 45])
def test_a_later_closing_holds_the_central_reserves(tmp_path, year):
    case = small_plan(tmp_path, drawn_members(4), FULL | VARIANTS[2] | {"fund": MIX, "capital.rules": "2027"})
    run, closed = central_run(case), closing_at(year, case, prepared(case))
    transfers = 0.97 * case.census["count"] @ case.census["transfer"]
    reserves = run.flows.closing_reserve[0, year - 1] if year else transfers
    assert values(closed)["assets"] == approx(reserves + run.book.ape / 1000)
    assert values(closed)["scr.market.equity"] > 0 and all(control.passed is not False for control in closed.controls)


def test_solvency_ii_capital_costs_its_gap_to_the_hurdle(tmp_path):
    capital = {"later_closings": 1, "own_funds_return": 0.02, "scr_coverage": 1.5}
    small_plan(tmp_path, settings=TEN_PERCENT)
    ours = values(value_quote(load_pricing(tmp_path, TEN_PERCENT | {"capital": capital, "tariff.asset_fee": 0.005})))
    free = ours["nbv"] - ours["nbv.capital_charge"] - ours["nbv.own_funds_return"]
    held = (free - ours["solvency_ii.nbv"]) / (0.05 - 0.02)  # at its present value, from each year's start
    assert ours["solvency_ii.rorac"] == approx((free + 0.02 * held) / held) and ours["solvency_ii.risk_margin"] > 0
