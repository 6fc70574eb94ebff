"""Each amount that moves in a year is lost, doubled or misdirected in the real steps, and a named control fails.

The steps run as plain Python here, so that a fault needs no compilation and the product needs no switch.
"""

import pytest

from alm.loading.case_file import CaseFile
from alm.settings.orsa import Shock
from alm.store.folder import RunFolder
from alm.studies.closing.stages import central_valuation
from alm.studies.movement.study import Movement
from alm.studies.orsa.shocks import with_behaviour
from alm.studies.orsa.study import Orsa
from alm.studies.study import conduct
from tests.support.cases import run_alm, small_case
from tests.support.planted import plant
from tests.support.runs import closing_of, grid_of

SAVER = {"reserve": 4000, "guaranteed_rate": 0.01, "profit_share": 0.5, "fee": 0.005, "commission": 0.002}
PAYER = {"premium": 100, "premium_loading": 0.03, "premium_commission": 0.01, "free_premium_rate": 0.01}
UNITS = {"fee": 0.01, "commission": 0.002, "fund_charge": 0.01, "death_floor": 1500, "maturity_floor": 1500}
UNIT_PREMIUM = {"premium": 100, "premium_loading": 0.03, "premium_commission": 0.02}
BOND = {"nominal": 4000, "coupon": 0.04, "maturity": 9, "market_value": 4200, "book_value": 4000}
TABLES = {
    "savings": [
        SAVER | PAYER | {"surrender_penalty": 0.02, "death_capital": 500, "last_served_rate": 0, "annuitisation": 0},
        SAVER
        | dict.fromkeys([*PAYER, "surrender_penalty"], 0)
        | {"death_capital": 300, "term": 2, "annuitisation": 0.3},
    ],
    "unit_linked": [
        {"reserve": 1000, "term": 3} | UNITS | dict.fromkeys(UNIT_PREMIUM, 0),
        {"reserve": 500, "term": 4} | UNITS | UNIT_PREMIUM,
    ],
    "annuities": [{"annuity": 20, "profit_share": 0.9, "technical_rate": 0.01, "fee": 0.002, "frequency": 4}],
    "covers": [
        {"death_capital": 1000, "survival_capital": 0, "term": 9, "premium": 60, "premium_commission": 0.1},
        {"death_capital": 500, "survival_capital": 500, "term": 3, "premium": 50, "premium_commission": 0},
    ],
    "bonds": [BOND, BOND | {"indexation": "prices", "coupon": 0.01}, BOND | {"floating": 1, "maturity": 3}],
    "investment_funds": [
        {"market_value": 900, "book_value": 950, "equities": 0.6, "property": 0.1, "bonds": 0.3, "duration": 5}
    ],
    "derivatives": [
        {"kind": "cap", "notional": 2000, "strike": 0.035, "maturity": 4, "tenor": 5, "market_value": 15},
        {"kind": "put", "notional": 500, "strike": 1, "maturity": 2, "market_value": 40},
    ],
    "equities": [{"market_value": 1500, "book_value": 1450}, {"market_value": 500, "book_value": 800}],
    "property": [{"market_value": 1000, "book_value": 950}],
}
SETTINGS = {
    "horizon": 5,
    "scenarios.equity.dividend_yield": 0.02,
    "scenarios.property.dividend_yield": 0.03,
    "assumptions.lapse": {"structural": 0.1, "partial": 0.02, "covers": 0.05, "dynamic": "acpr_upper"},
    "assumptions.expenses": {"per_policy": 2, "on_reserve": 0.001, "on_benefits": 0.01, "on_assets": 0.001},
    "assumptions.annuitisation.loading": 0.03,
    "fund": {
        "target_rate": 0.022,
        "ppe": 16,
        "capitalisation_reserve": 20,
        "tax_rate": 0.25,
        "tax_losses": {"opening": 30},
        "social_levy_rate": 0.17,
        "automatic_gains": 0.1,
        "allocation_from_year": {4: {"bonds": 0.9, "equities": 0.05, "property": 0.05}},
    },
}

