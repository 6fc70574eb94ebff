"""At-the-money swaptions in QuantLib, on our conventions: one curve, annual payments, years of equal length."""

from dataclasses import astuple

import numpy as np
import QuantLib as ql

from alm.scenarios.cir import Cir
from alm.scenarios.g2 import G2
from alm.scenarios.hull_white import HullWhite


class Surface:
    def __init__(self, curve, expiries, tenors, normal_volatilities):
        today = ql.Settings.instance().evaluationDate = ql.Date(15, 1, 2024)
        days, year, years = ql.SimpleDayCounter(), ql.Period("1Y"), range(int(max(expiries + tenors)) + 2)
        dates = [today + ql.Period(n, ql.Years) for n in years]
        self._curve = ql.YieldTermStructureHandle(ql.DiscountCurve(dates, curve.price(years).tolist(), days))
        terms = 0, ql.EURCurrency(), ql.NullCalendar(), ql.Unadjusted, False, days, self._curve
        legs = ql.IborIndex("annual", year, *terms), year, days, days, self._curve
        self._volatilities, self._helpers = np.asarray(normal_volatilities), []
        for expiry, tenor, volatility in zip(expiries, tenors, normal_volatilities, strict=True):
            periods = ql.Period(round(12 * expiry), ql.Months), ql.Period(int(tenor), ql.Years)
            actual = (today + periods[0] - today) / 365  # the time over which QuantLib reads a quote
            quote, error = (
                ql.QuoteHandle(ql.SimpleQuote(volatility * np.sqrt(expiry / actual))),
                ql.BlackCalibrationHelper.RelativePriceError,
            )
            self._helpers.append(ql.SwaptionHelper(*periods, quote, *legs, error, ql.nullDouble(), 1.0, ql.Normal))

    def _priced_by(self, ours):
        if isinstance(ours, G2):
            model = ql.G2(self._curve, *astuple(ours))
            engine = ql.G2SwaptionEngine(model, 7, 64)
        elif isinstance(ours, Cir):
            given = ours.mean, ours.mean_reversion, ours.volatility, ours.initial
            engine = ql.JamshidianSwaptionEngine(model := ql.ExtendedCoxIngersollRoss(self._curve, *given))
        else:
            engine = ql.JamshidianSwaptionEngine(model := ql.HullWhite(self._curve, *astuple(ours)))
        for helper in self._helpers:
            helper.setPricingEngine(engine)
        return model

    def prices(self, ours):
        self._priced_by(ours)
        return [helper.modelValue() for helper in self._helpers]

    def gap(self, ours):
        """The root mean square gap in bp. At the money, a price is proportional to its normal volatility."""
        ratios = np.divide(self.prices(ours), [helper.marketValue() for helper in self._helpers])
        return 1e4 * np.sqrt((((ratios - 1) * self._volatilities) ** 2).mean())

    def calibrated(self, name):
        """QuantLib's own fit, with weights that make it minimise that same gap."""
        start = HullWhite(0.05, 0.01) if name == "hull_white" else G2(0.5, 0.01, 0.03, 0.01, -0.7)
        model, weights = self._priced_by(start), ((1e4 * self._volatilities) ** 2).tolist()
        stop = ql.EndCriteria(400, 40, 1e-8, 1e-8, 1e-8)
        model.calibrate(self._helpers, ql.LevenbergMarquardt(), stop, ql.NoConstraint(), weights)
        return type(start)(*model.params())
