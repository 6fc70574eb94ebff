"""What must hold on any book: seeded random ones that mix all products, several funds and every rule."""

from functools import cache

import pandas as pd
import pytest
from pytest import approx

import alm
from alm.fingerprint import fingerprint
from alm.fund.accounts import KINDS
from alm.loading.unapplied import REACH
from alm.settings.assumptions import Assumptions
from alm.settings.orsa import Shock
from alm.solvency.life_shocks import BITS
from alm.studies.orsa.shocks import with_behaviour
from tests.support.cases import NO_VOLATILITY, close, shocked_best_estimate, small_case
from tests.support.random_cases import random_case

SEEDS = (3, 4, 7)
QUICK = {"scenarios.count": 48, "outputs.parts": ["solvency", "embedded_value"], "fund.allocation": None}


@pytest.fixture(scope="module")
def book(tmp_path_factory):
    """A seed's folder, its case and its closing."""

    @cache
    def of(seed):
        case = random_case(folder := tmp_path_factory.mktemp("book"), seed, QUICK)
        return folder, case, close(case)

    return of


def values(results, *left_out):
    return {name: figure.value for name, figure in results.figures.items() if not name.startswith(left_out)}


def assert_same(results, expected, case, *left_out):
    assert values(results, *left_out) == approx(values(expected, *left_out), rel=1e-7, abs=1e-9 * case.opening_assets)


@pytest.mark.parametrize("seed", SEEDS)
def test_writing_out_the_defaults_changes_nothing(book, seed):
    folder, case, results = book(seed)
    written = case.settings.model_dump(mode="json")
    for name, own in case.ring_fenced().items():
        mix = {kind: value / own.assets.total("market_value") for kind, value in own.assets.looked_through().items()}
        (written["funds"][name] if name else written["fund"])["allocation"] = mix
    assert_same(close(alm.load_case(folder, written)), results, case)


def test_no_stress_moves_a_target(tmp_path):
    stress = {"stress": {"equity_fall": 0.4, "curve_shift": 0.02}, "fund.target_rate": {"model": "forward"}}
    before, after = (random_case(tmp_path, 3, given).assets.targets for given in ({}, stress))
    assert fingerprint(before) == fingerprint(after)


@pytest.mark.parametrize("seed", SEEDS)
def test_parts_add_up_to_their_totals(book, seed):
    _, case, f = book(seed)
    funds = [f"fund.{name}." for name in case.settings.funds] or [""]
    pairs = [
        (sum(f[f"best_estimate.{kind}"] for kind in KINDS), f["best_estimate"]),
        (f["by_product"], f["best_estimate"]),
        *((sum(f[fund + name] for fund in funds), f[name]) for name in ("best_estimate", "tax", "pvfp", "assets")),
        (f["anr"] + f["pvfp"], f["shareholder_value"] + f["tax.own_funds"]),
        (f["anr"] + f["vif"] + f["bridge"], f["own_funds"]),
        (f["bridge.net_worth"], 0),
    ]
    assert [found for found, _ in pairs] == approx([total for _, total in pairs], abs=1e-9 * f["assets"])


@pytest.mark.parametrize("mutual", [False, True])
def test_without_tax_the_shareholders_have_what_the_policyholders_do_not(tmp_path, mutual):
    given = {"fund.tax_rate": 0, "fund.mutual": mutual, "outputs.parts": ["embedded_value"], "scenarios.count": 160}
    f = close(random_case(tmp_path, 3, given))
    found = f["anr"] + f["pvfp"], f["anr"] + f["pvfp_ce"], f["tvfog"]
    assert found == approx((f["assets"] - f["best_estimate"], f["assets"] - f["best_estimate_ce"], f["tvog"]))


def test_the_tax_on_the_return_of_own_funds_is_no_cost_of_the_business(tmp_path):
    """With or without 500 of own funds, the business earns 30 in a year, less a quarter."""
    for cash in (1000, 1500):
        settings = {"assets.cash": cash, "fund.tax_rate": 0.25, "horizon": 1}
        assert alm.value(small_case(tmp_path, {"savings": [{"reserve": 1000}]}, settings))["pvfp"] == approx(
            22.5 / 1.03
        )


