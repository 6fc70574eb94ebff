"""The stages of a closing. `alm value`, `alm close` and every study that values a fund run these."""

from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

import pandas as pd

from alm.case.case import Case
from alm.case.markets import without_va
from alm.case.rule_sets import under_2027
from alm.case.stress import with_setting
from alm.errors import Findings
from alm.ifrs.closing import IfrsClosing
from alm.ifrs.discounting import on_own_curve
from alm.liabilities.products import Block, held_blocks
from alm.loading.book import whole_tables
from alm.loading.own_rules import RulesPath, with_rules
from alm.solvency.exposures import Exposures
from alm.solvency.future_premiums import payers
from alm.studies.closing import projecting
from alm.studies.closing.allocating import Policies, value_policies
from alm.studies.closing.central import Central, central_figures, project_central
from alm.studies.closing.figures import (
    WITHOUT_A_MEASURE,
    Known,
    beside,
    closing_figures,
    impact,
    limited_to,
    only_the_ratio,
    parts_on_this_curve,
    reference_valuation,
    reference_variants,
    shock_variants,
)
from alm.studies.closing.flexing import flex
from alm.studies.closing.groups import measure_groups
from alm.studies.closing.projecting import Book
from alm.studies.closing.tvog_comparison import compared
from alm.studies.closing.workspace import Workspace
from alm.studies.executor import Executor, Pending
from alm.valuation.figures import Valuation
from alm.valuation.policies import allocation_figures
from alm.valuation.results import ControlError, Results
from alm.valuation.statutory_provisions import for_the_pgg, paf, pgg
from alm.valuation.supplier import SUPPLIER, book_key
from alm.valuation.variant import Variant

HEADLINES = (
    *("assets", "best_estimate", "risk_margin", "own_funds"),
    *("scr", "scr.market", "scr.life", "scr.default", "scr.operational", "mcr", "solvency_ratio", "mcr_ratio"),
)
ASKED_FOR = (
    *("surplus_funds", "without_surplus_funds.solvency_ratio", "reinsurance_recoverables", "reinsurance_deposits"),
    *("recoverable_tax_assets", "scr.ring_fencing", "ring_fencing_deduction", "transitional_deduction"),
    *(
        "without_transitional.solvency_ratio",
        "without_va.own_funds",
        "without_va.solvency_ratio",
        "epifp",
        "paf",
        "pgg",
    ),
)
"""The main figures that a closing has only if its case asks for them."""


class Closed(NamedTuple):
    valuation: Valuation
    central: Central
    breakdown: pd.Series | None = None
    shocks: tuple[Workspace, ...] = ()
    ifrs: IfrsClosing | None = None
    exposures: Exposures | None = None
    shocked: Mapping[str, Pending] = {}  # the `Projected` of each shock


def close(executor: Executor, space: Workspace, blocks: list[Block]) -> Closed:
    book = Book(blocks)
    executor.stage("scenarios", projecting.draw, executor, [space])
    pool = executor.stage("pool", projecting.pool, executor, space, book)
    return _from_the_pool(executor, space, book, pool)


def _from_the_pool(executor: Executor, space: Workspace, book: Book, pool: Pending) -> Closed:
    stage, settings = executor.stage, space.case.settings
    central = stage("project", project_central, executor, space, book, pool)
    figures = stage("reduce", executor.call, central_figures, central.projected, pool, central.units(), central.ceded)
    if settings.outputs.flexing:
        figures = figures.plus(stage("flexing", flex, executor, central))
    if not settings.outputs.parts:
        return Closed(figures, central)
    policies = stage("policies", value_policies, executor, central)
    figures = figures.plus(allocation_figures(policies.breakdown, figures.estimates))
    if set(settings.outputs.parts) == {"policies"}:
        return Closed(figures, central, policies.breakdown)
    reference, beside_it = None, Valuation({}, [])
    if space.case.has_va and "solvency" in settings.outputs.parts:
        reference, beside_it = stage("risk margin", _on_the_basic_curve, executor, space, book, pool)
    shocks, shocked, charges = stage("shocks", _shock, executor, central, policies, reference)
    figures, ifrs = figures.plus(charges).plus(beside_it), None
    if settings.statutory and "solvency" in settings.outputs.parts:
        figures = figures.plus(stage("statutory provisions", _provide, executor, central))
    if "ifrs" in parts_on_this_curve(space.case):
        ifrs = stage("ifrs", measure_groups, executor, central, policies, figures.estimates)
        if settings.ifrs.shock:
            ifrs = stage("treatments of the TVOG", executor.call, _compare_treatments, space.case, book.blocks, ifrs)
        figures = figures.plus(ifrs.valuation)
    elif "ifrs" in settings.outputs.parts:
        figures, ifrs = stage("ifrs on its curve", _on_the_curve_of_ifrs, executor, space, book, pool, figures)
    if settings.solvency.compare_2027:
        later = _beside(space, only_the_ratio(under_2027(space.case, Findings())))
        figures = figures.plus(impact(figures, stage("rules of 2027", _from_the_pool, executor, later, book, pool)[0]))
    return Closed(figures, central, policies.breakdown, shocks, ifrs, policies.exposures, shocked)


def _beside(space: Workspace, case: Case) -> Workspace:
    """For another closing of the same book, of which nothing is stored. Its flexing would not be read."""
    return Workspace(Variant("", with_setting(case, "outputs.flexing", None)), space.book_key)


