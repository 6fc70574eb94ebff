"""A plan inside a euro fund, its own or the insurer's. The kernel projects the fund with and without it."""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from alm.arrays import Floats
from alm.case.case import Case
from alm.case.new_business import new_fund, with_new_business
from alm.case.stress import with_setting
from alm.fund.projection import Projection
from alm.liabilities.pooling import Pool
from alm.liabilities.unit_linked import MixWithNoFloor
from alm.scenarios.set import ScenarioSet
from alm.settings.assumptions import Expenses
from alm.settings.fund import Allocation, FundSettings
from alm.settings.root import Settings
from alm.studies.pricing.accounts import CAPITAL_AND_TAX, Accounts, accounts
from alm.studies.pricing.book import Book, pool
from alm.studies.pricing.inputs.assumptions import Basis
from alm.studies.pricing.inputs.case import PricingCase
from alm.studies.pricing.markets import Effect, source_of, stochastic_market
from alm.studies.pricing.model_points import at_the_start, basis_of, premium_margin, twin_of, unit_growth
from alm.studies.pricing.statutory import gaps, leak
from alm.valuation.present_values import present_values
from alm.valuation.supplier import SUPPLIER, pool_book

SEED = 0.001
"""The own funds with which a plan's own fund opens, as a share of the APE. Rounding is judged against them."""


class Plan(NamedTuple):
    """What a case brings to every scenario."""

    book: Book
    twin: Book
    pool: Pool  # the twin's euros and annuities, as the kernel takes them
    fund: Case  # before the plan joins it, and with no model points
    larger: Case  # with the plan's assumptions and transfers


class Outcome(NamedTuple):
    run: Accounts
    gaps: dict[str, Floats]  # by control, on (scenario,)
    leak: Floats


def prepared(case: PricingCase, book: Book | None = None) -> Plan:
    book = book or pool(case)
    twin = pool(twin_of(case, book), switches=False)
    fund = replace(case.host, model_points={}) if case.host else own_fund(case, book)
    fund = with_setting(fund, "fund.mutual", False)  # so that each result leaves the fund in the year that earns it
    larger = joined(case, book, fund, {"savings": at_the_start(case, twin)["savings"]})
    return Plan(book, twin, pool_book(larger), fund, replace(larger, model_points={}))


def own_fund(case: PricingCase, book: Book) -> Case:
    """Before the plan joins it. It pays no tax, since the plan's own rules of tax apply."""
    given, mix = case.settings, case.settings.fund
    allocation = Allocation.model_construct(**{name: getattr(mix, name) for name in Allocation.model_fields})
    rules = dict(mix.rules) | {"allocation": allocation, "reinvestment_maturity": mix.bond_maturity}
    settings = Settings.model_construct(
        **{name: getattr(given, name) for name in ("valuation_date", "horizon", "curve", "scenarios", "execution")},
        fund=FundSettings.model_construct(**rules, annuities_at_horizon="reserve"),
    )
    curves, basis = (case.basic_curve, case.curve), replace(basis_of(case), segment="")
    return new_fund(settings, *curves, source_of(case, "risk_neutral"), basis, SEED * round(book.ape, 6))


def joined(case: PricingCase, book: Book, fund: Case, points: dict[str, pd.DataFrame], year: int = 0) -> Case:
    costs, inflation = case.settings.costs, twin_of(case, book).central.inflation[1]
    on_prices, index = costs.indexation == "scenarios", np.prod(1 + case.central.inflation[: year + 1])
    expenses = Expenses.model_construct(
        per_policy=float(costs.unit_cost * index),
        inflation=0.0 if on_prices else float(inflation),
        indexation="prices" if on_prices else "none",
        on_reserve=costs.annuity_commission,
    )
    mix = MixWithNoFloor.model_construct(**dict(case.settings.savings.mix))
    return with_new_business(fund, points, basis_of(case, year), expenses, mix)


def projector(case: PricingCase, plan: Plan, known: dict | None = None) -> Callable[[Basis, ScenarioSet], Outcome]:
    """The plan's result is the change in the fund's, plus what its other terms add to that of its twin.

    Those terms are valued on the plan's own account, which then earns the fund's book yield. `known` keeps the fund
    without the plan, for other projectors that are given the same scenarios.
    """

    def at_market_value(basis: Basis, scenarios: ScenarioSet) -> Outcome:
        run = accounts(case, plan.book, stochastic_market(case, basis, scenarios))
        return Outcome(run, gaps(run), leak(run, case.settings.savings.charge))

    if case.settings.fund.accounting == "market_value":
        return at_market_value
    fund, larger, twin = plan.fund, plan.larger, twin_of(case, plan.book)
    held, brought = SUPPLIER.pool(case.host or fund), float(plan.pool.opening_reserve.sum())
    projection, kept = Projection.prepare(larger, Pool.merged([held, plan.pool])), {} if known is None else known
    on_the_curve = unit_growth(case, case.settings.horizon)[None] - 1

    def in_the_fund(basis: Basis, scenarios: ScenarioSet) -> Outcome:
        if (key := (id(scenarios), repr(fund.settings.fund), fund.opening_assets)) not in kept:
            alone = Projection.prepare(fund, held).accounts(scenarios)
            kept[key] = alone, present_values(alone, scenarios, fund.opening_assets), scenarios  # so that its id lasts
        (before, old, _), after = kept.pop(key) if known is None else kept[key], projection.accounts(scenarios)

        def change(*names: str) -> Floats:
            return np.sum([after[name] - before[name] for name in names], axis=0)[:, 1:]

        own, plain = (stochastic_market(each, basis, scenarios, after["book_yield"][:, 1:]) for each in (case, twin))
        bare = accounts(twin, plan.twin, replace(plain, unit_linked_return=on_the_curve))
        in_it = change("shareholder_flow", "tax", "terminal_tax"), change("savings_reserve", "annuity_reserve")
        effect = _effect(case, bare, *in_it)
        run = accounts(case, plan.book, replace(own, effect=effect))
        new = present_values(after, scenarios, larger.opening_assets)
        size = np.maximum(larger.opening_assets, -new["pv_premiums"])
        found = {"identity": np.abs(new["identity_gap"]) / size, "balance_sheet": new["balance_gap"] / size}
        paid_out = sum(new[name] - old[name] for name in ("best_estimate", "pv_tax", "shareholder_value"))
        return Outcome(run, gaps(run) | found, brought + new["pv_reinsurance"] - old["pv_reinsurance"] - paid_out)

    return in_the_fund


def _effect(case: PricingCase, twin: Accounts, result: Floats, reserves: Floats) -> Effect:
    """The fund's `result` and `reserves`, less the twin's own account of the same things.

    The fund sees neither units nor their loadings. Its reserves, on which it pays the commission, hold the instalments
    that fall due at the year's end.
    """
    flows, units, in_units = twin.flows, twin.flows.units, twin.book.in_units
    due = flows.annuities_at_start + np.pad(flows.annuities_at_end[:, :-1], ((0, 0), (1, 0)))
    unseen, overpaid = premium_margin(case) * in_units, case.settings.costs.annuity_commission * due
    opening = units.invested - (1 - case.settings.tariff.premium_loading) * in_units
    closing = np.c_[opening[:, 1:], (units.invested * (1 + units.earned))[:, -1]]
    return Effect(
        result + unseen + overpaid - twin.total(CAPITAL_AND_TAX),
        unseen - sum(twin.early.values()),
        reserves + closing - flows.closing_reserve - flows.annuities_at_end,
    )
