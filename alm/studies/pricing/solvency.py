"""The closings of a plan: its best estimate in its fund, and its standard formula at a few dates of its life."""

from dataclasses import replace

import numpy as np
import pandas as pd

from alm.arrays import still_to_come
from alm.case.markets import with_curves
from alm.case.new_business import invested
from alm.case.rule_sets import case_rules, extrapolation, rule_set
from alm.case.stress import with_setting
from alm.curves.curve import Curve
from alm.curves.regulatory import adjusted_2027, extrapolated
from alm.scenarios.generator import ScenarioGenerator
from alm.settings.solvency import Solvency
from alm.solvency.balance_sheet import Figures
from alm.solvency.credit import Rules
from alm.studies.closing.figures import limited_to
from alm.studies.closing.stages import central_valuation, closing_valuation
from alm.studies.pricing.accounts import Accounts, accounts, central_run
from alm.studies.pricing.fund import Plan, joined, own_fund
from alm.studies.pricing.indicators import rorac
from alm.studies.pricing.inputs.case import PricingCase
from alm.studies.pricing.model_points import at_the_start, years_on
from alm.valuation.estimators import as_estimate, largest, smallest
from alm.valuation.figures import Valuation

SCENARIOS = 64
_CHARGES = {
    **{f"interest_{way}": f"scr.market.interest.{way}" for way in ("up", "down")},
    **{name: f"scr.market.{name}" for name in ("equity", "property")},
    **{name: f"scr.life.{name}" for name in ("mortality", "catastrophe", "longevity", "expense", "lapse")},
    **{name: f"scr.{name}" for name in ("market", "life", "default", "operational")},
    **{name: name for name in ("bscr_net", "bscr", "absorbed_by_provisions", "scr")},
    "non_hedgeable": "reference_scr",
}


def best_estimate(case: PricingCase, plan: Plan) -> Valuation:
    """What the model points add to that of the fund, once the transfers have paid their loadings."""
    points = at_the_start(case, plan.book)
    figures, controls = central_valuation(joined(case, plan.book, case.host or plan.fund, points))
    others = central_valuation(case.host).estimates["best_estimate"] if case.host else 0.0
    received = points["savings"]["premium"].iloc[-1] * np.sqrt(case.curve.price(1))
    return Valuation({"risk_neutral.best_estimate": figures["best_estimate"] - others + received}, controls)


def dates(case: PricingCase, central: Accounts) -> list[int]:
    """Today, then years spread from that by which the plan has held 5% of all its reserves to that of 90%."""
    held, count = central.flows.invested[0].cumsum(), case.settings.capital.later_closings
    shares = np.linspace(0.05, 0.9, count) if count > 1 else np.full(1, 0.5)
    return sorted({0, *map(int, np.searchsorted(held, held[-1] * shares))}) if count else []


def closing_at(year: int, case: PricingCase, plan: Plan) -> Valuation:
    """Of the plan alone at that year's start, on the forward curve, with assets that have just been bought."""
    fund = own_fund(case, plan.book)
    solvency = Solvency(rules=case.settings.capital.rules, given={"market.concentration": 0})
    fund = with_setting(fund, "solvency", solvency)
    basic, curve = (Curve.from_prices(c.forward_prices(year, 150)[year]) for c in (case.basic_curve, case.curve))
    if rule_set(fund.settings) == "2027":
        tail, adjustment = extrapolation(fund.settings), case.curve.rates[0] - case.basic_curve.rates[0]
        basic, curve = (adjusted_2027(extrapolated(basic, tail), tail, each) for each in (0.0, adjustment))
    if isinstance(source := fund.scenarios, ScenarioGenerator):
        fund = replace(fund, scenarios=replace(source, count=min(source.count, SCENARIOS)))
    points = years_on(case, plan.book, central_run(case, plan.book).flows, year)
    fund = invested(joined(case, plan.book, with_curves(fund, basic, curve), points, year))
    figures, controls = closing_valuation(limited_to(fund, "solvency"))
    figures |= _retained(figures, 1 - case.settings.reinsurance.quota_share, case_rules(fund))
    return Valuation(figures, [control for control in controls if control.name != "martingale"])


def _retained(gross: Figures, kept: float, rules: Rules) -> Figures:
    """The treaty cedes its share of every result, so of every loss. The operational charge only feels it by its cap."""
    net = {name: kept * each for name, each in gross.items() if name.startswith(("scr", "bscr", "absorbed_by"))}
    for total, basic in (("scr", "bscr"), ("reference_scr", "bscr.life")):
        charge, cap = gross[f"{total}.operational"], rules["operational"]["largest_share_of_bscr"] * gross[basic]
        net[f"{total}.operational"] = smallest(charge, kept * largest(charge, cap))
        net[total] = kept * (gross[total] - charge) + net[f"{total}.operational"]
    share = net["reference_scr"].value / (gross["reference_scr"].value or 1)
    return net | {"risk_margin": share * gross["risk_margin"]}


def scr_by_year(case: PricingCase, central: Accounts, closings: dict[int, Valuation]) -> pd.DataFrame:
    """At each year's start. Between the closings, a charge is interpolated for one euro of what it bears on.

    That is the reserves for equities and property, and for all else the reserves and the contributions to come.
    """
    reserves, discount, years = central.flows.invested[0], central.market.opening[0], list(closings)
    later = still_to_come(central.book.payments * discount) / discount - central.book.payments
    table = pd.DataFrame(index=range(len(reserves)))
    if not closings:
        return table.assign(held=np.nan)
    for name, figure in _CHARGES.items():
        driver = reserves if name in ("equity", "property") else reserves + later
        rates = [closings[year].estimates[figure].value / driver[year] for year in years]
        table[name] = driver * np.interp(table.index, years, rates)
    return table.assign(held=table["scr"] * case.settings.capital.scr_coverage)


def capital_figures(case: PricingCase, central: Accounts, closings: dict[int, Valuation]) -> Figures:
    """The central margin with the SCR held. Each closing passes on its sampling error, to first order."""

    def holding(moved: dict[int, Valuation]) -> dict[str, float]:
        held = scr_by_year(case, central, closings | moved)["held"].to_numpy()
        run = accounts(case, central.book, central.market, held[None])
        return {"peak_capital": held.max(), "nbv": run.nbv[0], "nbm": run.nbm[0], "rorac": rorac(run)}

    figures = {name: as_estimate(value) for name, value in holding({}).items()}
    for year, closed in closings.items():
        if step := (scr := closed.estimates["scr"]).standard_error:
            for name, value in holding({year: closed.plus(Valuation({"scr": scr + step}, []))}).items():
                figures[name] += (scr - scr.value) * ((value - figures[name].value) / step)
    return figures | {"risk_margin": closings[0].estimates["risk_margin"]}
