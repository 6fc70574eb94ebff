"""Each formula against a hand calculation."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from alm.assets.ratings import quality_step
from alm.curves.curve import Curve
from alm.curves.regulatory import Extrapolation, extrapolated, shocked, volatility_adjustment_2027
from alm.regulation import solvency_rules
from alm.settings.solvency import Counterparty
from alm.solvency.balance_sheet import own_funds
from alm.solvency.counterparties import type1_charge
from alm.solvency.credit import concentration_falls
from alm.solvency.operational import operational_steps
from alm.solvency.risk_margin import risk_margin
from alm.solvency.scr import Charge, aggregate, minimum_capital, modules
from alm.valuation.estimators import Estimate as E
from tests.support.assets import spread_falls
from tests.support.cases import small_case

CURRENT, LATER = solvency_rules("current"), solvency_rules("2027")
FLAT, TAIL, ACCOUNT = Curve(np.full(150, 0.03)), Extrapolation(0.033, 0.11), {"savings": [{"reserve": 1}]}


def par_zero(maturity, issuer, rating, value=100, **more):
    """At a yield of 0, its modified duration is its maturity."""
    return (
        dict.fromkeys(("nominal", "market_value", "book_value"), value)
        | {"coupon": 0, "maturity": maturity, "issuer": issuer, "rating": rating}
        | more
    )


def test_aggregation_and_its_error():
    total = aggregate([E(3.0, np.array([1.0, -1.0])), E(4.0)], [[1, 0.25], [0.25, 1]])
    assert total.value == approx(31**0.5)
    assert total.errors == approx(np.array([4, -4]) / 31**0.5)


@pytest.mark.parametrize(("way", "rules", "cross"), [("up", CURRENT, 0), ("down", CURRENT, 0.5), ("down", LATER, 0.25)])
def test_the_net_charge_picks_the_rate_shock_and_its_correlation(tmp_path, way, rules, cross):
    other = "down" if way == "up" else "up"
    shocks = {
        f"interest_{way}": Charge(E(30), E(3)),
        f"interest_{other}": Charge(E(99), E(2)),
        "spread": Charge(E(40), E(4)),
    }
    charges = modules(small_case(tmp_path, ACCOUNT, {"solvency.given": {"default": 0, "health": 50}}), shocks, rules)
    market = (30**2 + 40**2 + 2 * cross * 30 * 40) ** 0.5
    assert charges["market"].gross.value == approx(market)
    assert charges[""].gross.value == approx((market**2 + 50**2 + 2 * 0.25 * market * 50) ** 0.5)


def test_spread_falls(tmp_path):
    bonds = [par_zero(7, "X", "A-"), par_zero(25, "X", "Aa2"), par_zero(12, "X", ""), par_zero(9, "government", "BBB")]
    bonds += [par_zero(8, "X", "AAA", type="covered"), par_zero(4, "Y", "BB", type="other_government", currency="TRY")]
    falls = spread_falls(small_case(tmp_path, ACCOUNT | {"bonds": bonds}))
    assert falls == approx([0.07 + 2 * 0.007, 0.135 + 5 * 0.005, 0.235 + 2 * 0.012, 0, 0.035 + 3 * 0.005, 4 * 0.025])


def test_concentration_combines_names_as_independent(tmp_path):
    bonds = [
        par_zero(1, "X", "A", 60),
        par_zero(2, "x", "A", 40),
        par_zero(1, "Y", "BBB", 50),
        par_zero(1, "government", "AA", 850),
    ]
    assets = small_case(tmp_path, ACCOUNT | {"bonds": bonds}).assets
    assert concentration_falls(assets, CURRENT)["bonds"] @ [60, 40, 50, 850] == approx(np.hypot(0.21 * 70, 0.27 * 35))


def test_default_of_one_bank_and_of_receivables(tmp_path):
    type1, type2 = 3 * 1000 * (0.0005 * 0.9995) ** 0.5, 0.15 * 200 + 0.9 * 10  # one name: a Bernoulli loss
    case = small_case(tmp_path, ACCOUNT, {"solvency.receivables": 200, "solvency.overdue_receivables": 10})
    assert modules(case, {}, CURRENT)["default"].gross.value == approx(
        (type1**2 + 1.5 * type1 * type2 + type2**2) ** 0.5
    )
    for rating, charge in (("BB", 5 * 1000 * (0.012 * 0.988) ** 0.5), ("NR", 1000)):
        assert type1_charge([Counterparty(loss_given_default=1000, rating=rating)], CURRENT) == approx(charge)


def test_ratings():
    assert [quality_step(text) for text in ("AAA", "aa+", "Baa3", "3", "junk")] == [0, 1, 3, 3, None]


def test_operational_risk():
    assert operational_steps(E(1000), E(2000), 500, 300, 40, CURRENT)[""].value == approx(20 + 0.04 * 140 + 10)
    assert operational_steps(E(1000), E(20000), 0, 0, 0, CURRENT)[""].value == approx(90)
    assert operational_steps(E(10), E(20000), 0, 0, 0, CURRENT)[""].value == approx(3)


@pytest.mark.parametrize(("scr", "mcr"), [(100e6, 30.3e6), (200e6, 50e6), (50e6, 22.5e6), (5e6, 4e6)])
def test_the_mcr_keeps_to_its_corridor_and_floor(scr, mcr):
    bases = {
        "guaranteed": 900e6,
        "discretionary": 100e6,
        "unit_linked": 200e6,
        "other": -5e6,
        "capital_at_risk": 8e9 / 7,
    }
    linear, result = minimum_capital({name: E(base) for name, base in bases.items()}, E(scr), CURRENT)
    assert (linear.value, result.value) == approx((33.3e6 - 5.2e6 + 1.4e6 + 0.8e6, mcr))


@pytest.mark.parametrize(("rules", "rate", "weight"), [(CURRENT, 0.06, 1), (LATER, 0.0475, 0.96)])
def test_risk_margin(rules, rate, weight):
    net = {"life.longevity": E(100), "life.expense": E(40), "market": E(999), "operational": E(10)}
    run_offs = {"": np.array([1, 0.5, 0]), "life.longevity": np.array([1, 0.8, 0])}
    first, second = (100**2 + 40**2 + 0.5 * 4000) ** 0.5 + 10, (80**2 + 20**2 + 0.5 * 1600) ** 0.5 + 5
    assert risk_margin(net, run_offs, FLAT, rules).value == approx(rate * (first / 1.03 + weight * second / 1.03**2))


def test_lower_tiers_are_eligible_within_their_limits(tmp_path):
    case = small_case(
        tmp_path, ACCOUNT, {"solvency.subordinated_debt": {"restricted_tier1": 30, "tier2": 30, "tier3": 50}}
    )
    funds = {name: figure.value for name, figure in own_funds(case, E(85), E(5), E(100), E(30), CURRENT).items()}
    assert list(funds.values()) == approx([150, 80, 20, 40, 10, 106])


@pytest.mark.parametrize("day", ["20201231", "20221231", "20251231"])
@pytest.mark.parametrize("direction", ["up", "down"])
def test_rate_shocks_match_eiopa(data, day, direction):
    theirs = pd.read_csv(data / f"eiopa/eur/eur_{day}.csv")
    basic, adjusted = Curve(theirs["spot_no_va"].to_numpy()), Curve(theirs["spot_with_va"].to_numpy())
    for curve, column in ((basic, "no_va"), (adjusted, "with_va")):
        assert shocked(basic, curve, direction, "current", TAIL).rates == approx(
            theirs[f"{column}_{direction}"].to_numpy(), abs=1e-5
        )


def test_the_extrapolation_and_shocks_of_2027():
    forward = np.log(1.033) + np.log(1.03 / 1.033) * (1 - np.exp(-0.11 * 30)) / (0.11 * 30)
    assert extrapolated(FLAT, TAIL).price(50) == approx(1.03**-20 * np.exp(-30 * forward))
    assert shocked(FLAT, FLAT, "up", "2027", TAIL).rates[[0, 9]] == approx([0.03 * 1.61 + 0.0214, 0.03 * 1.3 + 0.0105])
    low = Curve(np.full(150, -0.008))
    assert shocked(low, low, "down", "2027", TAIL).rates[[0, 19]] == approx([-0.0125, -0.00893])
    assert volatility_adjustment_2027(0.002, 0.5, 0.015, 0.5) == approx(0.85 * 0.5 * (0.002 + 0.5 * (0.015 - 0.0026)))
