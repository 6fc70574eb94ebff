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
from alm.studies.pricing.solvency import best_estimate, capital_figures, closing_at, scr_by_year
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


def nbv(case):
    """Risk neutral, on the certainty-equivalent path."""
    path = source_of(case, "risk_neutral").certainty_equivalent()
    return projector(case, prepared(case))("risk_neutral", path).run.nbv[0]


def closing(folder, name, tables, **keys):
    for product, rows in tables.items():
        pd.DataFrame(rows).to_csv(folder / f"{name}-{product}.csv", index=False)
    case = {"valuation_date": "2025-01-01", "horizon": 120, "curve": {"file": "curve.csv"}, "scenarios": SCENARIOS}
    case["liabilities"] = {product: f"{name}-{product}.csv" for product in tables}
    (folder / f"{name}.yaml").write_text(yaml.safe_dump(case | keys))
    return folder / f"{name}.yaml"


def test_the_best_estimate_is_that_of_the_same_members_as_deferred_annuities(tmp_path):
    """They bring a transfer and pay nothing more. Nobody dies before 63, since a deferred annuity pays nothing then.

    The plan revalues each instalment before it pays it, as does an annuity in advance from a year later. The fund is in
    cash: any other sets savings aside in the year of their term, which it does not do for annuities.
    """
    rates = np.where(np.arange(121) < 63, 0, 0.02 * 1.08 ** (np.arange(121) - 62.0)).clip(0, 1)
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
        "annuity": {"tme": 0.06, "technical_rate": 0.01, "reversion": 0.6, "increase": 0.01},
        "costs": {"unit_cost": 30},
    }
    plan = small_plan(tmp_path, [{"sex": s, "age": age, "transfer": paid} for s, age, paid in members], settings)
    ours = value_quote(plan)

    alive = np.r_[1, np.cumprod(1 - rates[62:120]), 0]
    single_life = alive[1:].sum() / 1.01  # the rise offsets the technical rate
    terms = {"retirement_age": 63, "technical_rate": 0.01, "profit_share": 0.9, "fee": 0.005, "timing": "advance"}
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
    """The member outlives the horizon as a saver, since a closing's savings pay deaths and annuities on other terms."""
    host = HOST | {"horizon": 16}
    before = closing(tmp_path, "host", {"savings": SAVERS}, **host)
    tariff = {"premium_loading": 0.03, "annuity_loading": 0.02, "asset_fee": 0.007, "distribution": 0.9}
    settings = {"tariff": tariff | {"annuity_loading_on": "capital"}, "costs.commission": 0.02, "horizon": 16}
    plan = small_plan(tmp_path, [{"age": 45}], INSIDE | IMMORTAL_SAVERS | settings)
    ours = values(value_quote(plan))

    row = {"id": "new", "sex": "M", "age": 45, "reserve": 0, "guaranteed_rate": 0, "profit_share": 0.9, "fee": 0.007}
    row |= {"premium": 1000, "premium_loading": 0.03, "premium_commission": 0.02, "term": 17, "annuitisation": 1}
    old = dict.fromkeys(row, 0) | SAVERS[0] | {"term": None}
    after = closing(tmp_path, "both", {"savings": [old, row]}, **host)
    own = {"annuitant_mortality": {"male": "TGH05", "female": "TGF05"}, "annuitisation.loading": 0.02 / 1.02}
    own["segments.new"] = {"where": {"id": "new"}, "lapse": {"structural": 0}, "mortality_factor": 0}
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


@pytest.mark.parametrize(
    "terms", [{}, {"annuity.frequency": 12, "annuity.technical_rate": 0.02}, {"savings.unit_linked": 0.5}]
)
def test_a_free_plan_is_worth_nothing_and_owes_what_it_was_paid(tmp_path, terms):
    members = [{"age": 30, "transfer": 1e5}, {"age": 61, "transfer": 2e4}]
    case = small_plan(tmp_path, members, terms | {"fund": CASH, "contributions": {}})
    assert nbv(case) == approx(0, abs=1e-6)
    assert values(best_estimate(case, prepared(case)))["risk_neutral.best_estimate"] == approx(1.2e5, rel=1e-9)
    assert nbv(small_plan(tmp_path, members, terms | {"fund": CASH})) == approx(0, abs=0.01)


@pytest.mark.parametrize("legal", [False, True])
@pytest.mark.parametrize(("distribution", "fee"), [(0.85, 0), (1, 0), (1, 0.002)])
def test_annuities_are_charged_their_own_terms_alone(tmp_path, legal, distribution, fee):
    """Savings pay 1% and get 85% for one year. Then 10% of annuitants die each year, and the rest are paid."""
    tariff = {"asset_fee": 0.01, "distribution": 0.85, "annuity_fee": fee, "annuity_distribution": distribution}
    settings = {"tariff": tariff, "fund": CASH | {"rules": {"legal_minimum": legal, "ppe_bounds": {"max": 0}}}}
    case = small_plan(tmp_path, [{"age": 61, "transfer": 1e5}], TEN_PERCENT | settings | {"contributions": {}})
    first, kept = 0.15 * 0.03 + 0.01 * (0.1 if legal else 1), (1 - distribution) * 0.03 + fee
    left = (0.9 ** np.arange(1, 59))[::-1].cumsum()[::-1]
    reserves = (1.03 - first) / 1.03 * left / left[0] * (1 - kept / 1.03) ** np.arange(58)
    assert nbv(case) == approx(1e5 * (first + kept * reserves.sum()) / 1.03, rel=1e-6)


