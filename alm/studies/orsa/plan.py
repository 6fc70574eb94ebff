"""The business plan: a year of the fund on one path, then new business, dividends and capital."""

from dataclasses import dataclass
from typing import NamedTuple

import pandas as pd

from alm.case.case import Case
from alm.case.markets import with_curves, with_va_of, with_wider_spreads, without_va
from alm.case.rule_sets import extrapolation, rule_set, under_2027
from alm.case.stress import with_setting
from alm.curves.regulatory import adjusted_alike, with_liquid_part
from alm.errors import Findings
from alm.rolling.roll import Rolled, rolled
from alm.rolling.transfers import Book, reserves_by_fund, scaled_book, with_assets, with_cash, with_more_policies
from alm.settings.orsa import BASE, Event, Orsa
from alm.settings.solvency import Operational
from alm.solvency.balance_sheet import shares_of
from alm.solvency.transitional import a_year_on
from alm.studies.orsa.shocks import with_behaviour, year_end
from alm.valuation.estimators import Estimate
from alm.valuation.supplier import pool_book


@dataclass(frozen=True)
class Opening:
    """The insurer on the valuation date, once a decision is taken, and one year's sales."""

    case: Case
    sales: Book


class Point(NamedTuple):
    """One revaluation."""

    decision: str
    path: str
    year: int


class Position(NamedTuple):
    case: Case
    flows: dict[str, float]  # of the year that has just ended
    gap: float  # the largest that a roll has left so far


_TME_MATURITY = 10  # the TME moves with that zero rate
FLOWS = ("net_result", "dividend", "injection", "new_premiums")


def courses(settings: Orsa) -> list[tuple[str, str]]:
    """Each decision and path that is run."""
    others = [(decision, path) for decision in settings.decisions for path in settings.decision_paths]
    return [(BASE, path) for path in settings.every_path()] + others


def points(settings: Orsa) -> list[Point]:
    """Year 0 is the same on every path, and valued once."""
    openings = [Point(decision, "", 0) for decision in (BASE, *settings.decisions)]
    return openings + [Point(*course, year) for course in courses(settings) for year in range(1, settings.years + 1)]


def position(opening: Opening, path: str, year: int) -> Position:
    """The insurer as it is valued at the end of `year`. The years pass on the basic curve."""
    now, event = Position(without_va(opening.case), dict.fromkeys(FLOWS, 0.0), 0.0), Event()
    for t in range(1, year + 1):
        event = opening.case.settings.orsa.every_path()[path].get(t, Event())
        now = _plan_year(now, opening.sales, event, t)
    case = _under_the_rules_of_its_date(_with_the_sales_to_come(now.case, year), opening.case) if year else opening.case
    if event.symmetric_adjustment is not None:
        case = with_setting(case, "solvency.symmetric_adjustment", event.symmetric_adjustment)
    return now._replace(case=case)


def _plan_year(before: Position, sales: Book, event: Event, year: int) -> Position:
    case = with_behaviour(before.case, event)
    step = rolled(case, pool_book(case), year_end(case, event))
    later = with_wider_spreads(step.case, event.spread_rise, event.government_spread_rise)
    later, premiums, euro_premiums, new_result = _with_sales(later, sales, year)
    result = float(step.year["result"] - step.year["tax"]) + new_result

    capital, solvency = case.settings.orsa.capital, case.settings.solvency
    dividend = capital.dividends.get(year, capital.payout * max(result, 0)) + solvency.foreseeable_dividends
    injection = capital.injections.get(year, 0.0)
    later = with_cash(later, _kept(step, injection - dividend))

    earned = float(step.year["premiums"] + step.year["cover_premiums"]) + euro_premiums
    volumes = Operational(
        earned_premiums=earned,
        previous_earned_premiums=solvency.operational.earned_premiums,
        unit_linked_expenses=float(step.year["unit_linked_expenses"]),
    )
    later = with_setting(later, "solvency.operational", volumes)
    later = with_setting(later, "solvency.foreseeable_dividends", 0.0)
    later = with_setting(later, "solvency.transitional", a_year_on(solvency.transitional, case.settings.valuation_date))
    if given := case.settings.statutory:
        tme = given.tme + float(later.curve.rate(_TME_MATURITY) - case.curve.rate(_TME_MATURITY))
        later = with_setting(
            later, "statutory", given.model_copy(update={"tme": tme, "asset_yield": float(step.year["book_yield"])})
        )
    return Position(
        later, dict(zip(FLOWS, (result, dividend, injection, premiums), strict=True)), max(before.gap, step.gap)
    )


def _kept(step: Rolled, from_shareholders: float) -> dict[str, float]:
    """Each fund gets its result back, or bears its loss. Those that are not ring-fenced deal with the shareholders."""
    funds, fenced = step.case.ring_fenced(), {name for name, own in step.case.settings.funds.items() if own.ring_fenced}
    shares = shares_of({name: Estimate(funds[name].opening_assets) for name in sorted(funds.keys() - fenced or funds)})
    return {
        name: float(year["shareholder_flow"]) + from_shareholders * shares.get(name, 0.0)
        for name, year in step.years.items()
    }


def _with_the_sales_to_come(case: Case, year: int) -> Case:
    """Those of the years that have passed are in force. Past the plan, its last year's are repeated."""
    plan = case.settings.orsa
    if plan.new_business is None:
        return case
    volumes = {later: plan.new_business.volume(min(year + later, plan.years)) for later in range(1, plan.years + 1)}
    return with_setting(case, "orsa.new_business.volumes", volumes)


def _with_sales(case: Case, sales: Book, year: int) -> tuple[Case, float, float, float]:
    """Also their premiums, the euro part of those, and the loadings less costs after tax."""
    terms = case.settings.orsa.new_business
    if terms is None:
        return case, 0.0, 0.0, 0.0
    book = scaled_book(sales, terms.volume(year))
    euros, units = reserves_by_fund(case, book), reserves_by_fund(case, book, units=True)
    after_tax = pd.Series({name: 1 - own.settings.fund.tax_rate for name, own in case.ring_fenced().items()})
    result = (
        sum(reserves_by_fund(case, book, side, net="retained") for side in (False, True)) * terms.margin * after_tax
    )
    case = with_assets(with_more_policies(case, book), dict(reserves_by_fund(case, book, net="held")))
    case = with_cash(case, dict(result))
    loaded = 1 + terms.loading
    return case, float((euros + units).sum() * loaded), float(euros.sum() * loaded), float(result.sum())


def _under_the_rules_of_its_date(case: Case, opening: Case) -> Case:
    """With the opening volatility adjustment. Under those of 2027 the tail follows the liquid rates. Prices stay."""
    if rule_set(opening.settings) == "2027":
        basic = with_liquid_part(opening.basic_curve, case.curve, extrapolation(case.settings))
        return with_curves(case, basic, adjusted_alike(basic, opening.basic_curve, opening.curve, "2027"))
    case, day, then = with_va_of(case, opening), case.settings.valuation_date, opening.settings.valuation_date
    if rule_set(case.settings) == "current":
        return case
    return with_setting(under_2027(with_setting(case, "valuation_date", then), Findings()), "valuation_date", day)
