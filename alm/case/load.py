"""Reading a case: the case file, then every file that it names."""

from dataclasses import replace
from os import PathLike
from pathlib import Path

import pandas as pd

from alm.assets.portfolio import Portfolio
from alm.case import layouts
from alm.case.case import Case
from alm.case.checks import check_case
from alm.case.readers.case_file import Overrides, read_settings
from alm.case.readers.curves import read_curve
from alm.case.readers.decrements import read_lapses, read_mortality
from alm.case.readers.folder import CaseFolder
from alm.case.readers.scenarios import scenario_source
from alm.case.readers.tables import empty_table, read_table
from alm.case.settings.root import Settings
from alm.case.stress import stressed
from alm.liabilities.basis import Basis
from alm.liabilities.mortality import Mortality

MIN_MATURITIES = 30
"""Scenarios hold zero-coupon prices at least this far, so that most changes to a case leave them as they are."""


def load_case(path: str | PathLike[str], overrides: Overrides = ()) -> Case:
    """Read and check the case file at `path`, or the `case.yaml` in that folder.

    `overrides` is a mapping from dotted keys to values, or texts such as `"fund.tax_rate=0.25"`.
    Raises `InputError` with every problem found.
    """
    file = case_file(path)
    return build_case(read_settings(file, overrides, Settings), CaseFolder(file.parent))


def case_file(path: str | PathLike[str]) -> Path:
    return Path(path) / "case.yaml" if Path(path).is_dir() else Path(path)


def build_case(settings: Settings, folder: CaseFolder) -> Case:
    curve = folder.attempt(read_curve, folder, settings.curve, settings.valuation_date)
    model_points = _read_model_points(folder, settings)
    basis = _read_basis(folder, settings)
    assets = _read_assets(folder, settings)
    folder.raise_problems()
    assert curve is not None and basis is not None

    maturities = _longest_maturity(settings, assets)
    scenarios = scenario_source(folder, settings.scenarios, curve, settings.horizon, maturities)
    case = stressed(Case(settings, curve, scenarios, basis, model_points, assets), settings.stress)
    check_case(case, folder)
    folder.raise_problems()
    return replace(case, input_hashes=folder.hashes, warnings=tuple(folder.warnings))


def _read_model_points(folder: CaseFolder, settings: Settings) -> dict[str, pd.DataFrame]:
    sources = {product: source for product, source in settings.liabilities if source is not None}
    if not sources:
        folder.problems.append(f"liabilities: give at least one of {', '.join(layouts.MODEL_POINTS)}.")
    tables = {}
    for product, source in sources.items():
        points = folder.attempt(read_table, folder, source, layouts.MODEL_POINTS[product])
        if points is not None:
            if "spouse_sex" in points:
                other_sex = points["sex"].map({"M": "F", "F": "M"})
                points["spouse_sex"] = points["spouse_sex"].where(points["spouse_sex"] != "", other_sex)
            tables[product] = points
    return tables


def _read_basis(folder: CaseFolder, settings: Settings) -> Basis | None:
    assumptions = settings.assumptions

    def mortality(key: str, fallback: Mortality | None) -> Mortality | None:
        source = getattr(assumptions, key)
        return folder.attempt(read_mortality, folder, source, settings.valuation_date.year) if source else fallback

    if settings.liabilities.savings and not assumptions.mortality:
        folder.problems.append("assumptions.mortality: savings need a table for each sex, such as TH00-02 and TF00-02.")
    if settings.liabilities.annuities and not (assumptions.annuitant_mortality or assumptions.mortality):
        folder.problems.append("assumptions.annuitant_mortality: annuities need a table for each sex, such as TGH05.")
    savers = mortality("mortality", None)
    annuitants = mortality("annuitant_mortality", savers)
    reserving = mortality("reserving_mortality", annuitants)
    lapses = folder.attempt(read_lapses, folder, assumptions.lapse.structural)
    return Basis(settings.horizon, lapses, savers, annuitants, reserving) if lapses else None


def _read_assets(folder: CaseFolder, settings: Settings) -> Portfolio:
    lines = {}
    for name, layout in layouts.ASSETS.items():
        source = getattr(settings.assets, name)
        table = folder.attempt(read_table, folder, source, layout) if source else None
        lines[name] = empty_table(layout) if table is None else table
    return Portfolio(settings.assets.cash, **lines)


def _longest_maturity(settings: Settings, assets: Portfolio) -> int:
    rates = (settings.fund.target_rate, settings.assumptions.lapse.expected_rate)
    return max(
        MIN_MATURITIES,
        int(assets.bonds["maturity"].to_numpy().max(initial=0)),
        settings.fund.reinvestment_maturity,
        *(rate.maturity for rate in rates if rate),
    )
