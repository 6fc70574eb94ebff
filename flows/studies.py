"""One Prefect flow a study. Each function reads the inputs; `study_flow` adds the cluster, and returns the run."""

from collections.abc import Sequence
from os import PathLike
from pathlib import Path
from typing import Annotated

from pydantic import GetPydanticSchema
from pydantic_core import core_schema

from alm.case.case import Case
from alm.loading.case_file import Overrides
from alm.loading.load import case_file
from alm.loading.scenario_case import load_scenario_case
from alm.store.folder import RunFolder
from alm.store.own_rules import Places
from alm.store.run import Run
from alm.studies.closing.study import Closing
from alm.studies.grid.axes import Vary
from alm.studies.grid.study import Grid
from alm.studies.kinds import fund_file, kind_of
from alm.studies.monitoring.study import Monitoring
from alm.studies.movement.study import Movement
from alm.studies.nested.study import Nested
from alm.studies.orsa.study import Orsa
from alm.studies.pricing.inputs.load import load_pricing
from alm.studies.pricing.study import Pricing
from alm.studies.ruin.inputs.load import load_ruin_case
from alm.studies.ruin.study import RuinStudy
from alm.studies.scenarios.study import ScenarioStudy
from alm.studies.study import Study
from flows.launch import study_flow

Place = str | PathLike[str]
Loaded = Annotated[Case, GetPydanticSchema(lambda case, _: core_schema.is_instance_schema(case))]
"""Prefect would otherwise try to describe every field of a case."""


@study_flow
def close(
    case: Place | Loaded, out: Place, *, overrides: Overrides = (), only: Sequence[str] = (), rules: Place | None = None
) -> Study:
    """The quarterly closing. `only` limits it to `central`, `policies`, `solvency`, `embedded_value` or `ifrs`."""
    parts = {"outputs.parts": [part for part in _listed(only) if part != "central"]} if only else {}
    return Closing(fund_file(case, overrides, rules).changed(parts))


@study_flow
def grid(
    case: Place | Loaded,
    out: Place,
    *,
    vary: Vary = (),
    metrics: Sequence[str] = (),
    one_at_a_time: bool = False,
    overrides: Overrides = (),
    rules: Place | None = None,
) -> Study:
    """A sensitivity grid. `vary` gives the values of each key. A metric such as `scr` makes each point a closing."""
    file = case_file(case, overrides, rules)
    return Grid(kind_of(file), file, vary, _listed(metrics), one_at_a_time)


@study_flow
def movement(
    old: Place | Run, new: Place | Run, out: Place, *, flows: Place | None = None, rules: Places = None
) -> Study:
    """Why the figures moved between two closings. `flows` is the table of the period's actual flows."""
    return Movement(_folder(old), _folder(new), Path(flows) if flows else None, rules)


@study_flow
def orsa(case: Place | Loaded, out: Place, *, overrides: Overrides = (), rules: Place | None = None) -> Study:
    """Solvency over the business plan, under a central path and stress paths."""
    return Orsa(fund_file(case, overrides, rules))


@study_flow
def monitor(closing: Place | Run, market: Place, out: Place, *, rules: Places = None) -> Study:
    """The last closing on each date of the table `market`."""
    return Monitoring(_folder(closing), Path(market), rules)


@study_flow
def nested(case: Place | Loaded, out: Place, *, overrides: Overrides = (), rules: Place | None = None) -> Study:
    """The one-year value at risk of the shareholders' value, by nested simulation."""
    return Nested(fund_file(case, overrides, rules))


@study_flow
def price(case: Place, out: Place, *, target: float | str | None = None, overrides: Overrides = ()) -> Study:
    """The margin of a group retirement plan and its levers. Each price is solved for the margin `target`."""
    return Pricing(load_pricing(case, overrides, target))


@study_flow
def ruin(case: Place, out: Place, *, overrides: Overrides = ()) -> Study:
    """The probability of ruin of a book of annuities, and the own funds that hold it to a target."""
    return RuinStudy(load_ruin_case(case, overrides))


@study_flow
def scenarios(case: Place | Loaded, out: Place, *, overrides: Overrides = ()) -> Study:
    """The scenarios of a case, stored and validated. The case needs no liabilities."""
    return ScenarioStudy(load_scenario_case(case, overrides))


def _listed(names: Sequence[str]) -> Sequence[str]:
    return [names] if isinstance(names, str) else names


def _folder(run: Place | Run) -> RunFolder:
    return RunFolder.at(run.path if isinstance(run, Run) else run)