def test_the_terms_of_euro_savings_do_not_move_a_plan_in_units(tmp_path):
    tariff = {"unit_linked_fee": 0.008, "annuity_fee": 0.006, "distribution": 0.9, "annuity_distribution": 0.9}
    settings = {"fund": MIX, "savings.unit_linked": 1, "tariff": tariff, "costs.unit_cost": 20}
    unused = {"tariff.asset_fee": 0.01, "tariff.guaranteed_rate": 0.03, "tariff.distribution": 1, "costs.euro_key": 3}
    found = [nbv(small_plan(tmp_path, [{"age": 40}], settings | other)) for other in ({}, unused)]
    assert found[0] == approx(found[1], rel=1e-9)


def test_the_central_rates_do_not_move_the_risk_neutral_margin(tmp_path):
    settings = {"fund": MIX, "savings": {"unit_linked": 0.6, "management": "glide"}, "tariff.asset_fee": 0.006}
    central = {"central": {"discount_rate": 0.08, "unit_linked_return": 0.07}}
    found = [nbv(small_plan(tmp_path, [{"age": 40}], settings | other)) for other in ({}, central)]
    assert found[0] == approx(found[1], rel=1e-12)


def test_the_legal_minimum_shares_the_margin_on_a_transfer(tmp_path):
    """It comes at mid-year, like that on a contribution, and its interest is the insurer's."""
    settings = {"fund": CASH, "horizon": 1, "contributions": {}, "costs.commission": 0.01}
    settings["tariff"] = {"premium_loading": 0.04, "distribution": 0.85}
    case = small_plan(tmp_path, [{"transfer": 1e4}], IMMORTAL_SAVERS | settings)
    kept = 0.15 * 0.03 * 9600 + 0.1 * 300 + 300 * (1.03**0.5 - 1)
    assert nbv(case) == approx(kept / 1.03, rel=1e-3)
    owed = values(best_estimate(case, prepared(case)))["risk_neutral.best_estimate"]
    assert owed == approx((9600 * (1 + 0.85 * 0.03) + 0.9 * 300) / 1.03, rel=1e-5)


def test_a_mutual_earns_the_plans_results_in_the_same_years(tmp_path):
    found = []
    for mutual in (False, True):
        closing(tmp_path, "host", {"savings": SAVERS}, **HOST | {"fund": HOST["fund"] | {"mutual": mutual}})
        found.append(nbv(small_plan(tmp_path, settings=INSIDE | {"tariff.asset_fee": 0.007, "tax.rate": 0.25})))
    assert found[0] == approx(found[1])


def test_units_take_no_share_of_the_funds_coupons(tmp_path):
    """Its bond and its savers are gone in year 8, and leave no reserve behind, and the member retires in year 22."""
    found, settings = [], INSIDE | {"savings.unit_linked": 1, "tariff.asset_fee": 0.007, "contributions": {}}
    fund = {"allocation": {"bonds": 1}, "reinvestment_maturity": 1, "legal_minimum": False}
    assumptions = {"mortality": HOST["assumptions"]["mortality"], "mortality_factor": 0}
    for coupon, value in ((0.01, 85_961), (0.06, 121_059)):
        bond = {"nominal": 1e5, "coupon": coupon, "maturity": 8, "market_value": value, "book_value": 1e5}
        pd.DataFrame([bond | {"id": "b", "type": "government"}]).to_csv(tmp_path / "bonds.csv", index=False)
        keys = {"assumptions": assumptions, "assets": {"cash": 0, "bonds": "bonds.csv"}, "fund": fund}
        closing(tmp_path, "host", {"savings": [SAVERS[0] | {"reserve": 1e5, "term": 8}]}, **keys)
        found.append(nbv(small_plan(tmp_path, [{"age": 40, "transfer": 1e5}], settings)))
    assert found[0] == approx(found[1], rel=1e-6)


def test_a_glide_path_inside_a_fund_warns_of_its_mean_share(tmp_path):
    """Four years at 100%, 100%, 50% and 0% in units."""
    closing(tmp_path, "host", {"savings": SAVERS}, **HOST)
    settings = INSIDE | IMMORTAL_SAVERS | {"contributions": {}, "savings": {"unit_linked": 1, "glide_years": 2}}
    for management, warned in (("glide", True), ("profiled", False)):
        case = small_plan(tmp_path, [{"age": 58, "transfer": 1e4}], settings | {"savings.management": management})
        assert any("38% of the first payments, and the plan's euros only 0%" in w for w in case.warnings) == warned


