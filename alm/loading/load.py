"""Reading a case: the case file, then every file that it names."""

from collections.abc import Callable
from dataclasses import replace
from os import PathLike

import numpy as np
import pandas as pd

from alm.assets.bonds import is_linked
from alm.assets.flows import year_of
from alm.assets.portfolio import Portfolio
from alm.case.case import Case, Origin
from alm.case.rule_sets import curves_of_2027, rule_set
from alm.case.stress import stressed, with_targets
from alm.curves.curve import Curve
from alm.errors import InputError
from alm.files.folder import CaseFolder
from alm.fingerprint import fingerprint
from alm.liabilities.basis import Basis
from alm.loading.assets.derivatives import check_prices
from alm.loading.assets.read import read_assets
from alm.loading.basis import check_tables_are_named, read_basis
from alm.loading.book import InMemory, read_book
from alm.loading.case_file import CaseFile, Overrides
from alm.loading.checks import BookTotals, check_case, check_own_columns
from alm.loading.curves import read_curve, with_ifrs_premiums
from alm.loading.group_checks import group_warnings
from alm.loading.own_rules import RulesPath, read_rules, rule_warnings
from alm.loading.previous import read_carried
from alm.loading.products import check_funds
from alm.loading.scenarios import scenario_source
from alm.loading.selecting import PRODUCT, tested_columns
from alm.loading.sense import check_sense
from alm.loading.solvency_checks import check_measures, check_solvency
from alm.loading.treaties import check_shares
from alm.rules.module import RuleModule
from alm.scenarios.set import expected_index
from alm.settings.holdings import LiabilitySources
from alm.settings.root import Settings
from alm.settings.solvency import PlannedProfits
from alm.settings.stress import Stress

MIN_MATURITIES = 30
"""Scenarios hold zero-coupon prices at least this far, so that most changes to a case leave them as they are."""


def load_case(path: str | PathLike[str], overrides: Overrides = (), *, rules: RulesPath = None) -> Case:
    """Read and check the case file at `path`, or the `case.yaml` in that folder.

    `overrides` is a mapping from dotted keys to values, or texts such as `"fund.tax_rate=0.25"`.
    `rules` is a Python file of your own management rules, which is run. Raises `InputError` with every problem found.
    """
    file = CaseFile.at(path, overrides, rules)
    return build_case(file.settings(Settings), file.folder)


def case_file(case: str | PathLike[str] | Case, overrides: Overrides = (), rules: RulesPath = None) -> CaseFile:
    """A run keeps the files that its figures come from, so a `Case` stands for its files, and must match them."""
    if not isinstance(case, Case):
        return CaseFile.at(case, overrides, rules)

    def reopened() -> CaseFile:
        folder = CaseFolder(case.origin.root)
        folder.paths |= case.origin.paths
        if own := case.origin.rules:
            folder.take_rules(folder.paths[own.input_name])
            folder.rules = folder.rules and folder.rules._replace(numbers=own.numbers)
        return CaseFile("the case", case.origin.settings.model_dump(mode="json", exclude_unset=True), folder)

    if fingerprint(build_case((file := reopened()).settings(Settings), file.folder)) != fingerprint(case):
        raise InputError(
            "case: it or its files have changed since it was loaded. Load it again, and give changes as overrides."
        )
    return reopened().changed(overrides, rules)


