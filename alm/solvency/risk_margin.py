"""The risk margin: each charge runs off with a driver of its own, taken from the certainty-equivalent path."""

from collections.abc import Mapping

import numpy as np

from alm.arrays import Floats, still_to_come
from alm.curves.curve import Curve
from alm.fund.accounts import FLOWS, KINDS, YEARS_EARLY
from alm.solvency.credit import Rules
from alm.solvency.exposures import CentralPath
from alm.solvency.scr import NIL, aggregate
from alm.valuation.estimators import Estimate


def still_to_pay(accounts: np.ndarray, curve: Curve, *kinds: str) -> Floats:
    """The value at each year end of the later flows of these kinds or names, on (year from 0)."""
    year = np.arange(len(accounts))
    flows = [
        f.sign * accounts[name] * curve.price(np.maximum(year - YEARS_EARLY[f.timing], 0))
        for name, f in FLOWS.items()
        if f.kind in kinds or name in kinds
    ]
    return np.r_[still_to_come(np.sum(flows, axis=0)[1:]), 0] / curve.price(year)


def run_off(driver: Floats, fallback: Floats | None = None) -> Floats:
    """The driver as a share of its opening value, and never negative."""
    if driver[0] > 0:
        return np.maximum(driver / driver[0], 0)
    return np.r_[np.ones(len(driver) - 1), 0] if fallback is None else fallback


def drivers(path: CentralPath, curve: Curve) -> dict[str, Floats]:
    """By the name of a charge, on (year from 0). The name "" is for all the others.

    That one is the best estimate, or the benefits and expenses alone where premiums offset most of them.
    """
    accounts = path.accounts
    net, premiums = still_to_pay(accounts, curve, *KINDS), -still_to_pay(accounts, curve, "premiums")
    whole = run_off(net if net[0] > premiums[0] / 4 else net + premiums, np.r_[1.0, np.zeros(len(net) - 1)])
    deaths, annuities = still_to_pay(accounts, curve, "deaths", "floors"), still_to_pay(accounts, curve, "annuities")
    accounts_in_force = (
        path.exit_values
        + accounts["savings_reserve"]
        + accounts["unit_linked_reserve"]
        - still_to_pay(accounts, curve, "cover_premiums")
    )
    by_charge = {
        "life.mortality": deaths,
        "life.catastrophe": deaths,
        "life.longevity": annuities,
        "life.revision": annuities,
    }
    by_charge |= {
        "life.expense": still_to_pay(accounts, curve, "expenses", "investment_expenses"),
        "life.lapse": accounts_in_force,
    }
    return {"": whole} | {name: run_off(driver, whole) for name, driver in by_charge.items()}


def risk_margin(
    net: Mapping[str, Estimate], run_offs: Mapping[str, Floats], basic_curve: Curve, rules: Rules
) -> Estimate:
    """CoC sum_t w(t) SCR(t) P(0,t+1), for an undertaking with no market risk and no deferred tax.

    `net` holds the net charges by dotted name, `operational` among them.
    """
    table, total = rules["risk_margin"], NIL
    for t in range(len(run_offs[""])):
        then = {
            name: charge * float(run_offs.get(name, run_offs[""])[t])
            for name, charge in net.items()
            if not name.startswith("market")
        }
        then["life"] = aggregate(
            [then.get(f"life.{name}", NIL) for name in rules["life"]["modules"]], rules["life"]["correlations"]
        )
        scr = (
            aggregate([then.get(name, NIL) for name in rules["top"]["modules"]], rules["top"]["correlations"])
            + then["operational"]
        )
        total += scr * float(max(table["decay"] ** t, table["least_weight"]) * basic_curve.price(t + 1))
    return total * table["cost_of_capital"]
