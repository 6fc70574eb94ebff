"""Dated, floating and callable bonds against QuantLib, on one curve that is not flat."""

import numpy as np
import pytest
import QuantLib as ql
from pytest import approx

import alm
from alm.case.markets import moved_curve, on_curve, with_wider_spreads
from alm.curves.curve import Curve
from alm.fund.projection import Projection
from alm.rolling.paths import YearEnd
from alm.rolling.roll import rolled
from alm.solvency.market_shocks import market_variants
from alm.valuation.supplier import pool_book
from tests.support.cases import central_path, project, small_case
from tests.support.tables import refusal

TODAY = ql.Date(31, 12, 2025)
RATES = 0.02 + 0.015 * (1 - np.exp(-np.arange(1, 151) / 8))
CURVE = Curve(RATES)
SAVER = {"savings": [{"reserve": 100, "guaranteed_rate": 0, "profit_share": 0}]}
PAR = {"nominal": 100, "market_value": 100, "book_value": 100, "issuer": "X", "rating": "BBB"}
A_DAY = 1.5e-4
"""Of a price. QuantLib reads the curve by days, and we by coupon periods: dates differ by up to two days."""


@pytest.fixture(autouse=True)
def today():
    ql.Settings.instance().evaluationDate = TODAY


def handle(curve):
    dates = [TODAY + ql.Period(n, ql.Years) for n in range(60)]
    return ql.YieldTermStructureHandle(ql.DiscountCurve(dates, curve.price(range(60)).tolist(), ql.Actual36525()))