# The step, a piece of its source, what takes its place, and the control that fails.
FAULTS = {
    # Income.
    "coupons": (
        "rung_payments",
        "fund.bond_flows[rung, year]\n",
        "fund.bond_flows[rung, year] * (year != 3)\n",
        "surprises",
    ),
    "linked coupons": ("rung_payments", "investment.linked_flows[rung, year]\n", "0.0\n", "surprises"),
    "floating coupons": ("rung_payments", "paid += fund.bond_held[rung] *", "paid += 0.9 *", "surprises"),
    "floating coupons fixed late": ("rung_payments", "[year - 1, 0]", "[year, 0]", "accounts"),
    "value of floaters": ("rung_value", "nominal[0] +", "0.9 * nominal[0] +", "surprises"),
    "return of investment funds": ("_collect_from_funds", "equities * equity_return", "equities", "surprises"),
    "their bonds": ("_collect_from_funds", "after[m - 1] / before[m]", "returns[0]", "accounts"),
    "their income lost": ("_collect_from_funds", "cash += paid", "cash += 0.9 * paid", "identity"),
    "their income kept": ("_collect_from_funds", "paid = investment", "paid = 0.9 * investment", "accounts"),
    "their PDD": ("_by_lot", "rule.provided", "0.9", "accounts"),
    "derivatives lost": ("_settle_derivatives", "cash += received", "cash += 0.9 * received", "identity"),
    "derivatives underpaid": ("_settle_derivatives", "market.derivative_flows[year]", "0.0", "surprises"),
    "their income": ("_settle_derivatives", "income += received", "income += 2 * received", "balance_sheet"),
    "the rate of a cap": ("swap_rates", ":tenor].sum", ": tenor - 1].sum", "accounts"),
    "interest on cash": ("_earn_interest", "invested / one_year", "invested", "surprises"),
    "dividends and rents": ("_collect_dividends", "cash += dividends", "cash += 0.9 * dividends", "identity"),
    "rents kept as value": (
        "_collect_dividends",
        "dividends = grown *",
        "dividends = (index == 0) * grown *",
        "accounts",
    ),
    "growth of equities": (
        "_collect_dividends",
        "opening * total_return",
        "opening * total_return * 0.99",
        "surprises",
    ),
    "amortisation": ("_collect_coupons", " - balance.bonds_book", " - book", "balance_sheet"),
    # Sales and purchases.
    "sale of bonds": ("sell_bonds", "cash += amount", "cash += 0.9 * amount", "identity"),
    "bonds sold twice": ("sell_bonds", "flows[m] *= 1 - sold", "flows[m] *= 1 - 2 * sold", "surprises"),
    "gain on bonds": ("sell_bonds", "return amount - cost", "return 0.9 * (amount - cost)", "balance_sheet"),
    "floaters sold and kept": ("sell_bonds", "bond_held[rung] *= 1 - sold", "bond_held[rung] *= 1", "surprises"),
    "cost of the bonds sold": ("sell_bonds", "book[m] *= 1 - sold", "book[m] *= 1", "accounts"),
    "bonds bought": ("_buy_at_par", "solvent[m] * coupon", "solvent[m] * coupon * 0.9", "surprises"),
    "sale of equities": ("trade_index", "cash += value - wanted", "cash += 0.9 * (value - wanted)", "identity"),
    "gain on equities": ("trade_index", "return gain", "return 0.9 * gain", "balance_sheet"),
    "gains realised": ("_step_up", "return booked", "return 0.9 * booked", "balance_sheet"),
    # Benefits.
    "deaths": ("pay_savers", "= sums.dying * half_year + sums", "= 0.9 * sums.dying * half_year + sums", "benefits"),
    "lapses": ("pay_savers", "lapses + on_surrender", "lapses + 0.9 * on_surrender", "benefits"),
    "partial surrenders": ("pay_savers", "(sums.staying + sums.due) * terms", "sums.staying * terms", "benefits"),
    "dynamic lapses": ("credit_savings", "served - expected", "expected - served", "benefits"),
    "penalties": ("pay_savers", "* terms.surrender_penalty", "* 2 * terms.surrender_penalty", "benefits"),
    "death riders": ("advance_accounts", "before * cohort.rider", "0.9 * before * cohort.rider", "benefits"),
    "maturities": ("credit_savings", "maturities + due", "maturities + 0.9 * due", "benefits"),
    "social levies": ("credit_savings", "levy = rules", "levy = 0.9 * rules", "benefits"),
    "annuities": ("pay_annuities", "annuities += level", "annuities += 0.9 * level", "benefits"),
    "annuities in advance": ("open_year", "advance += advance", "advance += 0.9 * advance", "benefits"),
    "death capitals": ("pay_annuities", "claims += level", "claims += 0.9 * level", "benefits"),
    "survival capitals": ("pay_annuities", "maturities += level", "maturities += 0.9 * level", "benefits"),
    "surrenders of covers": ("pay_annuities", "lapses += level", "lapses += 0.9 * level", "benefits"),
    "annuities bought": ("revalue_annuities", "lane] * in_force", "lane] * 0.9 * in_force", "benefits"),
    "mass lapse": ("pay_mass_lapse", "paid = leaving.savings_paid", "paid = 0.9 * leaving.savings_paid", "benefits"),
    "final payout": ("wind_up", "payout = owed", "payout = 0.9 * owed", "benefits"),
    "final gains": ("wind_up", "rules.terminal_gain_share", "0.5", "benefits"),
    "later benefits": ("wind_up", "later += level", "later += 0.9 * level", "benefits"),
    # Premiums and expenses.
    "premiums": ("collect_premiums", "premium = payer", "premium = 0.9 * payer", "benefits"),
    "loadings": ("credited", "(1 - payer.premium_loading)", "1", "balance_sheet"),
    "premiums of covers": ("open_year", "segment = fund", "segment = 0.9 * fund", "benefits"),
    "cost per policy": ("unit_cost", "return costs", "return 0.9 * costs", "benefits"),
    "cost on reserves": ("pay_savers", "costs.on_reserve[year, segment]", "0.0", "benefits"),
    "cost on benefits": ("pay_savers", "costs.on_benefits[segment]", "0.0", "benefits"),
    "investment expenses": ("total_outgo", "= rate * max", "= 2 * rate * max", "benefits"),
    "commissions": ("pay_savers", "opening * terms.commission", "0.9 * opening * terms.commission", "benefits"),
    "commissions on premiums": ("collect_premiums", "payer.premium_commission", "0.0", "benefits"),
    "fees": ("set_savings_rates", "fees + account", "fees + 0.9 * account", "benefits"),
    # Profit sharing and reserves.
    "guarantee": ("set_savings_rates", "guarantee(terms, year)", "0.0", "profit_sharing"),
    "book yield": ("set_book_yield", "= gross_yield -", "= 0.9 * gross_yield -", "profit_sharing"),
    "interest of annuities": ("set_annuity_rates", "annuities.profit_share[g] * acc", "0.5 * acc", "profit_sharing"),
    "bonus": ("credit_savings", "+ share_of_shortfall", "+ 0.9 * share_of_shortfall", "balance_sheet"),
    "legal minimum": ("legal_account", "financial = LEGAL_FINANCIAL_SHARE", "financial = 0.8", "profit_sharing"),
    "legal debit": ("fill_ppe", "legal_debit = max(", "legal_debit = 0 * max(", "profit_sharing"),
    "PPE added": ("fill_ppe", "= accounts.ppe_added", "= 0.9 * accounts.ppe_added", "balance_sheet"),
    "PPE drawn": ("_draw_on_ppe", "-= taken\n        missing", "-= 2 * taken\n        missing", "balance_sheet"),
    "PPE expiring": ("_age_ppe", "return expiring", "return 0.9 * expiring", "balance_sheet"),
    "capitalisation reserve": ("book_bond_gain", "absorbed = max(", "absorbed = 0.9 * max(", "accounts"),
    "PRE": ("provide_for_losses", "rules.pre_rate * loss", "0.2 * loss", "accounts"),
    "PDD": ("_by_line", "rule.provided", "0.9", "accounts"),
    # Tax and the shareholders.
    "tax": ("close_accounts", "tax = rules.taxes.rate * _tax", "tax = 0.2 * _tax", "accounts"),
    "tax on bond gains": ("close_accounts", "operating + work.reserve_gains", "operating", "accounts"),
    "losses carried": ("_taxable", "profit - result - offset", "profit - result", "accounts"),
    "final tax": ("wind_up", "= rules.taxes.rate *", "= 0.2 *", "accounts"),
    "dividend": ("close_accounts", "- accounts.tax - retained", "- 2 * accounts.tax", "balance_sheet"),
    "result of units": ("close_accounts", "+= accounts.unit_linked_result", "+= 0.0", "identity"),
    # Units.
    "return of units": ("mix_index", "mix.equities * equity", "0.99 * mix.equities * equity", "surprises"),
    "units on death": (
        "_unit_shares",
        "commissions, dying, lapsing, stays",
        "commissions, 0.9 * q, lapsing, stays",
        "benefits",
    ),
    "units surrendered": ("_unit_shares", "(1 - lapse) * rates.partial", "rates.partial", "benefits"),
    "units at term": ("_walk_opening_units", "MATURING.value, units", "MATURING.value, 0.9 * units", "benefits"),
    "fees on units": ("_unit_shares", "stays, fees,", "stays, 0.9 * fees,", "identity"),
    "fund charges": ("_unit_shares", "charges, net * (1", "0.9 * charges, net * (1", "identity"),
    "death floors": ("_walk_floors", "value] / 2", "value] / 3", "benefits"),
    "maturity floors": ("_walk_floors", "maturity_floor[row] * stays", "maturity_floor[row]", "benefits"),
    "expenses of units": ("_unit_shares", "rates.on_reserve[t - 1]", "0.0", "benefits"),
    "commissions on units": ("_unit_shares", "profiles.commission[p]", "0.0", "benefits"),
    "premiums of units": ("_walk_premiums", "rows.premium[row] * in_force", "rows.premium[row]", "benefits"),
    "units bought": ("_walk_premiums", "purchases[t], years = net", "purchases[t], years = 0.9 * net", "identity"),
    "loadings of units": ("_walk_premiums", "paid - net", "0.0", "identity"),
    "commissions on their premiums": ("_walk_premiums", "paid * rows.premium_commission[row]", "0.0", "benefits"),
    "floors of payers": ("_walk_premiums", "at_term * stays + net", "at_term * stays + 0 * net", "benefits"),
}