@pytest.mark.parametrize("seed", SEEDS)
def test_no_life_charge_is_materially_below_the_loss_from_shocking_every_policy(book, seed):
    _, case, results = book(seed)
    for name in [name for name in BITS if name not in ("revision", "paid_up")]:
        loss = shocked_best_estimate(case, name) - results["best_estimate"]
        assert results[f"scr.life.{name.replace('_', '.')}"] > loss - 1e-4 * results["assets"], name


@pytest.mark.parametrize("seed", SEEDS[:2])
def test_a_contract_in_two_rows_or_in_one_has_the_same_charges(book, seed, tmp_path):
    _, case, results = book(seed)
    random_case(tmp_path, seed)
    savings, units = (pd.read_csv(tmp_path / f"{name}.csv") for name in ("savings", "unit_linked"))
    in_units = savings["premium"] * savings["unit_linked_premium_share"]
    whole = savings["reserve"] + savings["unit_linked_reserve"] + savings["premium"]
    heads = savings["count"] * (savings["unit_linked_reserve"] + in_units) / whole * (savings["annuitisation"] == 0)
    theirs = savings.assign(reserve=savings["unit_linked_reserve"], count=heads, premium=in_units)
    held = (theirs[["reserve", "death_floor", "maturity_floor", "premium"]] > 0).any(axis=1)
    pd.concat([theirs[[*units.columns, "segment"]][held][::-1], units]).to_csv(
        tmp_path / "unit_linked.csv", index=False
    )
    euros = savings.drop(columns=["unit_linked_reserve", "unit_linked_premium_share", "death_floor", "maturity_floor"])
    euros = euros.assign(premium=savings["premium"] - in_units, count=savings["count"] - heads)
    euros.to_csv(tmp_path / "savings.csv", index=False)
    assert_same(close(alm.load_case(tmp_path, QUICK | {"execution.model_point_block": 7})), results, case)


@pytest.mark.parametrize("seed", SEEDS[1:])
def test_scaling_the_book_scales_the_figures(book, seed, tmp_path):
    _, case, results = book(seed)
    scaled = close(random_case(tmp_path, seed, QUICK, scale=8))
    unitless = "solvency_ratio", "identity_error", "paths_out_of_assets", "duration."
    expected = {
        name: value * (1 if name.startswith(unitless) else 8)
        for name, value in values(results, "mcr", "own_funds_for").items()
    }
    assert values(scaled, "mcr", "own_funds_for") == approx(
        expected, rel=1e-7, abs=1e-8 * case.opening_assets
    )  # the MCR has a floor


@pytest.mark.parametrize("seed", SEEDS[:2])
def test_a_longer_horizon_changes_no_figure_of_annuities_and_covers(tmp_path, seed):
    """Assets are cash and nothing is random, so that what is valued past the horizon has no option in it."""
    case = random_case(tmp_path, seed)
    cash = {
        "cash": 6e5,
        "ppe": [],
        "legal_minimum": False,
        "legal_debit": 0,
        "mutual": False,
        "target_rate": "none",
        "terminal_gain_share": 0,
        "allocation_from_year": {},
    }
    given = QUICK | NO_VOLATILITY | {"scenarios.count": 2, "scenarios.inflation": {"model": "constant", "rate": 0.02}}
    given |= {"liabilities.savings": None, "liabilities.unit_linked": None, "outputs.group_by": [], "assets": {}}
    given |= {"funds": dict.fromkeys(case.settings.funds, cash), "fund": {}}
    if not case.settings.funds:
        given |= {"assets": {"cash": cash.pop("cash")}, "fund": cash}
    short, long = (close(alm.load_case(tmp_path, given | {"horizon": years})) for years in (6, 100))
    totals = "best_estimate", "scr.market.interest", "risk_margin", "mcev"
    for name in (*totals, *(name for name in long.figures if name.startswith(("by_product", "scr.life")))):
        assert short[name] == approx(long[name], rel=1e-6), name