def schedule(maturity, frequency):
    end, period = ql.DateParser.parseISO(maturity), ql.Period(12 // frequency, ql.Months)
    start, rule = end - ql.Period(end.year() - 2023, ql.Years), ql.DateGeneration.Backward
    return ql.Schedule(
        start, end, period, ql.NullCalendar(), ql.Unadjusted, ql.Unadjusted, rule, ql.Date.isEndOfMonth(end)
    )


ICMA = ql.ActualActual(ql.ActualActual.ISMA)


def fixed(maturity, coupon, frequency, curve=CURVE, redemption=100.0):
    bond = ql.FixedRateBond(0, 100, schedule(maturity, frequency), [coupon], ICMA, ql.Unadjusted, redemption)
    bond.setPricingEngine(ql.DiscountingBondEngine(handle(curve)))
    return bond


def duration(bond, dirty):
    rate = bond.bondYield(ql.BondPrice(dirty, ql.BondPrice.Dirty), ICMA, ql.Compounded, ql.Annual, TODAY, 1e-13)
    return ql.BondFunctions.duration(bond, rate, ICMA, ql.Compounded, ql.Annual, ql.Duration.Modified), rate


def holding(folder, line, settings=()):
    return small_case(folder, SAVER | {"bonds": [PAR | line]}, {"assets.cash": 0} | dict(settings), rate=RATES)


def value(case, curve=CURVE):
    return case.assets.terms().to_worst(curve).promised(curve).discounted(curve).total()[0]


def shocked(case, name):
    return {variant.name: variant.case for variant in market_variants(case)}[name].opening_assets


DATED = [
    ("2034-05-25", 0.04, 1),
    ("2031-06-30", 0.03, 2),
    ("2029-01-01", 0.05, 4),
    ("2044-02-29", 0.025, 2),
    ("2026-03-15", 0.02, 1),
    ("2033-08-30", 0.0, 0),
]


@pytest.mark.parametrize(("maturity", "coupon", "frequency"), DATED)
def test_a_dated_bond_has_quantlibs_value_accrued_coupon_and_duration(tmp_path, maturity, coupon, frequency):
    theirs = fixed(maturity, coupon, frequency or 1)
    dirty = theirs.dirtyPrice()
    case = holding(
        tmp_path, {"maturity_date": maturity, "coupon": coupon, "frequency": frequency, "market_value": dirty}
    )
    terms = case.assets.terms()
    assert value(case) == approx(dirty, rel=A_DAY)
    assert terms.accrued(CURVE)[0] == approx(theirs.accruedAmount(), abs=1e-12)
    assert case.assets.total("book_value") == approx(100 + theirs.accruedAmount())
    assert terms.promised(CURVE).modified_duration(terms.market_value)[0] == approx(
        duration(theirs, dirty)[0], rel=1e-9
    )
    higher = moved_curve(CURVE, 0.01, 0)
    assert on_curve(case, higher).opening_assets == approx(
        fixed(maturity, coupon, frequency or 1, higher).dirtyPrice(), rel=A_DAY
    )


def test_the_spread_charge_takes_the_true_modified_duration(tmp_path):
    case = holding(tmp_path, {"maturity_date": "2034-05-25", "coupon": 0.04})
    years = duration(fixed("2034-05-25", 0.04, 1), 100)[0]
    assert 100 - shocked(case, "spread") == approx(12.5 + 1.5 * (years - 5))


def test_a_clean_value_with_its_accrued_coupon_is_the_same_bond(tmp_path):
    line, accrued = {"maturity_date": "2034-05-25", "coupon": 0.04}, fixed("2034-05-25", 0.04, 1).accruedAmount()
    dirty = central_path(holding(tmp_path, line))
    clean = central_path(holding(tmp_path, line | {"market_value": 100 - accrued, "accrued_coupon": accrued}))
    assert clean.view(np.float64) == approx(dirty.view(np.float64))


def test_an_anniversary_is_a_whole_number_of_years(tmp_path):
    by_date, by_years = (
        holding(tmp_path, {"coupon": 0.04} | term) for term in ({"maturity_date": "2032-12-31"}, {"maturity": 7})
    )
    assert central_path(by_date).view(np.float64) == approx(central_path(by_years).view(np.float64), rel=1e-13)


def test_the_ladder_keeps_the_value_and_the_mean_date_of_the_flows(tmp_path):
    theirs = fixed("2031-03-31", 0.0, 1)
    case = holding(tmp_path, {"maturity_date": "2031-03-31", "coupon": 0, "market_value": theirs.dirtyPrice()})
    values = case.assets.ladders(CURVE, 12, "pro_rata", 10)[0].flows[0] * CURVE.price(range(12))
    assert (values.sum(), np.average(range(12), weights=values)) == approx((theirs.dirtyPrice(), 5 + 90 / 365))


def test_book_values_follow_the_effective_yield_from_the_dates(tmp_path):
    """The coupon of 1 July is split between two year ends, and half of it leaves the books at the first."""
    theirs = fixed("2035-07-01", 0.04, 1)
    line = {"maturity_date": "2035-07-01", "coupon": 0.04, "book_value": 90}
    case = holding(tmp_path, line | {"market_value": value(holding(tmp_path, line))})
    rate, later = duration(theirs, 90 + theirs.accruedAmount())[1], ql.Date(31, 12, 2028)
    amortised, left = theirs.dirtyPrice(rate, ICMA, ql.Compounded, ql.Annual, later), 182 / 365
    book = case.assets.ladders(CURVE, 12, "pro_rata", 10)[0].book[0]
    assert book[3] == approx(amortised - (1 - left) * 4 / (1 + rate) ** left, rel=1e-9)


def floater(maturity, frequency, margin, fixing, curve=CURVE):
    terms = 0, ql.EURCurrency(), ql.NullCalendar(), ql.Unadjusted, True, ICMA, handle(curve)
    index, dates = ql.IborIndex("rate", ql.Period(12 // frequency, ql.Months), *terms), schedule(maturity, frequency)
    index.clearFixings()
    index.addFixing(max(day for day in dates if day < TODAY), fixing)
    bond = ql.FloatingRateBond(0, 100, dates, index, ICMA, ql.Unadjusted, 0, spreads=[margin])
    bond.setPricingEngine(ql.DiscountingBondEngine(handle(curve)))
    return bond


def test_a_floater_has_quantlibs_value_accrued_coupon_and_durations(tmp_path):
    theirs, higher = floater("2032-08-15", 4, 0.008, 0.021), moved_curve(CURVE, 0.01, 0)
    dirty, accrued = theirs.dirtyPrice(), theirs.accruedAmount()
    line = {"maturity_date": "2032-08-15", "frequency": 4, "floating": 1, "margin": 0.008, "coupon": 0.029}
    case = holding(tmp_path, line | {"market_value": dirty})
    assert (value(case), case.assets.terms().accrued(CURVE)[0]) == (approx(dirty, rel=A_DAY), approx(accrued))
    years = duration(theirs, dirty)[0]  # of its forward coupons held fixed, as Art. 176(2) asks
    assert 100 * (1 - shocked(case, "spread") / dirty) == approx(12.5 + 1.5 * (years - 5), rel=1e-3)
    assert on_curve(case, higher).opening_assets == approx(
        floater("2032-08-15", 4, 0.008, 0.021, higher).dirtyPrice(), rel=A_DAY
    )


def test_a_floater_at_par_stays_there_on_every_path_and_earns_its_one_year_rate(tmp_path):
    settings = {"scenarios.rates.volatility": 0.01, "fund.allocation": {"bonds": 1}}
    case = holding(tmp_path, {"maturity": 6, "floating": 1}, settings)
    paths = case.scenarios.block(0, 2)
    accounts, one_year = project(case, paths)[:, 1:7], 1 / paths.zero_price[:, :6, 0] - 1
    assert accounts["investment_income"] == approx(100 * one_year, abs=0.3)  # last year's income is paid out first
    assert accounts["rate_surprise"][:, 0] == approx(0, abs=1e-12)
    fund = Projection.prepare(case, pool_book(case)).funds[""]
    assert fund.field(fund.opening, "bond_book")[0, :7] == approx([100] * 6 + [0])


CALLABLE = {"maturity_date": "2045-06-30", "call_date": "2030-06-30", "call_price": 101, "coupon": 0.04}


@pytest.mark.parametrize(("coupon", "called"), [(0.05, True), (0.02, False)])
def test_a_callable_bond_is_worth_the_lower_of_its_two_redemptions(tmp_path, coupon, called):
    early, late = fixed("2030-06-30", coupon, 1, redemption=101.0), fixed("2045-06-30", coupon, 1)
    worst = min(early, late, key=lambda bond: bond.dirtyPrice())
    case = holding(tmp_path, CALLABLE | {"coupon": coupon, "market_value": worst.dirtyPrice()})
    terms = case.assets.terms().to_worst(CURVE)
    assert (worst is early, terms.called[0]) == (called, called)
    assert value(case) == approx(worst.dirtyPrice(), rel=A_DAY)
    assert terms.promised(CURVE).modified_duration(terms.market_value)[0] == approx(
        duration(worst, worst.dirtyPrice())[0]
    )


def test_a_rise_in_rates_or_spreads_undoes_the_call(tmp_path):
    price = fixed("2030-06-30", 0.04, 1, redemption=101.0).dirtyPrice()
    case, higher = holding(tmp_path, CALLABLE | {"market_value": price}), moved_curve(CURVE, 0.02, 0)
    to_maturity = fixed("2045-06-30", 0.04, 1, higher).dirtyPrice()
    assert to_maturity < fixed("2030-06-30", 0.04, 1, higher, 101.0).dirtyPrice() - 5
    assert on_curve(case, higher).opening_assets == approx(to_maturity, rel=5 * A_DAY)
    assert not on_curve(case, higher).assets.terms().to_worst(higher).called[0]
    wider = Curve((1 + RATES) * 1.02 - 1)
    assert with_wider_spreads(case, 0.02, 0).opening_assets == approx(
        fixed("2045-06-30", 0.04, 1, wider).dirtyPrice(), rel=5 * A_DAY
    )
    late = fixed("2045-06-30", 0.04, 1)
    years = duration(late, late.dirtyPrice())[0]
    assert shocked(case, "spread") == approx(late.dirtyPrice() * (0.8 - 0.01 * (years - 10)), rel=5 * A_DAY)


def test_a_year_on_the_bond_that_is_no_longer_called_has_lost_its_extension(tmp_path):
    line = {"maturity": 20, "call_date": "2028-12-31", "coupon": 0.035, "market_value": flat_price(0.035, 3, 0.03)}
    case = small_case(tmp_path, SAVER | {"bonds": [PAR | line]}, {"fund.allocation": {"bonds": 1}})
    end = YearEnd.expected(case)._replace(curve=Curve(np.full(150, 0.05)))
    later, _, _, gap = rolled(case, pool_book(case), end)
    held = later.assets.bonds.iloc[0]
    assert (held["nominal"], held["market_value"]) == approx((100, flat_price(0.035, 19, 0.05)))
    assert gap < 1e-12


def flat_price(coupon, years, rate):
    return 100 * (coupon * (1 - (1 + rate) ** -years) / rate + (1 + rate) ** -years)


def test_a_floater_has_no_floor_and_keeps_the_coupon_that_is_running(tmp_path):
    below_zero = small_case(
        tmp_path, SAVER | {"bonds": [PAR | {"maturity": 10, "floating": 1}]}, {"assets.cash": 0}, -0.005
    )
    assert shocked(below_zero, "interest_up") == approx(100)
    assert alm.value(below_zero).passed
    line = {"maturity": 10, "floating": 1, "coupon": 0.06, "market_value": 106 / 1.03}
    fixed_today = small_case(tmp_path, SAVER | {"bonds": [PAR | line]}, {"assets.cash": 0})
    assert on_curve(fixed_today, Curve(np.full(150, 0.05))).opening_assets == approx(106 / 1.05)


def test_a_call_between_two_coupons_pays_the_accrued_coupon(tmp_path):
    case = holding(tmp_path, {"maturity": 20, "call_date": "2027-07-02", "coupon": 0.1, "market_value": 110})
    flows = case.assets.terms().to_worst(CURVE).promised(CURVE)
    assert (flows.time, flows.amount) == (approx([1, 1 + 183 / 365]), approx([10, 100 + 10 * 183 / 365]))


def test_the_shortest_bonds_are_sold_first(tmp_path):
    """To bring bonds from 100% to 75%, half of the short line goes, and its gain alone is realised."""
    short, long = ({"nominal": 100, "coupon": 0.03, "market_value": 100, "maturity": years} for years in (3, 9))
    tables = {"savings": [{"reserve": 170}], "bonds": [long | {"book_value": 100}, short | {"book_value": 70}]}
    rules = {
        "bond_sales": "shortest_first",
        "allocation": {"bonds": 150 / 206, "cash": 56 / 206},
        "legal_minimum": False,
    }
    case = small_case(tmp_path, tables, {"assets.cash": 0, "fund": rules})
    rate = max(np.roots([-70, 3, 3, 103]).real) - 1
    assert central_path(case)["capitalisation_reserve"][1] == approx((100 - (70 * (1 + rate) - 3)) / 2)


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ({"maturity_date": "2025-12-31"}, "row 2, maturity_date: 2025-12-31 has passed"),
        ({"maturity_date": "soon"}, "row 2, maturity_date: 'soon' is not a date"),
        ({"maturity": 5, "frequency": 5}, "row 2, frequency: 5 coupons a year"),
        ({"maturity": 5, "frequency": 0}, "row 2, frequency: 0 is for a bond that pays no coupon"),
        ({"maturity": 5, "frequency": 2, "coupon": None}, "row 2, coupon: the cell is empty"),
        ({"maturity": 5, "margin": 0.01}, "row 2, margin: 0.01 needs a 1 under `floating`"),
        ({"maturity": 5, "floating": 1, "indexation": "prices"}, "row 2, floating: a bond follows either"),
        ({"maturity": 5, "call_price": 1}, "row 2, call_price: 1 needs a call_date"),
        ({"maturity": 5, "call_date": "2031-01-01"}, "row 2, call_date: 2031-01-01 is after the maturity"),
        ({"maturity": 5, "call_date": "2028-01-01", "call_price": 10}, "row 2, call_price: 10 is neither"),
        ({"maturity": 5, "accrued_coupon": 300}, "row 2, accrued_coupon: 300 is over a year's coupon"),
    ],
)
def test_a_bad_line_is_named_with_its_row_and_cause(tmp_path, line, message):
    assert f"bonds.csv, {message}" in refusal(holding, tmp_path, {"coupon": 0.03} | line)


def test_a_perpetual_bond_and_one_with_a_day_to_run_are_valued(tmp_path):
    lines = [PAR | {"maturity_date": day, "coupon": 0.04} for day in ("9999-12-31", "2026-01-01")]
    lines[1] |= {"market_value": 110, "book_value": 80}
    case = small_case(tmp_path, SAVER | {"bonds": lines})
    assert "row 2: it is perpetual" in " ".join(case.warnings)
    assert alm.value(case).passed
    assert {v.name: v.case for v in market_variants(case)}["spread"].assets.bonds["market_value"].iloc[1] == approx(
        110 * 0.975
    )