def _on_the_basic_curve(executor: Executor, space: Workspace, book: Book, pool: Pending) -> tuple[Valuation, Valuation]:
    """The reference undertaking has no volatility adjustment, so it has its own central run, marks and shocks.

    Where the impact of that adjustment is asked for, they are those of a whole closing, whose figures come second.
    """
    case = with_setting(without_va(space.case), "solvency.transitional", None)
    if case.settings.solvency.va_impact:
        figures, controls = _from_the_pool(executor, _beside(space, only_the_ratio(case)), book, pool).valuation
        margin = {name: own for name, own in figures.items() if name.startswith(("risk_margin", "reference_scr"))}
        return Valuation(margin, controls), Valuation(beside("without_va", figures, WITHOUT_A_MEASURE), [])
    central = project_central(executor, _beside(space, case), book, pool)
    policies = value_policies(executor, central)
    known = Known(policies.exposures, executor.gather(central.ceded), [])
    _, shocked = _project_shocks(executor, central, policies, reference_variants(case, known))
    reference = executor.call(reference_valuation, central.projected, shocked, pool, central.units(), known)
    return reference, Valuation({}, [])


def _on_the_curve_of_ifrs(
    executor: Executor, space: Workspace, book: Book, pool: Pending, figures: Valuation
) -> tuple[Valuation, IfrsClosing | None]:
    """`figures`, with those that only IFRS 17 has."""
    case = with_setting(limited_to(on_own_curve(space.case), "ifrs"), "ifrs.shock", space.case.settings.ifrs.shock)
    closed = _from_the_pool(executor, _beside(space, case), book, pool)
    (theirs, controls), known = closed.valuation, [control.name for control in figures.controls]
    own = {f"ifrs_{name}": theirs[name] for name in ("best_estimate", "tvog")}
    own |= {name: figure for name, figure in theirs.items() if name not in figures.estimates}
    return figures.plus(Valuation(own, [c for c in controls if c.passed is False or c.name not in known])), closed.ifrs


def _provide(executor: Executor, central: Central) -> Valuation:
    """The PGG pools the book again, on its own lapses and tables."""
    case, book = central.space.case, Book(central.book.blocks)
    space = Workspace(Variant("pgg", for_the_pgg(case)), central.space.book_key)
    given = projecting.pool(executor, space, book), projecting.units(executor, space, book)(None)
    return Valuation(executor.call(paf, case, central.pool) | executor.call(pgg, space.case, *given), [])


def _shock(
    executor: Executor, central: Central, policies: Policies, reference: Valuation | None
) -> tuple[tuple[Workspace, ...], dict[str, Pending], Valuation]:
    case, given = central.space.case, (central.pool, central.units())
    known = Known(policies.exposures, executor.gather(central.ceded), executor.call(payers, case, *given))
    spaces, shocked = _project_shocks(executor, central, policies, shock_variants(case, known))
    return spaces, shocked, executor.call(closing_figures, central.projected, shocked, *given, known, reference)


def _project_shocks(
    executor: Executor, central: Central, policies: Policies, variants: list[Variant]
) -> tuple[tuple[Workspace, ...], dict[str, Pending]]:
    """All as one batch. Each takes from the central run whatever it leaves alone."""
    spaces = {variant.name: central.space.of_variant(variant) for variant in variants}
    book = replace(central.book, marks=policies.marks)
    redrawn = {name: s for name, s in spaces.items() if s.scenarios_key != central.space.scenarios_key}
    projecting.draw(executor, list(redrawn.values()))
    tests = dict.fromkeys(spaces, central.martingale) | {n: executor.submit(s.martingale) for n, s in redrawn.items()}
    repooled = {name: s for name, s in spaces.items() if s.variant.change and (s.unprojected() or not s.forwards())}
    pools = {name: None if s.variant.change else central.pool for name, s in spaces.items()}
    pools |= {name: projecting.pool(executor, space, book) for name, space in repooled.items()}
    shocked = projecting.project(executor, "shocks", book, [(s, pools[n], tests[n]) for n, s in spaces.items()])
    return tuple(spaces.values()), dict(zip(spaces, shocked, strict=True))


def _compare_treatments(case: Case, blocks: list[Block], ifrs: IfrsClosing) -> IfrsClosing:
    """Rolling the book forward takes it whole."""
    figures, statements = compared(replace(case, model_points=whole_tables(blocks)), ifrs, central_valuation)
    return ifrs._replace(valuation=ifrs.valuation.plus(figures), stores=ifrs.stores | {"comparison": statements})


def workspace_of(case: Case) -> tuple[Workspace, list[Block]]:
    """Of a case that holds its model points."""
    space = Workspace(Variant("", replace(case, model_points={})), book_key(case))
    return space, held_blocks(case.model_points, case.settings.execution.model_point_block)


def close_in_process(case: Case) -> Closed:
    return close(Executor(), *workspace_of(case))


def closing_valuation(case: Case) -> Valuation:
    """The figures and controls of `alm close`, with no cluster and no store."""
    return close_in_process(case).valuation


def central_valuation(case: Case) -> Valuation:
    return closing_valuation(limited_to(case))


def standard_formula(case: Case) -> Valuation:
    """Its main figures alone."""
    figures, controls = closing_valuation(limited_to(case, "solvency"))
    return Valuation({name: figures[name] for name in (*HEADLINES, *ASKED_FOR) if name in figures}, controls)


def value(case: Case, *, check: bool = True, rules: RulesPath = None) -> Results:
    """Best estimate, TVOG and the other central figures of `case`, with no server and no store.

    `rules` is a file of your own management rules, in place of any that the case was loaded with.
    Raises `ControlError` when a control fails, unless `check` is false.
    """
    case = case if rules is None else with_rules(case, rules)
    try:
        results = Results.of(*central_valuation(case), case.warnings)
    finally:
        SUPPLIER.forget()  # the memory is the caller's
    if check and not results.passed:
        raise ControlError(results)
    return results
