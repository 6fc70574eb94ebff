"""Derivatives against QuantLib, and what they do to the charges."""

import numpy as np
import pytest
import QuantLib as ql
from pytest import approx

import alm
from alm.case.markets import with_fall
from alm.curves.curve import Curve
from alm.scenarios.generator import PRICING_PATHS
from alm.valuation.estimators import Estimator
from tests.support.cases import EURO_FUND, close, project, small_case
from tests.support.tables import refusal

RATES = 0.02 + 0.015 * (1 - np.exp(-np.arange(1, 151) / 8))
TODAY, DAYS = ql.Date(15, 1, 2024), ql.SimpleDayCounter()
ANNUITY = {"annuities": [{"annuity": 1, "age": 110}]}
MARKETS = {
    "scenarios.count": 2048,
    "scenarios.rates": {"model": "hull_white", "mean_reversion": 0.05, "volatility": 0.008},
    "scenarios.equity": {"model": "black_scholes", "volatility": 0.2, "dividend_yield": 0.02},
    "scenarios.correlations": {"rates_equity": 0.0},
}
STILL_RATES = {"scenarios.rates.volatility": 0}


def quantlib_price(kind, strike, years):
    ql.Settings.instance().evaluationDate = TODAY
    dates = [TODAY + ql.Period(n, ql.Years) for n in range(40)]
    curve = ql.YieldTermStructureHandle(ql.DiscountCurve(dates, Curve(RATES).price(range(40)).tolist(), DAYS))
    index = ql.IborIndex(
        "annual", ql.Period("1Y"), 0, ql.EURCurrency(), ql.NullCalendar(), ql.Unadjusted, False, DAYS, curve
    )
    index.clearFixings()
    paid, model = ql.Schedule(dates[: years + 1]), ql.HullWhite(curve, 0.05, 0.008)
    if kind in ("cap", "floor"):
        held = (ql.Cap if kind == "cap" else ql.Floor)(ql.IborLeg([100.0], paid, index), [strike])
        held.setPricingEngine(ql.AnalyticCapFloorEngine(model, curve))
    elif kind.endswith("swap"):
        side = ql.Swap.Payer if kind == "payer_swap" else ql.Swap.Receiver
        held = ql.VanillaSwap(side, 100.0, paid, strike, DAYS, paid, index, 0.0, DAYS)
        held.setPricingEngine(ql.DiscountingSwapEngine(curve))
    else:
        payoff = ql.PlainVanillaPayoff(ql.Option.Put if kind == "put" else ql.Option.Call, 100 * strike)
        held = ql.VanillaOption(payoff, ql.EuropeanExercise(dates[years]))
        held.setPricingEngine(ql.AnalyticEuropeanEngine(process(100.0, curve)))
    return held.NPV()


def process(spot, curve):
    dividends = ql.YieldTermStructureHandle(ql.FlatForward(TODAY, -np.log(0.98), DAYS))
    volatility = ql.BlackVolTermStructureHandle(ql.BlackConstantVol(TODAY, ql.NullCalendar(), 0.2, DAYS))
    return ql.BlackScholesMertonProcess(ql.QuoteHandle(ql.SimpleQuote(spot)), dividends, curve, volatility)


def black_scholes_put(spot, strike, years):
    forward, discount = spot * (0.98 * 1.03) ** years, 1.03**-years
    return ql.blackFormula(ql.Option.Put, strike, forward, 0.2 * np.sqrt(years), discount)


def holding(folder, line, settings=(), **tables):
    line = {"notional": 100, "maturity": 8, "market_value": 1, "rating": "A"} | line
    return small_case(folder, ANNUITY | {"derivatives": [line]} | tables, MARKETS | dict(settings), rate=RATES)


@pytest.mark.parametrize(
    ("kind", "strike"),
    [("cap", 0.035), ("floor", 0.025), ("payer_swap", 0.025), ("receiver_swap", 0.035), ("put", 0.9), ("call", 1.2)],
)
def test_the_scenarios_give_quantlibs_price_within_three_standard_errors(tmp_path, kind, strike):
    """Puts and calls are under known rates: with yearly steps, rates add less to their variance than in QuantLib."""
    price, rates = quantlib_price(kind, strike, 8), STILL_RATES if kind in ("put", "call") else {}
    case = holding(tmp_path, {"kind": kind, "strike": strike, "market_value": price}, rates)
    contracts, sample = case.hedges().contracts, case.scenarios.for_pricing(8, 1)
    values = (contracts.payoff(0, sample, {}) * sample.deflator[:, 1:]).sum(axis=1)
    ours = Estimator.plain(case.scenarios.sampler.batches(np.arange(PRICING_PATHS)))(values)
    assert abs(contracts.prices(case.scenarios).sum() - price) < 3 * ours.standard_error < 0.01 * price
    assert not [warning for warning in case.warnings if "derivatives" in warning]

    paths = case.scenarios.block(0, 2048)
    paid = (project(case, paths)["derivative_flows"] * paths.deflator).sum(axis=1)
    in_the_fund = Estimator.plain(case.scenarios.batches())(paid)
    assert abs(in_the_fund.value - price) < 3 * in_the_fund.standard_error


def test_a_cap_on_a_swap_rate_pays_a_year_after_its_fixing(tmp_path):
    line = {"kind": "cap", "strike": 0.02, "tenor": 10, "maturity": 3, "market_value": sum(1.03**-t for t in (1, 2, 3))}
    case = small_case(tmp_path, ANNUITY | {"derivatives": [line | {"notional": 100}]}, STILL_RATES)
    accounts = project(case, case.scenarios.block(0, 1))[0]
    assert accounts["derivative_flows"][:5] == approx([0, 1, 1, 1, 0])
    assert accounts["investment_income"][1] == approx(30 + 1 - line["market_value"] / 3)


