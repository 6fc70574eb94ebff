"""A plan inside a euro fund, its own or the insurer's. The kernel projects the fund with and without it."""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from alm.arrays import Floats
from alm.case.case import Case
from alm.case.new_business import new_fund, with_new_business
from alm.fund.projection import Projection
from alm.liabilities.pooling import Pool
from alm.scenarios.set import ScenarioSet
from alm.settings.assumptions import Expenses
from alm.settings.fund import Allocation, FundSettings
from alm.settings.products import UnitMix
from alm.settings.root import Settings
from alm.studies.pricing.accounts import CAPITAL_AND_TAX, Accounts, accounts, central_run
from alm.studies.pricing.book import Book, pool
from alm.studies.pricing.inputs.assumptions import Basis
from alm.studies.pricing.inputs.case import PricingCase
from alm.studies.pricing.markets import Effect, source_of, stochastic_market
from alm.studies.pricing.model_points import at_the_start, basis_of, twin_of
from alm.studies.pricing.statutory import gaps, leak
from alm.valuation.present_values import present_values
from alm.valuation.supplier import SUPPLIER, pool_book

SEED = 0.001
"""The own funds with which a plan's own fund opens, as a share of the APE. Rounding is judged against them."""


class Plan(NamedTuple):
    """What a case brings to every scenario."""

    book: Book
    twin: Book
    share: float  # of the central reserves that are not units, at their present value
    pool: Pool  # that share of the twin, as the kernel takes it
    fund: Case  # before the plan joins it, and with no model points
    larger: Case  # with the plan's assumptions and transfers


class Outcome(NamedTuple):
    run: Accounts
    gaps: dict[str, Floats]  # by control, on (scenario,)
    leak: Floats


def prepared(case: PricingCase, book: Book | None = None) -> Plan:
    run = central_run(case, book)
    book, twin, discount = run.book, pool(twin_of(case, run.book)), run.market.opening[0]
    units = float(run.flows.units.invested[0] @ discount)
    share = 1 - units / float(run.flows.invested[0] @ discount) if units else 1.0
    points = {"savings": at_the_start(case, twin, share)["savings"]}
    fund = replace(case.host, model_points={}) if case.host else own_fund(case, book)
    larger = joined(case, book, fund, points)
    return Plan(book, twin, share, pool_book(larger), fund, replace(larger, model_points={}))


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
    mix = UnitMix.model_construct(**dict(case.settings.savings.mix))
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
    fund, larger, twin, costs = plan.fund, plan.larger, twin_of(case, plan.book), case.settings.costs
    held, brought = SUPPLIER.pool(case.host or fund), float(plan.pool.opening_reserve.sum())
    projection, kept = Projection.prepare(larger, Pool.merged([held, plan.pool])), {} if known is None else known
    load = case.settings.tariff.premium_loading
    on_transfers = brought / (1 - load) * (load - costs.commission - costs.exceptional_commission - costs.levy)
    at_once = on_transfers * (np.arange(case.settings.horizon) == 0)

    def in_the_fund(basis: Basis, scenarios: ScenarioSet) -> Outcome:
        if (key := (id(scenarios), repr(fund.settings.fund), fund.opening_assets)) not in kept:
            alone = Projection.prepare(fund, held).accounts(scenarios)
            kept[key] = alone, present_values(alone, scenarios, fund.opening_assets), scenarios  # so that its id lasts
        (before, old, _), after = kept.pop(key) if known is None else kept[key], projection.accounts(scenarios)

        def change(*names: str) -> Floats:
            return np.sum([after[name] - before[name] for name in names], axis=0)[:, 1:]

        own, plain = (stochastic_market(each, basis, scenarios, after["book_yield"][:, 1:]) for each in (case, twin))
        bare = accounts(twin, plan.twin, plain)
        effect = Effect(
            change("shareholder_flow", "tax", "terminal_tax") + at_once - plan.share * bare.total(CAPITAL_AND_TAX),
            at_once - plan.share * sum(bare.early.values()),
            change("savings_reserve", "annuity_reserve") - plan.share * bare.flows.closing_reserve,
        )
        run = accounts(case, plan.book, replace(own, effect=effect))
        new = present_values(after, scenarios, larger.opening_assets)
        size = np.maximum(larger.opening_assets, -new["pv_premiums"])
        found = {"identity": np.abs(new["identity_gap"]) / size, "balance_sheet": new["balance_gap"] / size}
        paid_out = sum(new[name] - old[name] for name in ("best_estimate", "pv_tax", "shareholder_value"))
        return Outcome(run, gaps(run) | found, brought + new["pv_reinsurance"] - old["pv_reinsurance"] - paid_out)

    return in_the_fund
