"""The Solvency II capital that the plan needs in each year, by the standard formula, on the forward-rate path.

A market shock is taken in each year in turn, each being one scenario of a single projection. A life shock is taken
today, and runs off with the value of the flows that it bears on, as in the closing's risk margin. Charges are net of
profit sharing and before tax. Bonds are taken to be governments', and every future contribution counts.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
import pandas as pd

from alm.arrays import Floats
from alm.curves.curve import Curve
from alm.curves.regulatory import Direction, Extrapolation, extrapolated, shocked
from alm.regulation import RuleSet, rules_in_force, solvency_rules
from alm.scenarios.indices import compounded
from alm.settings.products import FundMix
from alm.settings.solvency import Solvency
from alm.solvency.risk_margin import run_off
from alm.solvency.scr import aggregate, market_correlations, operational_charge
from alm.studies.pricing.accounts import CAPITAL_AND_TAX, Accounts, accounts
from alm.studies.pricing.book import Book, pool
from alm.studies.pricing.inputs.case import PricingCase
from alm.studies.pricing.markets import deflated, with_returns
from alm.valuation.estimators import Estimate

Fall = Callable[[FundMix], Floats | float]
"""What a mix loses at once."""


def rule_set(case: PricingCase) -> RuleSet:
    rules = case.settings.capital.rules
    return rules_in_force(case.settings.valuation_date) if rules == "auto" else rules


def scr_by_year(case: PricingCase, book: Book, central: Accounts) -> pd.DataFrame:
    """Sub-modules, modules, `scr` and `non_hedgeable`, at each year's start. `held` is for the central reserves.

    `non_hedgeable` is the requirement behind the risk margin, which takes no volatility adjustment.
    """
    base = _on_forwards(case, book)
    table = _with_totals(case, book, base, _market_charges(case, book, base) | _life_charges(case, base))
    if case.settings.curve.va:
        basic = replace(case, curve=case.basic_curve)
        run = _on_forwards(basic, book)
        table["non_hedgeable"] = _with_totals(basic, book, run, _life_charges(basic, run))["non_hedgeable"]
    ours, theirs = _reserves(central), _reserves(base)
    scale = np.divide(ours, theirs, out=np.zeros_like(ours), where=theirs > 0)
    return table.assign(held=table["scr"] * scale * case.settings.capital.scr_coverage)


def _with_totals(case: PricingCase, book: Book, base: Accounts, by_name: dict[str, Floats]) -> pd.DataFrame:
    rules, charges = solvency_rules(rule_set(case)), pd.DataFrame(by_name)
    flows, premiums = base.flows, book.payments + book.rider_premiums
    savings = flows.euro.invested[0] + flows.units.invested[0]
    in_units = np.divide(flows.units.invested[0], savings, out=np.zeros_like(savings), where=savings > 0)
    euro_premiums, costs = premiums * (1 - in_units), case.settings.costs
    volumes = zip(
        flows.euro.invested[0] + flows.annuities.invested[0],
        euro_premiums,
        np.r_[0, euro_premiums[:-1]],
        costs.unit_cost * costs.unit_linked_key * base.market.cost_index[0] * book.contracts[1],
        strict=True,
    )
    totals = [_totals(year, volume, rules) for year, volume in zip(charges.to_dict("records"), volumes, strict=True)]
    return charges.join(pd.DataFrame(totals))


def risk_margin(case: PricingCase, scr: pd.DataFrame) -> float:
    """CoC sum_t w(t) SCR(t) P(0,t+1) on the basic curve, without market risk."""
    table, years = solvency_rules(rule_set(case))["risk_margin"], np.arange(len(scr))
    weights = np.maximum(table["decay"] ** years, table["least_weight"]) * case.basic_curve.price(years + 1)
    return float(table["cost_of_capital"] * weights @ scr["non_hedgeable"].to_numpy())


def _reserves(run: Accounts) -> Floats:
    return (run.flows.euro.invested + run.flows.units.invested + run.flows.annuities.invested)[0]


def _totals(year: dict, volume: tuple[float, ...], rules: dict) -> dict[str, float]:
    def module(name: str, charges: dict, correlations: object) -> Estimate:
        return aggregate(
            [Estimate(charges.get(part, 0.0)) for part in rules[name]["modules"]], np.asarray(correlations)
        )

    down, up = year.get("interest_down", 0.0), year.get("interest_up", 0.0)
    market = module("market", year | {"interest": max(down, up)}, market_correlations(rules, down > up))
    life = module("life", year, rules["life"]["correlations"])
    basic = module("top", {"market": market.value, "life": life.value}, rules["top"]["correlations"])
    provisions, premiums, previous, expenses = map(float, volume)
    whole, unhedged = (
        operational_charge(part, Estimate(provisions), premiums, previous, expenses, rules) for part in (basic, life)
    )
    totals = {
        "market": market,
        "life": life,
        "operational": whole,
        "scr": basic + whole,
        "non_hedgeable": life + unhedged,
    }
    return {name: total.value for name, total in totals.items()}


def _forwards(curve: Curve, years: int) -> Floats:
    return 1 / curve.forward_prices(years - 1, 1)[:, 0] - 1


def _on_forwards(case: PricingCase, book: Book, rates: Floats | None = None, fall: Fall | None = None) -> Accounts:
    """Every asset earns the one-year `rates`. With `fall`, scenario t takes it at the start of year t."""
    settings, years = case.settings, case.settings.horizon
    rates = _forwards(case.curve, years)[None] if rates is None else rates
    fund, units = (
        (1 + rates) * (1 - np.eye(years) * fall(mix) if fall else 1) - 1
        for mix in (settings.fund, settings.savings.mix)
    )
    return accounts(case, book, deflated(with_returns(case, fund, units), compounded(1 / (1 + rates))))


def _still_to_come(discounted: Floats, run: Accounts) -> Floats:
    """The value at each year's start of that year's flows and the later ones."""
    return discounted[:, ::-1].cumsum(axis=1)[:, ::-1] / run.market.opening


def _value(run: Accounts) -> Floats:
    return _still_to_come(run.discounted(without=CAPITAL_AND_TAX), run)


def _market_charges(case: PricingCase, book: Book, base: Accounts) -> dict[str, Floats]:
    rules = solvency_rules(rule_set(case))
    shocks: dict[str, tuple[Floats | None, Fall]] = {
        "interest_up": _rate_shock(case, "up"),
        "interest_down": _rate_shock(case, "down"),
        "equity": (None, lambda mix: mix.equities * rules["equity"]["types"]["type1"][0]),
        "property": (None, lambda mix: mix.property * rules["property"]["fall"]),
    }
    return {
        name: np.maximum(_value(base)[0] - _value(_on_forwards(case, book, *shock)).diagonal(), 0)
        for name, shock in shocks.items()
    }


def _rate_shock(case: PricingCase, direction: Direction) -> tuple[Floats, Fall]:
    """In scenario t, the basic curve that today's predicts for year t is shocked, and its own forwards come true."""
    name, years = rule_set(case), case.settings.horizon
    tail = Extrapolation(Solvency().ufr)
    maturities = np.arange(max(years, case.settings.fund.bond_maturity, case.settings.savings.mix.bond_maturity) + 1)
    rates, moves = np.tile(_forwards(case.curve, years), (years, 1)), np.empty((years, len(maturities)))
    for t, prices in enumerate(case.basic_curve.forward_prices(years - 1, len(maturities))):
        then = Curve.from_prices(prices)
        then = extrapolated(then, tail) if name == "2027" else then
        moves[t] = shocked(then, then, direction, name, tail).price(maturities) / then.price(maturities)
        rates[t, t:] = (1 + rates[t, t:]) * (moves[t, :-1] / moves[t, 1:])[: years - t] - 1
    return rates, lambda mix: mix.bonds * (1 - moves[:, mix.bond_maturity])


