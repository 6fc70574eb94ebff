import numpy as np
import pandas as pd
import QuantLib as ql
from pytest import approx

from alm.assets.bonds import amortised_cost, bond_flows, effective_yield, risk_neutral_flows
from alm.curves.curve import Curve


def test_effective_yield_matches_quantlib():
    today = ql.Date(31, 12, 2025)
    ql.Settings.instance().evaluationDate = today
    days = ql.Thirty360(ql.Thirty360.BondBasis)
    schedule = ql.MakeSchedule(today, today + ql.Period(30, ql.Years), ql.Period(ql.Annual))
    bond = ql.FixedRateBond(0, 100, schedule, [0.04], days, ql.Unadjusted)
    theirs = bond.bondYield(ql.BondPrice(86, ql.BondPrice.Clean), days, ql.Compounded, ql.Annual, today, 1e-12)
    assert effective_yield(bond_flows(np.array([0.04]), np.array([30])), np.array([0.86])) == approx(theirs, abs=1e-10)


def test_a_zero_coupon_bond_accretes_to_par():
    assert amortised_cost(np.array([[0.0, 100.0]]), np.array([81.0]))[0] == approx([81, 90, 0])


def test_scaled_flows_give_back_the_market_value():
    bonds = pd.DataFrame({"coupon": [0.05], "maturity": [2], "market_value": [90.0], "indexation": [""]})
    flows = np.r_[0, risk_neutral_flows(bonds, Curve(np.array([0.01, 0.02])), np.zeros(0))[0]]
    assert flows[1] / 1.01 + flows[2] / 1.02**2 == approx(90)
    assert flows[2] / flows[1] == approx(21)
