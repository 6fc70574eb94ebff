"""A fund is the sum of its lines on the markets, and one line in the accounts."""

import numpy as np
import pytest
from pytest import approx

import alm
from alm.case.markets import with_fall
from tests.support.assets import tpt
from tests.support.cases import central_path, close, project, small_case
from tests.support.tables import refusal

ANNUITY = {"annuities": [{"annuity": 10, "age": 80}]}
SAVER = {"savings": [{"reserve": 900, "guaranteed_rate": 0.01, "profit_share": 0.9}]}
SOLVENCY = {"outputs.parts": ["solvency"], "scenarios.count": 16}
FUND = {"id": "F", "market_value": 100, "book_value": 100}


def charges(case):
    figures = close(case).figures
    return {name: own.value for name, own in figures.items() if name.startswith(("bscr.market", "bscr.default"))}


def test_half_listed_and_half_unknown_falls_as_type_1_and_type_2(tmp_path):
    found = charges(small_case(tmp_path, ANNUITY | {"investment_funds": [FUND | {"equities": 0.5}]}, SOLVENCY))
    assert (found["bscr.market.equity.type1"], found["bscr.market.equity.type2"]) == approx((19.5, 24.5))


def test_shares_take_their_duration_rating_and_currency(tmp_path):
    shares = {"bonds": 0.6, "property": 0.3, "cash": 0.1, "duration": 6, "rating": "BBB", "currency": "USD"}
    case = small_case(tmp_path, ANNUITY | {"investment_funds": [FUND | shares]}, SOLVENCY)
    found = close(case)
    assert [found[f"bscr.market.{name}"] for name in ("spread", "property", "currency")] == approx([60 * 0.14, 7.5, 25])
    assert found["duration.bonds"] == approx(6, rel=1e-5)


def test_a_fund_gives_the_charges_of_its_lines_held_directly(tmp_path):
    """The template is of a fund of 2,000, of which half is held. Its dollar bond is quoted in dollars."""
    lines = [
        {
            "cic": "FR11",
            "value": 600,
            "nominal": 620,
            "coupon": 2.5,
            "maturity": "2036-05-25",
            "country": "FR",
            "step": 1,
        },
        {"cic": "US21", "value": 300, "quoted": 360, "nominal": 372, "currency": "USD", "coupon": 4, "frequency": 2}
        | {"maturity": "2033-03-15", "issuer": "A", "step": 3},
        {"cic": "FR21", "value": 200, "nominal": 200, "rate_type": "Floating", "coupon": 3.4, "margin": 0.5}
        | {"frequency": 4, "maturity": "2031-02-10", "issuer": "B", "step": 9},
        {"cic": "FR28", "value": 100, "nominal": 96, "coupon": 5, "maturity": "2046-09-01", "option": "Cal"}
        | {"call_date": "2029-09-01", "issuer": "B", "step": 3},
        {"cic": "GB31", "value": 400, "currency": "GBP", "issuer": "A"},
        {"cic": "BR31", "value": 100, "issuer": "C", "nominal": "N/A", "maturity": "-"},
        {"cic": "XT91", "value": 200},
        {"cic": "XT72", "value": 100},
    ]
    held = {"investment_funds": [FUND | {"market_value": 1000, "book_value": 900}], "look_through": tpt(lines)}
    through = charges(small_case(tmp_path, ANNUITY | held, SOLVENCY | {"assets.cash": 0}))

    def line(value, **terms):
        return {"market_value": value, "book_value": value} | terms

    direct = {
        "bonds": [
            line(300, nominal=310, coupon=0.025, maturity_date="2036-05-25", issuer="government", rating="AA"),
            line(150, nominal=155, coupon=0.04, frequency=2, maturity_date="2033-03-15", issuer="A", rating="BBB")
            | {"currency": "USD"},
            line(100, nominal=100, coupon=0.034, frequency=4, maturity_date="2031-02-10", issuer="B")
            | {"floating": 1, "margin": 0.005},
            line(
                50,
                nominal=48,
                coupon=0.05,
                maturity_date="2046-09-01",
                call_date="2029-09-01",
                issuer="B",
                rating="BBB",
            ),
        ],
        "equities": [line(200, currency="GBP", issuer="A"), line(50, type="type2", issuer="C")],
        "property": [line(100)],
    }
    assert through == approx(charges(small_case(tmp_path, ANNUITY | direct, SOLVENCY | {"assets.cash": 50})), rel=1e-9)
    assert min(through[f"bscr.market.{name}"] for name in ("interest", "spread", "currency", "concentration")) > 1


