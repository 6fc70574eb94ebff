import numpy as np
import pytest
import yaml
from pytest import approx
from typer.testing import CliRunner

import alm
from alm.curves.curve import Curve
from alm.scenarios.calibration import fit_swaptions
from alm.scenarios.g2 import G2
from alm.scenarios.hull_white import HullWhite
from alm.scenarios.swaptions import Swaptions
from flows.cli import application
from tests.support.cases import EURO_FUND

FLAT = Curve(np.full(60, np.expm1(0.03)))
EXPIRIES, TENORS = np.repeat([1.0, 5, 10], 3), np.tile([1, 5, 20], 3)
GRID = Swaptions.at_the_money(FLAT, EXPIRIES, TENORS)


@pytest.mark.parametrize("parameters", [(0.05, 0.01), (0.5, 0.012, 0.04, 0.009, -0.7)])
def test_prices_match_quantlib(parameters):
    ql = pytest.importorskip("QuantLib")
    today = ql.Settings.instance().evaluationDate = ql.Date(15, 1, 2024)
    days, year = ql.SimpleDayCounter(), ql.Period("1Y")
    curve = ql.YieldTermStructureHandle(ql.FlatForward(today, 0.03, days))
    index = ql.IborIndex("annual", year, 0, ql.EURCurrency(), ql.NullCalendar(), ql.Unadjusted, False, days, curve)
    if len(parameters) == 2:
        model, engine = HullWhite(*parameters), ql.JamshidianSwaptionEngine(ql.HullWhite(curve, *parameters))
    else:
        model, engine = G2(*parameters), ql.G2SwaptionEngine(ql.G2(curve, *parameters), 8, 200)
    for expiry, tenor, price in zip(EXPIRIES, TENORS, GRID.model_prices(model), strict=True):
        periods = ql.Period(f"{expiry:.0f}Y"), ql.Period(f"{tenor}Y")
        helper = ql.SwaptionHelper(*periods, ql.QuoteHandle(ql.SimpleQuote(0.2)), index, year, days, days, curve)
        helper.setPricingEngine(engine)
        assert price == approx(helper.modelValue(), rel=1e-5)


def test_a_fit_that_ends_on_a_bound_says_so():
    assert fit_swaptions("hull_white", GRID, 0.005 + EXPIRIES / 2000).on_bounds == ("mean_reversion",)


def test_calibrate_recovers_a_model_and_prints_a_block_that_a_case_accepts(tmp_path):
    grid = Swaptions.at_the_money(alm.load_case(EURO_FUND).curve, EXPIRIES, TENORS)
    quotes = np.c_[EXPIRIES, TENORS, grid.normal_volatilities(grid.model_prices(HullWhite(0.08, 0.007)))]
    np.savetxt(tmp_path / "q.csv", quotes, "%.10g", ",", header="expiry,tenor,volatility", comments="")
    done = CliRunner().invoke(application(), ["calibrate", str(EURO_FUND), "--swaptions", str(tmp_path / "q.csv")])
    rates = alm.load_case(EURO_FUND, {"scenarios.rates": yaml.safe_load(done.stdout)["rates"]}).scenarios.rates
    assert (rates.mean_reversion, rates.volatility) == approx((0.08, 0.007), rel=1e-4)