@pytest.fixture(scope="module")
def case(tmp_path_factory):
    case = small_case(tmp_path_factory.mktemp("case"), TABLES, SETTINGS, death_rate=0.02)
    return with_behaviour(case, Shock(mass_lapse=0.05))


def failed(case):
    return [control.name for control in central_valuation(case).controls if control.passed is False]


def assert_caught(case, monkeypatch, step, old, new, control):
    plant(monkeypatch, step, old, new)
    assert control in failed(case)


def test_the_sound_steps_pass_in_plain_python(case, monkeypatch):
    plant(monkeypatch, "pay_savers", "deaths + on_death", "deaths + 1.0 * on_death")
    assert failed(case) == []


@pytest.mark.parametrize("fault", FAULTS)
def test_a_planted_fault_fails_its_control(case, monkeypatch, fault):
    assert_caught(case, monkeypatch, *FAULTS[fault])


@pytest.mark.parametrize("fault", ["coupons", "deaths"])
def test_every_study_that_gives_a_best_estimate_sees_it(tmp_path, monkeypatch, fault):
    *change, control = FAULTS[fault]
    given = {"horizon": 5, "outputs.parts": ["solvency"], "orsa": {"years": 3, "stresses": []}}
    small_case(tmp_path, {"savings": [SAVER], "bonds": [BOND]}, death_rate=0.02)
    for name, day in (("old", "2025-12-31"), ("new", "2026-03-31")):
        conduct(closing_of(tmp_path, given | {"valuation_date": day}), tmp_path / name)
    plant(monkeypatch, *change)
    studies = {
        "close": closing_of(tmp_path, given | {"outputs.parts": []}),
        "grid": grid_of(tmp_path, {"horizon": 5, "grid.vary": {"curve_shift": [0, 0.01]}}),
        "orsa": Orsa(CaseFile.at(tmp_path, given)),
        "movement": Movement(RunFolder.at(tmp_path / "old"), RunFolder.at(tmp_path / "new")),
    }
    for name, study in studies.items():
        results = conduct(study, tmp_path / name).results
        assert control in [each.name for each in results.controls if each.passed is False], name
    assert run_alm("movement", tmp_path / "old", tmp_path / "close", "--out", tmp_path / "from it").returncode == 3
    assert run_alm("value", tmp_path, "--set", "horizon=5").returncode == 3