@pytest.mark.parametrize("allocation", [None, {"bonds": 0.8, "equities": 0.15, "cash": 0.05}])
def test_a_fund_of_equities_alone_is_projected_as_one_line_of_them(tmp_path, allocation):
    line = {"market_value": 200, "book_value": 190}
    rules = {"allocation": allocation, "target_rate": 0.035, "automatic_gains": 0.1}
    markets = {"scenarios.equity": {"volatility": 0.3, "dividend_yield": 0.02}, "scenarios.count": 8, "fund": rules}
    direct, held = (
        project(case := small_case(tmp_path, SAVER | table, markets | {"assets.cash": 800}), case.scenarios.block(0, 8))
        for table in ({"equities": [line]}, {"investment_funds": [line | {"equities": 1}]})
    )
    assert held["investment_funds"] == approx(direct["equities"])
    for name in (
        "investment_income",
        "realised_gains",
        "pdd",
        "pre",
        "credited",
        "shareholder_flow",
        "equity_surprise",
    ):
        assert held[name] == approx(direct[name], abs=1e-9), name
        assert direct[name].any()


def test_in_the_accounts_it_is_one_line_outside_the_capitalisation_reserve(tmp_path):
    """Its bonds earn 3%, and it is sold after a year. Its equities alone would be written down, but the fund is not."""
    fund = FUND | {"book_value": 80, "bonds": 1, "duration": 5, "distributing": 0}
    sold = central_path(small_case(tmp_path, SAVER | {"investment_funds": [fund]}, {"fund.allocation": {"cash": 1}}))[1]
    assert (sold["realised_gains"], sold["capitalisation_reserve"], sold["investment_income"]) == approx((23, 0, 30))

    mixed = FUND | {"equities": 0.3, "cash": 0.7, "distributing": 0}
    case = small_case(tmp_path, SAVER | {"investment_funds": [mixed]}, {"assets.cash": 900})
    year = central_path(with_fall(case, "equities", 0.5))[1]
    assert (year["pdd"], year["pre"]) == approx((0, (100 - 85 * 1.03) / 3), abs=0.05)
    all_in = small_case(
        tmp_path, SAVER | {"investment_funds": [mixed | {"equities": 1, "cash": 0}]}, {"assets.cash": 900}
    )
    assert central_path(with_fall(all_in, "equities", 0.5))[1]["pdd"] == approx(100 - 50 * 1.03)


def test_its_bonds_move_with_the_curve_of_each_path(tmp_path):
    lines = tpt([{"cic": "FR11", "value": 1, "nominal": 1.03**7, "coupon": 0, "maturity": "2032-12-31"}])
    tables = {"investment_funds": [FUND | {"distributing": 0}], "look_through": lines}
    case = small_case(tmp_path, ANNUITY | tables, {"assets.cash": 0, "scenarios.rates.volatility": 0.01})
    paths = case.scenarios.block(0, 2)
    expected = 100 * (paths.zero_price[:, 1, 5] / paths.zero_price[:, 0, 6] / 1.03 - 1)
    assert project(case, paths)["rate_surprise"][:, 1] == approx(expected)
    assert np.abs(expected).min() > 0.1


def test_what_a_template_does_not_let_us_project_is_named_with_its_amount(tmp_path):
    lines = [{"cic": "FR31", "weight": 0.6}, {"cic": "XL64", "weight": 0.2}, {"cic": "XTE2", "weight": -0.05}]
    lines = tpt([line | {"value": 10 * line["weight"]} for line in lines])
    case = small_case(tmp_path, ANNUITY | {"investment_funds": [FUND], "look_through": lines}, {"assets.cash": 0})
    text = " ".join(case.warnings)
    assert "row 3: CIC 64, worth 20: it cannot be projected, and is type 2 equity" in text
    assert "row 4: CIC E2, worth -5" in text
    assert "leave out 25.0% of the fund" in text
    assert case.assets.equities.groupby("type")["market_value"].sum().to_dict() == approx({"type1": 60, "type2": 45})
    assert case.opening_assets == approx(100)


