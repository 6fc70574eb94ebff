"""Each product against a closed form, on a flat 3% curve. Where all die at the rate Q, annuities are geometric."""

import numpy as np
import pytest
from pytest import approx

import alm
from alm.fund.accounts import KINDS
from alm.fund.projection import Projection
from alm.valuation.expected_flows import monthly_flows
from alm.valuation.supplier import pool_book
from tests.support.cases import CASES, central_path, close, expected, small_case

V, Q = 1 / 1.03, 0.3  # at that death rate, the end of the table is lost in rounding
PV = (1 - Q) * V
ANNUITY = PV / (1 - PV)
LONG = {"horizon": 72}


def worth(tmp_path, product, row, settings=(), death_rate=0.0):
    return alm.value(small_case(tmp_path, {product: [row]}, settings, death_rate=death_rate))["best_estimate_ce"]


def test_scheduled_premiums_earn_half_a_year_net_of_loadings(tmp_path):
    row = {
        "reserve": 0,
        "premium": 100,
        "premium_loading": 0.05,
        "premium_commission": 0.02,
        "guaranteed_rate": 0.02,
        "term": 2,
    }
    account = 95 * 1.01 * (1.02 + 1)
    assert worth(tmp_path, "savings", row) == approx(account * V**2 - 98 * (V**0.5 + V**1.5))


@pytest.mark.parametrize(
    ("limit", "years"), [({}, 4), ({"end_age": 52}, 2), ({"boundary": 1}, 1), ({"free": False}, 0)]
)
def test_free_premiums_stop_at_the_first_limit(tmp_path, limit, years):
    tables = {"savings": [{"reserve": 1000, "free_premium_rate": 0.1, "premium_term": 4}]}
    assert central_path(small_case(tmp_path, tables, {"assumptions.premiums": limit}))["savings_reserve"][10] == approx(
        1000 * 1.1**years
    )


def test_a_gross_guarantee_bears_the_fee_and_expires(tmp_path):
    row = {
        "reserve": 1000,
        "guaranteed_rate": 0.03,
        "guarantee_term": 2,
        "guarantee_basis": "Gross",
        "fee": 0.01,
        "term": 3,
    }
    assert worth(tmp_path, "savings", row) == approx(1000 * 1.02**2 * 0.99 * V**3)


def test_partial_surrenders_bear_the_penalty_and_keep_the_policy(tmp_path):
    row = {"reserve": 1000, "surrender_penalty": 0.05, "penalty_term": 1, "commission": 0.01}
    path = central_path(
        small_case(
            tmp_path, {"savings": [row]}, {"assumptions.lapse.partial": 0.1, "assumptions.expenses.per_policy": 7}
        )
    )
    assert (*path["lapses"][1:3], *path["expenses"][1:3], *path["commissions"][1:3]) == approx((95, 90, 7, 7, 10, 9))


def test_lapses_by_age_follow_the_attained_age(tmp_path):
    (tmp_path / "by_age.csv").write_text("age,rate\n51,0.1\n52,0.2\n53,0.5\n")
    case = small_case(tmp_path, {"savings": [{"reserve": 1000}]}, {"assumptions.lapse.structural": "by_age.csv"})
    assert central_path(case)["lapse_rate"][1:6] == approx([0.1, 0.1, 0.2, 0.5, 0.5])


def test_social_levies_come_out_of_the_interest(tmp_path):
    year = central_path(
        small_case(
            tmp_path, {"savings": [{"reserve": 1000, "guaranteed_rate": 0.02}]}, {"fund.social_levy_rate": 0.172}
        )
    )[1]
    assert (year["social_levies"], year["savings_reserve"]) == approx((3.44, 1016.56))


def test_a_death_rider_is_a_whole_life_cover(tmp_path):
    assert worth(tmp_path, "savings", {"reserve": 0, "death_capital": 100}, LONG, Q) == approx(
        100 * Q * V**0.5 / (1 - PV)
    )


def test_savings_buy_an_annuity_at_their_term(tmp_path):
    row, tariff = {"reserve": 1000, "term": 2, "annuitisation": 1}, {"assumptions.annuitisation": {"loading": 0.04}}
    on_death = 1000 * Q * (V**0.5 + (1 - Q) * V**1.5)
    assert worth(tmp_path, "savings", row, LONG | tariff, Q) == approx(on_death + PV**2 * 960 / ((1 - Q) / Q) * ANNUITY)


@pytest.mark.parametrize(
    ("terms", "factor"),
    [
        ({"timing": "advance"}, ANNUITY + 1),
        ({"frequency": 12}, ANNUITY + 11 / 24),
        ({"frequency": 4, "timing": "advance"}, ANNUITY + 5 / 8),
        ({"increase": 0.02}, PV / (1 - 1.02 * PV)),
        ({"indexation": "prices", "technical_rate": 0.01}, PV / (1 - 1.02 * PV)),
        ({"reserved_capital": 10}, ANNUITY + 10 * Q * V / (1 - PV)),
    ],
)
def test_annuity_options(tmp_path, terms, factor):
    assert worth(tmp_path, "annuities", {"annuity": 1} | terms, LONG, Q) == approx(factor)


def test_a_deferred_annuity_is_split_over_the_options_at_retirement(tmp_path):
    plan = {"assumptions.retirement": {"options": [{"share": 0.5}, {"share": 0.5, "reversion": 0.6}], "lump_sum": 0.2}}

    def couple(v):
        return (1 + 0.6) * (1 - Q) * v / (1 - (1 - Q) * v) - 0.6 * (1 - Q) ** 2 * v / (1 - (1 - Q) ** 2 * v)

    capital = (1 - Q) / Q  # at a technical rate of 0
    at_retirement = 0.2 * capital + 0.4 * ANNUITY + 0.4 * capital / couple(1) * couple(V)
    assert worth(tmp_path, "deferred_annuities", {"annuity": 1, "retirement_age": 53}, LONG | plan, Q) == approx(
        PV**3 * at_retirement
    )