TREATIES = {
    "cash": {"share": 0.3, "rating": "A"},
    "deposit": {"share": 0.2, "rating": "A", "deposit": True, "commission": {"on_reserves": 0.002, "on_premiums": 0.1}},
}
CEDED_FAULTS = {
    "claims recovered": ("ceded_in_cash", "return (terms.share", "return 0.9 * (terms.share", "benefits"),
    "claims charged to the deposit": ("ceded_in_cash", "+= terms.deposited", "+= 0.9 * terms.deposited", "benefits"),
    "commission": ("earn_commission", "terms.on_premiums * premiums", "0.0", "benefits"),
    "ceded reserves": ("cede_reserve", "reserve += terms.share", "reserve += 0.9 * terms.share", "benefits"),
    "ceded PPE": ("_cede_annuities_and_ppe", "ceded / credited,", "0.0,", "benefits"),
    "interest on the deposit": ("settle_treaties", "net_yield * work", "0.9 * net_yield * work", "benefits"),
    "cash at the start": ("open_treaties", "cash += accounts", "cash += 0.9 * accounts", "identity"),
    "cash at the end": ("settle_treaties", "cash += accounts.ceded_at_end +", "cash +=", "identity"),
    "result of units": ("settle_treaties", "balance += accounts.unit", "balance += 2 * accounts.unit", "balance_sheet"),
    "ceded mass lapse": ("pay_mass_lapse", "+= leaving.from_deposit", "+= 0.0", "benefits"),
    "the legal account": ("legal_account", " - accounts.ceded_risk", "", "profit_sharing"),
    "the final settlement": ("wind_up", "ceded_reserve - ceded_unneeded +", "ceded_reserve +", "benefits"),
}