def test_the_legs_of_a_forward_are_netted_and_hedge_nothing(tmp_path):
    lines = [("US31", 10, "USD"), ("XTE2", -10, "USD"), ("XTE2", 10, "EUR"), ("DEA1", 0, "EUR")]
    lines = tpt([dict(zip(("cic", "value", "currency"), line, strict=True)) for line in lines])
    case = small_case(tmp_path, ANNUITY | {"investment_funds": [FUND], "look_through": lines}, SOLVENCY)
    found = charges(case)
    assert (found["bscr.market.currency"], found["bscr.market.equity"]) == approx((25, 39))
    assert "rows 3, 4, 5: CIC A1, worth 0; CIC E2, worth 0" in " ".join(case.warnings)


def test_what_a_template_leaves_in_doubt_is_said(tmp_path):
    bond = {"cic": "FR21", "value": 1, "nominal": 1, "coupon": 2, "maturity": "2035-12-31", "step": "CQS 5"}
    doubts = [{"currency": "JPY", "nominal": 160}, {"rate_type": "Variable"}, {"step": "good"}, {"step": "B+u"}]
    lines = tpt([bond | own | {"issuer": "Not applicable"} for own in doubts])
    case = small_case(tmp_path, ANNUITY | {"investment_funds": [FUND], "look_through": lines})
    bonds, text = case.assets.bonds, " ".join(case.warnings)
    assert (bonds["rating"].tolist(), set(bonds["issuer"])) == (["5", "5", "", "B+"], {""})
    assert bonds["nominal"].tolist() == approx([25] * 4)
    assert "row 2: fields 22 and 19 give no price" in text
    assert "row 3: its rate is `Variable`" in text
    assert "row 4: 'good' is no rating" in text


def test_a_mix_of_units_can_be_given_by_a_template(tmp_path):
    bond = {"cic": "FR21", "value": 30, "nominal": 30 * 1.03**4, "coupon": 0, "maturity": "2029-12-31", "step": 2}
    lines = [
        bond,
        {"cic": "US31", "value": 45, "currency": "USD"},
        {"cic": "XL31", "value": 15},
        {"cic": "XT72", "value": 10},
    ]
    tables = {"unit_linked": [{"reserve": 100, "fee": 0.01}], "look_through": tpt(lines)}
    mix = {"bonds": 0.3, "equities": 0.6, "cash": 0.1, "bond_maturity": 4, "bond_ratings": {"A": 1}}
    by_lines, by_keys = (
        charges(small_case(tmp_path, tables, SOLVENCY | {"assumptions.unit_linked.mix": given}))
        for given in ({"look_through": "f"}, mix | {"type2_equities": 0.25, "foreign": 0.45})
    )
    assert by_lines == approx(by_keys)
    assert "no portfolio 'G'" in refusal(
        alm.load_case, tmp_path, {"assumptions.unit_linked.mix": {"look_through": "G"}}
    )


@pytest.mark.parametrize(
    ("tables", "message"),
    [
        ({"investment_funds": [FUND | {"equities": 0.7, "cash": 0.4}]}, "row 2, shares: they add up to 1.1"),
        ({"investment_funds": [FUND | {"bonds": 1}]}, "row 2, duration: give the modified duration"),
        ({"investment_funds": [FUND | {"equities": 60}]}, "row 2, equities: 60 would be 6000%"),
        ({"investment_funds": [FUND | {"cash": 1, "type": "government"}]}, "row 2, type: 'government' is not one of"),
        ({"investment_funds": [FUND, FUND]}, "row 3, id: 'F' appears twice"),
        ({"look_through": tpt([{"cic": "31", "value": 1}])}, "row 2, cic: '31' is not a code"),
        ({"look_through": tpt([{"cic": "FR31", "value": 1, "weight": 100}])}, "portfolio F: its lines weigh 100"),
    ],
)
def test_a_bad_line_is_named_with_its_row_and_cause(tmp_path, tables, message):
    assert message in refusal(small_case, tmp_path, ANNUITY | tables)