def test_a_scenario_key_changes_that_key_of_the_fund_alone(tmp_path):
    equity = {"model": "cev", "volatility": 0.2, "elasticity": 0.5, "dividend_yield": 0.03}
    rates = {"mean_reversion": 0.2, "volatility": 0.008}
    closing(tmp_path, "host", {"savings": SAVERS}, **HOST | {"scenarios": {"rates": rates, "equity": equity}})

    def scenarios(**keys):
        return small_plan(tmp_path, settings=INSIDE | {"horizon": 5, "scenarios": keys}).settings.scenarios

    restated = scenarios(rates={"model": "hull_white", "volatility": 0.008}, equity={"elasticity": 0.5})
    assert restated == scenarios() == scenarios(equity={"volatility": 0.2})
    other = scenarios(equity={"model": "black_scholes", "volatility": 0.1}).equity
    assert (other.model, other.volatility, other.dividend_yield) == ("black_scholes", 0.1, 0.03)
    with pytest.raises(alm.InputError, match=r"with this case's scenarios.*unknown key 'volatilty'"):
        scenarios(equity={"volatilty": 0.1})


IN_UNITS = IMMORTAL_SAVERS | {"tariff.asset_fee": 0.007, "savings.unit_linked": 1, "horizon": 10, "contributions": {}}


@pytest.mark.parametrize("ceded", [0, 0.5, 1])
def test_the_charges_on_units_are_exact_and_net_of_the_quota_share(tmp_path, ceded):
    settings = IN_UNITS | {"scenarios": SCENARIOS | {"count": 8}, "reinsurance.quota_share": ceded}
    case, fees = small_plan(tmp_path, [{"age": 45, "transfer": 1e5}], settings), 1e5 * (1 - 0.993**10) * (1 - ceded)
    found = values(closing_at(0, case, prepared(case)))
    equity, lapse = 0.39 * fees, 0.4 * fees
    assert [found["scr.market.equity"], found["scr.life.lapse"]] == approx([equity, lapse])
    life = np.sqrt(lapse**2 + (0.0015 * fees) ** 2 + 0.5 * lapse * 0.0015 * fees)  # with the catastrophe
    assert found["scr"] == approx(np.sqrt(equity**2 + life**2 + 0.5 * equity * life), rel=1e-4)
    assert found["risk_margin"] == approx(0.06 * life * (0.993 ** np.arange(10)).sum() / 1.03, rel=1e-4)


def test_the_solvency_ii_figures_carry_the_error_of_the_scr(tmp_path):
    """With one closing, all the capital is in proportion to its SCR."""
    case = small_plan(tmp_path, [{"transfer": 1e4}], {"fund": MIX, "scenarios": SCENARIOS, "horizon": 10})
    central, closings = central_run(case), {0: closing_at(0, case, prepared(case))}
    scr, found = closings[0].estimates["scr"], capital_figures(case, central, closings)
    cost = found["nbv"].value - central.discounted(CAPITAL_AND_TAX).sum()
    errors = [found["peak_capital"].standard_error / found["peak_capital"].value, found["nbv"].standard_error / -cost]
    assert scr.standard_error > 1 and errors == approx([scr.standard_error / scr.value] * 2)
    table = scr_by_year(case, central, closings)
    assert table["scr"].to_numpy() == approx(table.eval("bscr + absorbed_by_provisions + operational").to_numpy())


def test_rising_contributions_are_paid_in_full_and_pass_the_controls(tmp_path):
    settings = IMMORTAL_SAVERS | {"members.salary_growth": 0.04, "tariff": {"distribution": 0.85, "asset_fee": 0.01}}
    case, years = small_plan(tmp_path, [{"age": 50}], settings), np.arange(12)
    plan = prepared(case)
    figures, controls = central_valuation(joined(case, plan.book, plan.fund, at_the_start(case, plan.book)))
    assert figures["best_estimate.premiums"].value == approx(-1000 * 1.04**years @ 1.03 ** -(years + 0.5))
    assert [control.name for control in controls if control.passed is False] == []


@pytest.mark.parametrize(("age", "in_units"), [(61, 0), (61, 1), (50, 0.6)])
def test_the_longevity_charge_by_hand(tmp_path, age, in_units):
    """All of the return is distributed, so each payment is worth its share of the capital: 8% die in place of 10%."""
    fund = {"fund": {"cash": 1, "rules": {"legal_minimum": False}}, "contributions": {}}
    case = small_plan(tmp_path, [{"age": age, "transfer": 1e4}], TEN_PERCENT | fund | {"savings.unit_linked": in_units})
    years, wait = np.arange(1, 59), 62 - age
    loss = 1e4 * ((0.92**years).sum() / (0.9**years).sum() - 1)
    today, retired = (values(closing_at(year, case, prepared(case))) for year in (0, wait))
    assert [today["scr.life.longevity"], retired["scr.life.longevity"]] == approx([loss, loss * 1.03**wait], rel=1e-3)
    assert today["scr.life"] == approx(loss, rel=1e-3)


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
