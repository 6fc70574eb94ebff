"""Reading a ruin case: the case file, then every file that it names."""

from dataclasses import replace
from os import PathLike

import numpy as np
import pandas as pd

from alm.arrays import Floats
from alm.curves.curve import Curve
from alm.errors import InputError, suggestion
from alm.files.columns import Column
from alm.files.folder import CaseFolder
from alm.files.tables import read_table
from alm.liabilities.basis import Basis
from alm.liabilities.mortality import MAX_AGE
from alm.liabilities.products import Piece, opening_reserves
from alm.loading.case_file import CaseFile, Overrides
from alm.loading.curves import read_curve
from alm.loading.lapses import read_lapses
from alm.scenarios.generator import ScenarioGenerator
from alm.scenarios.inflation import Wilkie, WilkieGarch
from alm.scenarios.models import own_curve
from alm.studies.ruin.bonds import Bond
from alm.studies.ruin.book import years_to_last_death
from alm.studies.ruin.inputs.case import RuinCase
from alm.studies.ruin.inputs.lives import read_lives
from alm.studies.ruin.inputs.mortality import read_shifted_mortality
from alm.studies.ruin.inputs.settings import RuinSettings

HISTORY = (Column("year", "text", default=""), Column("bonds", "rate", -1, 1.5), Column("equities", "rate", -1, 1.5))
FEWEST_IN_THE_TAIL = 10


def load_ruin_case(path: str | PathLike[str], overrides: Overrides = ()) -> RuinCase:
    file = CaseFile.at(path, overrides)
    if "ruin" not in file.given:
        raise InputError(f"{file.name}: it has no `ruin` block. `alm init DIR --example annuity-ruin` writes one.")
    return build_ruin_case(file.settings(RuinSettings), file.folder)


def build_ruin_case(settings: RuinSettings, folder: CaseFolder) -> RuinCase:
    folder.valuation_date, ruin = settings.valuation_date, settings.ruin
    curve = folder.attempt(_read_curve, folder, settings)
    basis = _read_basis(folder, settings)
    rows = folder.attempt(read_lives, folder, settings, basis)
    history = folder.attempt(_read_history, folder, settings)
    _check_scenarios(folder, settings)
    folder.raise_problems()
    assert curve is not None and basis is not None and rows is not None

    longest = max(bond.maturity for bond in ruin.bonds.values())
    basis = replace(basis, horizon=max(years_to_last_death(rows, basis), longest, ruin.equity_horizon or 0))
    longest = max(longest, ruin.numeraire_maturity or 0)
    scenarios = ScenarioGenerator.from_settings(settings.scenarios, curve, basis.horizon, longest, for_valuation=False)
    rows = rows.assign(reserve=_reserves(rows, basis))
    reserves = float(rows["reserve"].sum())
    if reserves <= 0:
        raise InputError(f"{settings.liabilities.annuities}: the book owes nothing. Check the annuities and the ages.")
    if ruin.own_funds <= -reserves:
        raise InputError(f"ruin.own_funds: {ruin.own_funds:,.0f} leaves no assets beside reserves of {reserves:,.0f}.")
    if 0 < abs(ruin.own_funds) < min(1, reserves / 1000):
        folder.warn(f"ruin.own_funds is an amount. That share of the reserves is {ruin.own_funds * reserves:,.0f}.")
    bonds = _bonds(settings, scenarios)
    return RuinCase(settings, scenarios, basis, rows, reserves, bonds, history, folder.hashes, tuple(folder.warnings))


def _read_curve(folder: CaseFolder, settings: RuinSettings) -> Curve:
    model = settings.scenarios.rates
    if own := own_curve(model, MAX_AGE):
        if settings.curve:
            folder.warn(f"curve: it is not used, since {model.model} has a curve of its own.")
        return own
    if settings.curve is None:
        raise InputError(
            f"curve: {model.model} is fitted to a curve. Give one, or take `scenarios.rates.model: vasicek`."
        )
    return read_curve(folder, settings.curve)


def _read_basis(folder: CaseFolder, settings: RuinSettings) -> Basis | None:
    given, year = settings.assumptions, settings.valuation_date.year
    expected = reserving = folder.attempt(read_shifted_mortality, folder, given.annuitant_mortality, year)
    if given.reserving_mortality:
        reserving = folder.attempt(read_shifted_mortality, folder, given.reserving_mortality, year)
    if expected is None or reserving is None:
        return None
    return Basis(1, read_lapses(folder, 0.0), None, expected.scaled(settings.stress.mortality_multiplier), reserving)


def _read_history(folder: CaseFolder, settings: RuinSettings) -> Floats | None:
    source = settings.ruin.history
    if source is None:
        return None
    returns = read_table(folder, source, HISTORY)[["bonds", "equities"]].to_numpy()
    if len(returns) * settings.ruin.target < 1:
        folder.warn(
            f"{source}: {len(returns):,} years are few for ruin.target. The historical VaR is their worst loss."
        )
    return returns


def _check_scenarios(folder: CaseFolder, settings: RuinSettings) -> None:
    given, ruin = settings.scenarios, settings.ruin
    known = given.every_index()
    for name in ruin.basket:
        if name not in known:
            folder.problems.append(f"ruin.basket: `scenarios` has no index '{name}'. {suggestion(name, known)}")
        elif name not in given.indices and name not in given.model_fields_set:
            folder.problems.append(f"ruin.basket: give the model of '{name}' under `scenarios.{name}`.")
    if given.measure == "risk_neutral":
        folder.warn("scenarios.measure: risk-neutral frequencies are not real-world probabilities of ruin.")
    if given.count * ruin.target < FEWEST_IN_THE_TAIL:
        folder.warn(
            f"scenarios.count: {given.count:,} scenarios say little of a target of {ruin.target:g}. "
            f"Take {FEWEST_IN_THE_TAIL / ruin.target:,.0f} at least."
        )


def _reserves(rows: pd.DataFrame, basis: Basis) -> Floats:
    """In parts, since each distinct row takes some vectors over a whole life."""
    parts = np.array_split(np.arange(len(rows)), -(-len(rows) // 20_000))
    return np.concatenate([opening_reserves(Piece("annuities", rows.iloc[part], basis)) for part in parts])


def _bonds(settings: RuinSettings, scenarios: ScenarioGenerator) -> dict[str, Bond]:
    model = scenarios.inflation.base if isinstance(scenarios.inflation, WilkieGarch) else scenarios.inflation
    bonds = {}
    for name, given in settings.ruin.bonds.items():
        inflation = None
        if given.indexation == "prices":
            if not isinstance(model, Wilkie):
                raise InputError(
                    f"ruin.bonds.{name}: an indexed bond has no price under {settings.scenarios.inflation.model} "
                    "inflation. Take constant, wilkie or wilkie_garch."
                )
            inflation = model
        bond = Bond(given.weight, given.maturity, given.coupon or 0.0, inflation)
        bonds[name] = replace(bond, coupon=max(bond.par_coupon(scenarios.curve), 0)) if given.coupon is None else bond
    return bonds