@pytest.mark.parametrize(
    "line",
    [
        {"kind": "cap", "strike": 0.035, "market_value": 9},
        {"kind": "cap", "strike": 0.24, "market_value": 9},
        {"kind": "payer_swap", "strike": 0.02, "market_value": -3},
        {"kind": "put", "strike": 1, "market_value": 9, "maturity": 25},
    ],
    ids=["too dear", "never pays", "of the wrong sign", "beyond the horizon"],
)
def test_a_market_value_far_from_the_price_is_warned_of_and_still_paid_out(tmp_path, line):
    case = holding(tmp_path, line)
    assert "derivatives.csv, row 2" in " ".join(case.warnings)
    paths = case.scenarios.block(0, 2048)
    paid = (project(case, paths)["derivative_flows"] * paths.deflator).sum(axis=1)
    assert paid.mean() == approx(line["market_value"], rel=0.01)


def test_they_pay_on_supplied_scenarios_too(tmp_path):
    line = {"kind": "cap", "strike": 0.035, "tenor": 5, "market_value": 3}
    drawn = holding(tmp_path, line, {"scenarios.count": 256}).scenarios.block(0, 256)
    drawn.to_dataset().to_zarr(tmp_path / "set.zarr", consolidated=False)
    case = holding(tmp_path, line, {"scenarios.count": 256, "scenarios.supplied": {"zarr": "set.zarr"}})
    flows = project(case, case.scenarios.block(0, 256))["derivative_flows"]
    bonds = drawn.zero_price[:, :8, :5]
    caplets = 100 * np.maximum((1 - bonds[..., 4]) / bonds.sum(axis=2) - 0.035, 0)
    price = (caplets * drawn.deflator[:, 1:9]).sum(axis=1).mean()
    assert flows[:, 1:9] == approx(caplets + (3 - price) / case.curve.price(range(1, 9)).sum())
    assert alm.value(case).passed


def test_a_put_lowers_the_equity_charge_by_its_black_scholes_gain_and_adds_its_counterparty(tmp_path):
    price, after = black_scholes_put(100, 90, 5), black_scholes_put(61, 90, 5)
    put = {"kind": "put", "notional": 100, "strike": 0.9, "maturity": 5, "market_value": price, "rating": "A"}
    settings = MARKETS | STILL_RATES | {"scenarios.count": 64, "assets.cash": 0, "outputs.parts": ["solvency"]}
    tables = ANNUITY | {"equities": [{"market_value": 200, "book_value": 200}]}
    bare, hedged = (close(small_case(tmp_path, tables | more, settings)) for more in ({}, {"derivatives": [put]}))
    assert bare["bscr.market.equity"] - hedged["bscr.market.equity"] == approx(after - price, rel=2e-3)

    lower = 0.03 * (1 - 0.46)  # the five-year rate of the shock down (Art. 167)
    on_rates = (
        ql.blackFormula(ql.Option.Put, 90, 100 * (0.98 * (1 + lower)) ** 5, 0.2 * 5**0.5, (1 + lower) ** -5) - price
    )
    lost = 0.9 * (price + 0.5 * (after - price + on_rates))
    assert hedged["bscr.default"] == approx(3 * np.sqrt(0.0005 * 0.9995) * lost, rel=2e-3)
    assert hedged["risk_margin"] == approx(bare["risk_margin"], rel=1e-6)


@pytest.mark.parametrize("quoted", [0, 0.5, 2])
def test_a_quote_away_from_the_model_does_not_multiply_the_hedge(tmp_path, quoted):
    price, after = black_scholes_put(100, 70, 1), black_scholes_put(61, 70, 1)
    put = {"kind": "put", "notional": 100, "strike": 0.7, "maturity": 1, "market_value": quoted * price}
    case = small_case(tmp_path, ANNUITY | {"derivatives": [put]}, MARKETS | STILL_RATES)
    assert with_fall(case, "equities", 0.39).opening_assets - case.opening_assets == approx(after - price, rel=2e-3)


def test_a_cap_lowers_the_charge_for_rising_rates_in_a_fund_with_dynamic_lapses(tmp_path):
    (tmp_path / "cap.csv").write_text("kind,notional,strike,maturity,tenor,market_value\ncap,3e8,0.04,10,10,7.5e6\n")
    given = {
        "scenarios.count": 128,
        "horizon": 25,
        "outputs.parts": ["solvency"],
        "assumptions.lapse.dynamic": "acpr_upper",
        "fund.target_rate": {"maturity": 10},
        "fund.ppe": 0,
    }
    bare, hedged = (
        close(alm.load_case(EURO_FUND, given | more))
        for more in ({}, {"assets.derivatives": str(tmp_path / "cap.csv")})
    )
    assert hedged["scr.market.interest.up"] < bare["scr.market.interest.up"] / 2


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ({"kind": "swaption", "strike": 0.03}, "kind: 'swaption' is not one of cap, floor"),
        ({"kind": "cap", "strike": 3}, "strike: 3 would be 300%. Write 0.03 or 3%."),
        ({"kind": "put", "strike": 0.03}, "strike: 0.03: give it as a share of today's index"),
        ({"kind": "put", "strike": 4500}, "strike: 4500 must be between"),
        ({"kind": "put", "strike": 1, "tenor": 5}, "tenor: 5: an option on equities has none"),
        ({"kind": "call", "strike": 1, "market_value": -2}, "market_value: -2 has not the sign of the notional"),
        ({"kind": "cap", "strike": 0.03, "rating": "good"}, "rating: 'good' is not a rating"),
    ],
)
def test_a_bad_line_is_named_with_its_row_and_cause(tmp_path, line, message):
    assert f"derivatives.csv, row 2, {message}" in refusal(holding, tmp_path, line)
