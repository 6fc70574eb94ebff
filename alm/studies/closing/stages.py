"""The stages of a closing. `alm value`, `alm close` and every study that values a fund run these."""

from dataclasses import replace
from typing import NamedTuple

import pandas as pd

from alm.case.case import Case
from alm.case.markets import without_va
from alm.case.rule_sets import under_2027
from alm.errors import Findings
from alm.ifrs.closing import IfrsClosing
from alm.liabilities.products import Block, held_blocks
from alm.loading.book import whole_tables
from alm.solvency.exposures import Exposures
from alm.studies.closing import projecting
from alm.studies.closing.allocating import Policies, value_policies
from alm.studies.closing.central import Central, central_figures, project_central
from alm.studies.closing.figures import (
    closing_figures,
    impact,
    limited_to,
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
from alm.valuation.supplier import SUPPLIER, book_key
from alm.valuation.variant import Variant

HEADLINES = (
    *("assets", "best_estimate", "risk_margin", "own_funds"),
    *("scr", "scr.market", "scr.life", "scr.default", "scr.operational", "mcr", "solvency_ratio", "mcr_ratio"),
)


class Closed(NamedTuple):
    valuation: Valuation
    central: Central
    breakdown: pd.Series | None = None
    shocks: tuple[Workspace, ...] = ()
    ifrs: IfrsClosing | None = None
    exposures: Exposures | None = None


def close(executor: Executor, space: Workspace, blocks: list[Block]) -> Closed:
    book = Book(blocks)
    executor.stage("scenarios", projecting.draw, executor, [space])
    pool = executor.stage("pool", projecting.pool, executor, space, book)
    return _from_the_pool(executor, space, book, pool)


def _from_the_pool(executor: Executor, space: Workspace, book: Book, pool: Pending) -> Closed:
    stage, settings = executor.stage, space.case.settings
    central = stage("project", project_central, executor, space, book, pool)
    figures = stage("reduce", executor.call, central_figures, central.projected, pool, central.units())
    if settings.outputs.flexing:
        figures = figures.plus(stage("flexing", flex, executor, central))
    if not settings.outputs.parts:
        return Closed(figures, central)
    policies = stage("policies", value_policies, executor, central)
    figures = figures.plus(allocation_figures(policies.breakdown, figures.estimates))
    if set(settings.outputs.parts) == {"policies"}:
        return Closed(figures, central, policies.breakdown)
    reference = None
    if space.case.has_va and "solvency" in settings.outputs.parts:
        reference = stage("risk margin", _on_the_basic_curve, executor, space, book, pool)
    shocks, charges = stage("shocks", _shock, executor, central, policies, reference)
    figures, ifrs = figures.plus(charges), None
    if "ifrs" in settings.outputs.parts:
        ifrs = stage("ifrs", measure_groups, executor, central, policies, figures.estimates)
        if settings.ifrs.shock:
            ifrs = stage("treatments of the TVOG", executor.call, _compare_treatments, space.case, book.blocks, ifrs)
        figures = figures.plus(ifrs.valuation)
    if settings.solvency.compare_2027:
        later = Workspace(Variant("", limited_to(under_2027(space.case, Findings()), "solvency")), space.book_key)
        figures = figures.plus(impact(figures, stage("rules of 2027", _from_the_pool, executor, later, book, pool)[0]))
    return Closed(figures, central, policies.breakdown, shocks, ifrs, policies.exposures)


def _on_the_basic_curve(executor: Executor, space: Workspace, book: Book, pool: Pending) -> Valuation:
    """The reference undertaking has no volatility adjustment, so it has its own central run, marks and shocks."""
    basic = Workspace(Variant("", without_va(space.case)), space.book_key)
    central = project_central(executor, basic, book, pool)
    policies = value_policies(executor, central)
    _, shocked = _project_shocks(executor, central, policies, reference_variants(basic.case, policies.exposures))
    return executor.call(reference_valuation, central.projected, shocked, pool, central.units())


def _shock(
    executor: Executor, central: Central, policies: Policies, reference: Valuation | None
) -> tuple[tuple[Workspace, ...], Valuation]:
    variants = shock_variants(central.space.case, policies.exposures)
    spaces, shocked = _project_shocks(executor, central, policies, variants)
    given = central.pool, central.units(), policies.exposures, reference
    return spaces, executor.call(closing_figures, central.projected, shocked, *given)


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
    return Valuation({name: figures[name] for name in HEADLINES}, controls)


def value(case: Case, *, check: bool = True) -> Results:
    """Best estimate, TVOG and the other central figures of `case`, with no server and no store.

    Raises `ControlError` when a control fails, unless `check` is false.
    """
    try:
        results = Results.of(*central_valuation(case), case.warnings)
    finally:
        SUPPLIER.forget()  # the memory is the caller's
    if check and not results.passed:
        raise ControlError(results)
    return results
