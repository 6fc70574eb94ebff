"""The central valuation, in this process."""

from collections.abc import Iterator, Sequence

from alm.arrays import Floats
from alm.case.case import Case
from alm.fund.projection import Projection
from alm.fund.units import tile_flows
from alm.liabilities.products import Piece
from alm.scenarios.set import ScenarioSet
from alm.valuation.figures import Projected, Valuation, valuation
from alm.valuation.guaranteed import guaranteed_value
from alm.valuation.present_values import case_values, joined
from alm.valuation.results import ControlError, Results
from alm.valuation.supplier import Supplier, case_pieces, scenario_tiles


def value(case: Case, *, check: bool = True) -> Results:
    """Best estimate, TVOG and the other central figures of `case`, with no server and no store.

    Raises `ControlError` when a control fails, unless `check` is false.
    """
    results = Results.of(*central_valuation(case, Supplier()), case.warnings)
    if check and not results.passed:
        raise ControlError(results)
    return results


def central_valuation(case: Case, supplier: Supplier) -> Valuation:
    return valuation(project(case, Projection.prepare(case, supplier.pool(case)), case_pieces(case), supplier))


def project(case: Case, projection: Projection, pieces: Sequence[Piece], supplier: Supplier) -> Projected:
    """`projection` holds the pool of `pieces`."""
    blocks = markets(case, pieces, supplier)
    paths = joined(
        [case_values(case, projection.by_fund(scenarios, units), scenarios) for _, scenarios, units in blocks]
    )
    forwards = case.scenarios.certainty_equivalent()
    central = case_values(case, projection.by_fund(forwards, tile_flows(case, pieces, [forwards])), forwards)
    return Projected(case, paths, central, guaranteed_value(projection), supplier.martingale(case))


def markets(
    case: Case, pieces: Sequence[Piece], supplier: Supplier
) -> Iterator[tuple[range, ScenarioSet, Floats | None]]:
    """Each block of scenarios, with the unit-linked flows on it."""
    for tile in scenario_tiles(case):
        sets = [supplier.scenarios(case.scenarios, block) for block in tile]
        units, first = tile_flows(case, pieces, sets), tile[0].start
        for block, scenarios in zip(tile, sets, strict=True):
            yield block, scenarios, None if units is None else units[:, block.start - first : block.stop - first]