def test_an_endowment_pays_deaths_of_its_last_year_too(tmp_path):
    row = {"death_capital": 100, "survival_capital": 50, "premium": 10, "term": 2}
    assert worth(tmp_path, "covers", row, death_rate=Q) == approx((100 * Q * V - 10) * (1 + PV) + 50 * PV**2)


def test_quarterly_annuities_fall_in_their_months(tmp_path):
    case = small_case(tmp_path, {"annuities": [{"annuity": 400, "frequency": 4}]})
    flows = monthly_flows(Projection.prepare(case, pool_book(case)), case.scenarios.certainty_equivalent(), None)
    assert flows[KINDS.index("annuities"), :12] == approx([0, 0, 100] * 4)


def test_units_with_no_fee_and_no_floor_are_worth_their_value(tmp_path):
    settings = {
        "scenarios.count": 256,
        "scenarios.equity.volatility": 0.2,
        "scenarios.rates.volatility": 0.01,
        "assumptions.lapse.structural": 0.1,
    }
    results = alm.value(small_case(tmp_path, {"unit_linked": [{"reserve": 500}]}, settings, death_rate=0.02))
    assert (results["assets"], results["best_estimate"]) == approx((1500, 500), rel=1e-12)


def test_fees_and_rebates_leave_the_units_and_the_rest_of_the_charge_is_an_expense(tmp_path):
    row = {"reserve": 1000, "term": 1, "fee": 0.01, "rebate": 0.005, "fund_charge": 0.02}
    assert worth(tmp_path, "unit_linked", row) == approx(1000 * 0.98 * 0.99 + 15)


def test_maturity_floors_are_black_scholes_puts():
    results = alm.value(alm.load_case(CASES / "unit-linked-floor"))
    assert results["assets"] == expected("unit-linked-floor")["assets"]
    assert results["best_estimate"] == approx(expected("unit-linked-floor")["best_estimate"], rel=0.003)


def test_a_death_floor_tops_the_units_up(tmp_path):
    row = {"reserve": 100, "term": 1, "death_floor": 150}
    assert worth(tmp_path, "unit_linked", row, death_rate=Q) == approx(Q * 150 * V**0.5 + (1 - Q) * 100)


def test_a_multi_support_contract_pays_its_cost_once(tmp_path):
    row, settings = {"reserve": 600, "unit_linked_reserve": 400, "term": 1}, {"assumptions.expenses.per_policy": 5}
    assert worth(tmp_path, "savings", row, settings) == approx(600 * V + 400 + 5 * V**0.5)


def test_a_contract_that_is_all_in_units_bears_its_costs_like_a_row_of_units(tmp_path):
    """They stay out of the legal account of the euro savers, outlast dynamic lapses, and count under article 204."""
    saver, units = {"id": "a", "reserve": 1000, "fee": 0.02, "last_served_rate": 0}, {"id": "b", "fee": 0.02}
    given = {"fund.legal_minimum": True, "assumptions.expenses.per_policy": 5, "outputs.parts": ["solvency"]}
    given |= {"assumptions.lapse.dynamic": "acpr_upper", "assets.cash": 1100}
    in_one = {"savings": [saver, saver | units | {"reserve": 0, "unit_linked_reserve": 1000}]}
    apart = {"savings": [saver], "unit_linked": [units | {"reserve": 1000}]}
    found, expected = (close(small_case(tmp_path, book, given)) for book in (in_one, apart))
    for name in ("best_estimate", "scr.operational"):
        assert found[name] == approx(expected[name], rel=1e-12)


@pytest.mark.parametrize("column", ["surrender_penalty", "annuitisation", "free_premium_rate"])
def test_a_term_that_the_units_of_a_contract_do_not_follow_is_reported(tmp_path, column):
    row, warning = {"reserve": 100, "term": 5, column: 0.05}, f"savings.csv: {column} acts on the euros"
    for units, warns in ((900, True), (0, False)):
        case = small_case(tmp_path, {"savings": [row | {"unit_linked_reserve": units}]})
        assert any(each.startswith(warning) for each in case.warnings) is warns


def test_a_floor_past_the_horizon_is_refused(tmp_path):
    with pytest.raises(alm.InputError, match=r"unit_linked\.csv, row 2, term: 11 years"):
        small_case(tmp_path, {"unit_linked": [{"reserve": 1, "term": 11, "maturity_floor": np.pi}]})


def test_the_guaranteed_part_of_savings_that_buy_an_annuity_does_not_depend_on_their_profit_share(tmp_path):
    def guaranteed(*shares):
        terms = {"reserve": 400, "term": 3, "annuitisation": 1}
        rows = [terms | {"profit_share": share, "seniority": 9 * n, "premium": 0} for n, share in enumerate(shares)]
        (tmp_path / "lapse.csv").write_text("seniority,rate\n0,0.01\n1,0.3\n")
        given = {"assumptions.lapse.structural": "lapse.csv"}
        return alm.value(small_case(tmp_path, {"savings": rows}, given, death_rate=0.02))["guaranteed_benefits"]

    assert [guaranteed(0.9, 0.5), guaranteed(0.5, 0.9)] == approx([guaranteed(0.9, 0.9)] * 2, rel=1e-12)
    assert guaranteed(0.5, 0.9, 1) == approx(guaranteed(1, 1, 1), rel=1e-12)