def build_case(
    settings: Settings, folder: CaseFolder, read: Callable[[Basis | None], BookTotals] | None = None
) -> Case:
    """With `read`, the model points are its business, and the case has none."""
    folder.valuation_date, in_memory = settings.valuation_date, InMemory()
    folder.is_one_fund = not settings.funds
    curves = folder.attempt(read_curves, folder, settings)
    basis = read_basis(folder, settings)
    known = len(folder.problems)
    book = read(basis) if read else read_book(folder, settings, basis, in_memory)
    if len(folder.problems) == known:
        check_own_columns(folder, settings, book)
    given, held = settings, read_assets(folder, settings, curves[0] if curves else Curve(np.zeros(1)))
    assets, settings = held.portfolio, held.settings
    carried = folder.attempt(read_carried, folder, settings)
    check_funds(folder, settings, assets)
    check_solvency(folder, settings)
    rules = folder.attempt(read_rules, folder.rules) if folder.rules else None
    folder.raise_problems()
    assert curves is not None and basis is not None
    basic, curve = curves

    settings, scenarios = with_ifrs_premiums(folder, settings, basic), settings.scenarios
    linked = bool(is_linked(assets.bonds).any())
    if linked:
        scenarios = scenarios.model_copy(update={"indexed_bonds": True})
    longest = max(_longest_maturity(settings, assets), RuleModule.of(rules.file).longest_maturity() if rules else 0)
    source = folder.attempt(scenario_source, folder, scenarios, curve, settings.horizon, longest)
    folder.raise_problems()
    assert source is not None
    if linked:
        assets = replace(assets, expected_index=expected_index(source))

    units = {key: float(amount) for key, amount in sorted(book.units.items())}
    case = Case(
        settings,
        curve,
        source,
        basis,
        in_memory.tables(),
        assets,
        Origin(given, folder.root, folder.paths, folder.hashes, folder.rules),
        units,
        {mix: 1.0 for _, mix, _ in units},
        curve.rates - basic.rates,
        carried=carried,
        own_rules=rules,
    )
    check_sense(case, book, held, folder)
    check_prices(folder, case)
    case = stressed(with_targets(case), settings.stress)
    check_case(case, book, folder)
    for warning in rule_warnings(case, "last_served_rate" in book.filled):
        folder.warn(warning)
    check_measures(folder, case)
    folder.raise_problems()
    if isinstance(settings.solvency.future_profits, PlannedProfits) and (business := settings.orsa.new_business):
        case = replace(case, sales=read_more_policies(case, business.liabilities, folder))
    return replace(case, warnings=tuple(folder.warnings), group_warnings=group_warnings(case, book.groups))


def read_more_policies(case: Case, sources: LiabilitySources, folder: CaseFolder) -> dict[str, pd.DataFrame]:
    """Model points that are to join `case`, read and checked as its own were."""
    settings = case.origin.settings.model_copy(update={"liabilities": sources, "stress": Stress()})
    folder.valuation_date = settings.valuation_date
    check_tables_are_named(folder, settings)
    totals = read_book(folder, settings, case.basis, book := InMemory())
    check_shares(folder, settings, list(totals.ceded))
    folder.raise_problems()
    names = ", ".join(str(source) for _, source in sources if source)
    for column in (name for name in tested_columns(settings) if name not in (PRODUCT, *totals.filled)):
        folder.warn(f"{names}: no row fills '{column}', so the segments and treaties that test it pass them over.")
    return book.tables()


def read_curves(folder: CaseFolder, settings: Settings) -> tuple[Curve, Curve]:
    """The basic curve, and the one that the valuation uses."""
    source = settings.curve
    basic = curve = read_curve(folder, source)
    if source.va:
        basic = read_curve(folder, source.model_copy(update={"va": False}))
    return curves_of_2027(settings, basic, curve, folder) if rule_set(settings) == "2027" else (basic, curve)


def _longest_maturity(settings: Settings, assets: Portfolio) -> int:
    funds, units = (settings.fund, *settings.funds.values()), settings.assumptions.unit_linked
    rates = (settings.assumptions.lapse.expected_rate, *(fund.target_rate for fund in funds))
    return max(
        MIN_MATURITIES,
        int(year_of(assets.direct().column("bonds", "maturity")).max(initial=0)),
        int(assets.column("derivatives", "tenor").max(initial=0)),
        *(fund.reinvestment_maturity for fund in funds),
        *(getattr(rate, "maturity", 0) for rate in rates),
        *(mix.bond_maturity for mix in (units.mix, *units.mixes.values())),
    )
