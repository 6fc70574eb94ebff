"""The reporting templates of a closing, and their control."""

from collections.abc import Mapping

import xarray as xr

from alm.arrays import Floats
from alm.case.rule_sets import rule_set
from alm.controls import Control
from alm.fund.projection import Projection
from alm.liabilities.pooling import Pool
from alm.liabilities.products import UNIT_LINKED, Block
from alm.regulation import solvency_rules
from alm.solvency import business_lines as lines
from alm.solvency.exposures import CentralPath
from alm.solvency.operational import operational_volumes
from alm.solvency.reinsurance import Recoverables
from alm.solvency.risks import Risks
from alm.solvency.templates import capital, modules, provisions
from alm.solvency.templates.checks import templates_control
from alm.solvency.templates.layout import CELLS, Amounts, Template
from alm.store.manifest import TEMPLATES
from alm.store.marks import keep_csv, keep_only
from alm.studies.closing.stages import Closed
from alm.studies.closing.stores import Stores
from alm.studies.executor import Executor
from alm.valuation.figures import Projected, size_of


def write_templates(
    executor: Executor, stores: Stores, closed: Closed, expected: xr.Dataset, discounted: dict[str, Floats]
) -> Control:
    central, figures = closed.central, closed.valuation.estimates
    units = [(n, block) for n, block in enumerate(central.book.blocks) if block.product == UNIT_LINKED]
    with_floors = sum(executor.gather(executor.map("", _with_floors, units, stores)))
    f = Amounts({name: float(figure.value) for name, figure in figures.items()})
    found = executor.submit(_of_provisions, stores, f, central.pool, central.ceded, with_floors, expected, discounted)
    risks = executor.submit(
        _of_risks, f, central.projected, closed.shocked, central.pool, central.units(), central.ceded
    )
    templates = {code: own for some in executor.gather([found, risks]) for code, own in some.items() if own}
    files = {
        f"{TEMPLATES}/{code}{form}.csv": table
        for code, own in templates.items()
        for form, table in zip(("", CELLS), own, strict=True)
    }
    for name, table in files.items():
        keep_csv(stores.run, name, table)
    keep_only(stores.run, TEMPLATES, files)
    return templates_control(templates, size_of(figures))


def _with_floors(number: int, block: Block, stores: Stores) -> float:
    return lines.units_with_floors(block.read(), stores.policies(number)["best_estimate"].to_numpy())


def _of_provisions(
    stores: Stores,
    f: Amounts,
    pool: Pool,
    ceded: Recoverables,
    units_with_floors: float,
    expected: xr.Dataset,
    discounted: dict[str, Floats],
) -> dict[str, Template | None]:
    case, projection = stores.case, Projection.prepare(stores.case, pool)
    by_line = provisions.Lines(
        *lines.line_flows(projection, discounted),
        lines.surrender_values(projection, case.unit_linked_assets),
        {lines.UNIT_LINKED: units_with_floors, lines.OTHER_LIFE: lines.other_life_with_options(projection)},
        ceded,
    )
    return {
        "S.02.01": provisions.balance_sheet(case, f, ceded),
        "S.12.01": provisions.technical_provisions(case, f, by_line),
        "S.13.01": provisions.cash_flows(case, expected, discounted, by_line),
    }


def _of_risks(
    f: Amounts,
    central: Projected,
    shocked: Mapping[str, Projected],
    pool: Pool,
    units: Floats | None,
    ceded: Recoverables,
) -> dict[str, Template | None]:
    case, rules = central.case, solvency_rules(rule_set(central.case.settings))
    risks, positions = (
        Risks.of(central, shocked, ceded, rules),
        {name: run.position() for name, run in {"": central, **shocked}.items()},
    )
    volumes = operational_volumes(case, CentralPath.of(case, Projection.prepare(case, pool), units))
    return {
        "S.22.01": capital.measures(case, f),
        "S.23.01": capital.own_funds(case, f),
        "S.25.01": capital.requirement(case, f),
        "S.26.01": modules.shocked_module("market", case, f, positions, rules),
        "S.26.02": modules.default(risks.case, f, rules),
        "S.26.03": modules.shocked_module("life", case, f, positions, rules),
        "S.26.06": modules.operational(case, f, risks.basic.value, volumes, rules),
        "S.28.01": capital.minimum(f, rules),
    }