def test_the_legal_minimum_goes_on_past_the_horizon(tmp_path):
    tables, settings = {"annuities": [{"annuity": 100, "age": 65}]}, {"fund.legal_minimum": True, "assets.cash": 3000}
    short, long = (alm.value(small_case(tmp_path, tables, settings | {"horizon": h}, death_rate=0.05)) for h in (5, 70))
    assert short["best_estimate"] == approx(long["best_estimate"], rel=0.005)
    assert "outlive the horizon" in " ".join(short.warnings) and "horizon" not in " ".join(long.warnings)


ROWS = {
    "savings": {"reserve": 1000, "term": 6, "annuitisation": 0.5, "premium": 50, "free_premium_rate": 0.02},
    "unit_linked": {"reserve": 1000, "fee": 0.01, "death_floor": 1200, "premium": 50},
    "annuities": {"annuity": 20, "profit_share": 0.9},
    "deferred_annuities": {"annuity": 20, "retirement_age": 55, "surrender_share": 1},
    "covers": {"death_capital": 1000, "survival_capital": 900, "premium": 50, "term": 8},
}
OTHER_TABLE = {"male": "TH00-02", "female": "TF00-02"}
OTHER_VALUES = {
    **dict.fromkeys(("annuitant_mortality", "reserving_mortality"), OTHER_TABLE),
    **{f"lapse.{key}": 0.2 for key in ("structural", "covers", "deferred_annuities", "partial")},
    **{f"expenses.{key}": 0.02 for key in ("per_policy", "on_reserve", "on_benefits", "on_assets", "inflation")},
    "expenses.on_reserve_inflation": 0.1,
    "mortality_factor": 0.5,
    "target_spread": 0.002,
    "lapse.dynamic": "acpr_lower",
    "lapse.expected_rate": 0.09,
    "expenses.indexation": "prices",
    "expenses.fixed_share": 0.5,
    "expenses.cover_costs": [30, 2],
    "expenses.cover_commissions": [0.5, 0.1],
    "premiums.scheduled": False,
    "premiums.free": False,
    "premiums.end_age": 52,
    "premiums.boundary": 1,
    "annuitisation": {"loading": 0.1},
    "retirement": {"lump_sum": 0.5},
    "unit_linked": {"mix": {"cash": 1}},
}
COMMON = {
    "fund.target_rate": 0.01,
    "assumptions.lapse": {"structural": 0.05, "dynamic": "acpr_upper", "expected_rate": 0.03},
    "assumptions.expenses.per_policy": 1,
    "assumptions.expenses.on_reserve": 0.001,
}


def test_every_key_of_the_assumptions_is_crossed_with_the_products():
    groups = {key.partition(".")[0] for key in REACH if "." in key}
    keys = {
        f"{name}.{inner}" if inner else name
        for name, field in Assumptions.model_fields.items()
        for inner in (type(field.default).model_fields if name in groups else [""])
    }
    assert keys - {"mortality", "segments"} == set(REACH) == set(OTHER_VALUES)


@pytest.mark.parametrize("product", ROWS)
def test_each_assumption_moves_a_product_or_is_reported_as_not_applied_to_it(tmp_path, product):
    def outcome(given):
        case = small_case(
            tmp_path, {product: [ROWS[product]]}, COMMON | {"scenarios.equity.volatility": 0.2} | given, death_rate=0.02
        )
        case = with_behaviour(case, Shock(mass_lapse=0.1))
        return alm.value(case)["best_estimate"], " ".join(case.warnings)

    central = outcome({})[0]
    for key, value in OTHER_VALUES.items():
        moved, warnings = outcome({f"assumptions.{key}": value})
        assert (moved != approx(central, rel=1e-12)) != (
            f"assumptions.{key} is not applied to: {product}" in warnings
        ), key