@pytest.fixture(scope="module")
def reinsured(tmp_path_factory):
    settings = SETTINGS | {"assets.cash": 500, "reinsurance": TREATIES}
    case = small_case(tmp_path_factory.mktemp("reinsured"), TABLES, settings, death_rate=0.02)
    return with_behaviour(case, Shock(mass_lapse=0.05))


def test_the_sound_treaties_pass(reinsured):
    assert failed(reinsured) == []


@pytest.mark.parametrize("fault", CEDED_FAULTS)
def test_a_fault_planted_in_a_treaty_fails_its_control(reinsured, monkeypatch, fault):
    assert_caught(reinsured, monkeypatch, *CEDED_FAULTS[fault])


OPTIONS = {
    "contractual_share": "through_ppe",
    "leavers_rate": "last_served",
    "profit_share_of": "excess_yield",
    "share_reserve_income": True,
    "bond_sales": "lifo",
    "equity_sales": "lifo",
    "target_rate": 0.015,
    "allocation_from_year": {2: {"bonds": 0.1, "equities": 0.5, "cash": 0.4}},
    "ppe_bounds": {"max": 0.01},
}
OPTION_FAULTS = {
    "share set aside": ("set_savings_rates", "set_aside + account", "set_aside + 0.9 * account", "profit_sharing"),
    "share above the ceiling": ("_credit_excess_ppe", "ppe_added -= min(", "ppe_added -= 2 * min(", "profit_sharing"),
    "excess yield": ("kept_of_yield", "(floor + fee)", "floor", "profit_sharing"),
    "leavers": ("pay_savers", "half_year * load(savers.leavers_gain[c])", "half_year", "benefits"),
    "value of leavers": ("_leaving_sums", "weight * account", "0.9 * weight", "policies"),
    "income of the reserve": ("_reserve_income", "ratio(backed", "ratio(0.5 * backed", "profit_sharing"),
    "legal account": ("fill_ppe", "legal_account = legal", "legal_account = 0.9 * legal", "profit_sharing"),
    "inflated cost on reserves": ("open_year", "on_reserve[year, segment]", "on_reserve[1, segment]", "benefits"),
    "lots sold and kept": ("_sell_lots", "values[lot] *= 1 - sold", "values[lot] *= 1", "accounts"),
    "bonds sold beyond the need": ("sell_bonds", "left -= sold * value", "left -= 0.9 * sold * value", "surprises"),
}


@pytest.fixture(scope="module")
def with_options(tmp_path_factory):
    settings = SETTINGS | {"fund": SETTINGS["fund"] | OPTIONS, "assumptions.expenses.on_reserve_inflation": 0.05}
    tables = TABLES | {"savings": [row | {"profit_share": 0.99} for row in TABLES["savings"]]}
    case = small_case(tmp_path_factory.mktemp("options"), tables, settings, death_rate=0.02)
    return with_behaviour(case, Shock(mass_lapse=0.4))


def test_the_sound_options_pass(with_options):
    assert failed(with_options) == []


@pytest.mark.parametrize("fault", OPTION_FAULTS)
def test_a_fault_planted_in_an_option_fails_its_control(with_options, monkeypatch, fault):
    assert_caught(with_options, monkeypatch, *OPTION_FAULTS[fault])