def _life_charges(case: PricingCase, base: Accounts) -> dict[str, Floats]:
    rules, central = solvency_rules(rule_set(case))["life"], case.central
    reduction, flows = central.reduction, base.flows

    def leaving(rates: Floats) -> PricingCase:
        return replace(case, central=replace(central, reduction=np.minimum(rates, 1)))

    def charge(driver: Floats, *rivals: PricingCase) -> Floats:
        loss = max(0, *(_value(base)[0, 0] - _value(_on_forwards(rival, pool(rival)))[0, 0] for rival in rivals))
        return loss * run_off(_still_to_come(driver * base.market.opening, base)[0])

    inflation = np.r_[0, central.inflation[1:] + rules["expense_inflation"]]
    dearer = case.changed("costs", unit_cost=case.settings.costs.unit_cost * (1 + rules["expenses"]))
    return {
        "mortality": charge(flows.deaths, replace(case, savers=case.savers.scaled(1 + rules["mortality"]))),
        "catastrophe": charge(
            flows.deaths, replace(case, savers=replace(case.savers, first_year_extra=rules["catastrophe"]))
        ),
        "longevity": charge(
            flows.annuities_at_end, replace(case, annuitants=case.annuitants.scaled(1 - rules["longevity"]))
        ),
        "expense": charge(
            -base.lines["administration"], replace(dearer, central=replace(central, inflation=inflation))
        ),
        "lapse": charge(
            base.book.payments[None],
            leaving(reduction * (1 + rules["lapse"])),
            leaving(np.maximum(reduction * (1 - rules["lapse"]), reduction - rules["largest_lapse_fall"])),
            leaving(1 - (1 - reduction) * (1 - rules["mass_lapse"] * (np.arange(len(reduction)) == 1))),
        ),
    }
