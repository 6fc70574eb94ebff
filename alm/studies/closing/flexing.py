"""The central run again, by flexing."""

from alm.arrays import Floats
from alm.fund.projection import Projection
from alm.liabilities.pooling import Pool
from alm.studies.closing.central import Central
from alm.studies.closing.projecting import markets, units
from alm.studies.closing.workspace import Workspace
from alm.studies.executor import Executor
from alm.valuation.figures import Projected, Valuation
from alm.valuation.flexing import flexed, flexing_figures
from alm.valuation.present_values import Paths, case_values, joined


def flex(executor: Executor, central: Central) -> Valuation:
    space, units_on = central.space, units(executor, central.space, central.book)
    chunks = ((tile, units_on(tile)) for tile in space.tiles)
    tiles = executor.map("flexing", _tile, chunks, space, central.pool, central.units())
    return executor.call(_figures, central.projected, tiles, central.pool, central.units())


def _tile(tile: range, tile_units: Floats | None, space: Workspace, pool: Pool, central_units: Floats | None) -> Paths:
    case = space.case
    projection = flexed(Projection.prepare(case, pool), case.scenarios.certainty_equivalent(), central_units)
    blocks = markets(space, tile, tile, tile_units)
    return joined([case_values(case, projection.by_fund(paths, flows), paths) for _, paths, flows in blocks])


def _figures(direct: Projected, tiles: list[Paths], pool: Pool, central_units: Floats | None) -> Valuation:
    case, path = direct.case, direct.case.scenarios.certainty_equivalent()
    by_fund = flexed(Projection.prepare(case, pool), path, central_units).by_fund(path, central_units)
    return flexing_figures(direct, joined(tiles), case_values(case, by_fund, path))
